import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Device, NativeArena, readStruct, VK, VulkanError } from "framewheel/vk";
import { functionTable } from "../../src/vk/driver.ts";
import { LAYOUTS } from "../../src/vk/generated/layouts.ts";
import { SIGNATURES } from "../../src/vk/generated/signatures.ts";
import { layoutOf, sizeOf } from "../../src/vk/native.ts";
import { scratchFolder } from "../support/scratch.ts";

/** The claims that are false in C. */
function complaints(claims) {
  using folder = scratchFolder();
  const head = [
    "#define VK_ENABLE_BETA_EXTENSIONS",
    "#include <stddef.h>",
    "#include <stdio.h>",
    "#include <vulkan/vulkan.h>",
  ];
  // 64-bit flags are variables in C, so the claims are checked by running them.
  const checks = claims.map((claim) => `if (!(${claim})) puts("${claim}");`);
  const source = folder.write("claims.c", [...head, "int main(void) {", ...checks, "}"].join("\n"));
  const compiled = Bun.spawnSync(["cc", "-w", "-o", folder.path("claims"), source]);
  if (!compiled.success) throw new Error(compiled.stderr.toString().slice(0, 2000));
  return Bun.spawnSync([folder.path("claims")]).stdout.toString();
}

test("the C compiler objects to a wrong claim", () => {
  expect(complaints(["sizeof(VkExtent2D) == 12"])).toContain("sizeof(VkExtent2D) == 12");
});

test("every struct's size, and every member's offset and size, is the C compiler's", () => {
  const claims = Object.keys(LAYOUTS).flatMap((name) => [
    `sizeof(${name}) == ${sizeOf(name)}`,
    ...[...layoutOf(name).fields.values()].flatMap((field) => [
      `offsetof(${name}, ${field.name}) == ${field.offset}`,
      `sizeof(((${name}*)0)->${field.name}) == ${field.pointer ? 8 : sizeOf(field.kind) * (field.length || 1)}`,
    ]),
  ]);
  expect(claims.length).toBeGreaterThan(3000);
  expect(complaints(claims)).toBe("");
});

test("every constant is the C compiler's", () => {
  const claims = Object.entries(VK).map(([name, value]) => `VK_${name} == ${value}${value > 2 ** 31 ? "ULL" : ""}`);
  expect(claims.length).toBeGreaterThan(1000);
  expect(complaints(claims)).toBe("");
});

test("every function's parameters have the sizes of the header's", () => {
  const header = readFileSync("/usr/include/vulkan/vulkan_core.h", "utf8");
  const claims = Object.entries(SIGNATURES).flatMap(([name, signature]) => {
    const parameters = new RegExp(`\\*PFN_${name}\\)\\((.*)\\);`).exec(header)[1].split(", ");
    const kinds = signature.split(" ").slice(1);
    expect(kinds).toHaveLength(parameters.length);
    if (signature.startsWith("result")) expect(kinds.length).toBeLessThanOrEqual(8);
    return parameters.map((parameter, i) => {
      const type = /[*[]/.test(parameter) ? "void*" : parameter.replace(/\s+\w+$/, "");
      expect(kinds[i] === "f32").toBe(type === "float");
      return `sizeof(${type}) == ${kinds[i] === "ptr" ? 8 : kinds[i].slice(1) / 8}`;
    });
  });
  expect(complaints([...new Set(claims)])).toBe("");
});

test("the generator gives the committed files from their version of vk.xml, and the same constants from a later one", async () => {
  using folder = scratchFolder();
  const generated = join(import.meta.dir, "../../src/vk/generated");
  const script = join(import.meta.dir, "../../scripts/vulkan/generate.ts");
  const run = Bun.spawnSync([process.execPath, script, "/usr/share/vulkan/registry/vk.xml", folder.root]);
  expect(run.stderr.toString()).toBe("");
  const fresh = await import(folder.path("constants.ts"));
  expect([fresh.VK.FORMAT_D32_SFLOAT, fresh.VK.ACCESS_2_SHADER_SAMPLED_READ_BIT]).toEqual([126, 1n << 32n]);
  for (const name of readdirSync(generated)) {
    const [ours, theirs] = [join(generated, name), folder.path(name)].map((path) => readFileSync(path, "utf8"));
    if (ours.split("\n")[0] === theirs.split("\n")[0]) expect(theirs).toBe(ours);
  }
  for (const name in VK) expect(fresh.VK[name] ?? VK[name]).toBe(VK[name]);
});

test("a struct comes back as it was written, with its sType, counts, strings and 64-bit handles", () => {
  const arena = new NativeArena();
  const handle = 0xfedc_ba98_7654_3211n;
  const pObjects = [{ objectHandle: handle, pObjectName: "é" }, { objectType: -1 }];
  const name = "VkDebugUtilsMessengerCallbackDataEXT";
  expect(readStruct(name, arena.struct(name, { pMessage: "x".repeat(40_000), pObjects }))).toMatchObject({
    sType: VK.STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
    pMessage: "x".repeat(40_000),
    objectCount: 2,
    pObjects,
  });
  expect(() => arena.struct("VkExtent2D", { wide: 1 })).toThrow('no member "wide". It has: width, height');
  expect(() => arena.struct("VkNothing", {})).toThrow("VkNothing");
});

test("a function is linked only when it is used", () => {
  const linked = [];
  const table = functionTable((name) => linked.push(name) && (() => VK.TIMEOUT));
  expect([table.vkWaitForFences(), table.vkWaitForFences()]).toEqual([VK.TIMEOUT, VK.TIMEOUT]);
  expect(linked).toEqual(["vkWaitForFences"]);
});

test("every function that returns a VkResult throws on an error, naming the call and the result", () => {
  const table = functionTable(() => () => VK.ERROR_DEVICE_LOST);
  for (const [name, signature] of Object.entries(SIGNATURES))
    if (signature.startsWith("result")) expect(table[name]).toThrow(`${name} failed with VK_ERROR_DEVICE_LOST.`);
  expect(new VulkanError("vkX", -12345).message).toBe("vkX failed with VkResult -12345.");
});

test("a real driver's refusal is a VulkanError, and a missing extension is named", () => {
  using device = new Device();
  const query = device.instance.vk.vkGetPhysicalDeviceImageFormatProperties;
  const ask = () =>
    query(
      device.gpu.handle,
      VK.FORMAT_D32_SFLOAT,
      VK.IMAGE_TYPE_2D,
      0,
      VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
      0,
      new Uint8Array(64),
    );
  expect(ask).toThrow(expect.objectContaining({ result: VK.ERROR_FORMAT_NOT_SUPPORTED, expected: true }));
  expect(() => device.vk.vkCreateSwapchainKHR).toThrow("no vkCreateSwapchainKHR");
});
