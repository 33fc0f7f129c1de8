import { expect, test } from "bun:test";
import { join } from "node:path";
import { checkGpus } from "../../src/cli/doctor/checks.ts";
import { execute } from "../packaging/support.ts";
import { SimulatedDriver } from "../scheduler/simulated/driver.ts";
import { USUAL_GPU } from "../scheduler/simulated/hardware.ts";
import { fakeMachine } from "../scripts/machine.ts";
import { envWithoutDisplay } from "../support/display.ts";
import { CHECKOUT } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

const DOCTOR = [process.execPath, join(CHECKOUT, "src/cli/main.ts"), "doctor"];

async function doctor(words: string[], env = {}, release = "ID=debian") {
  using folder = scratchFolder();
  const FRAMEWHEEL_OS_RELEASE = folder.write("os-release", release);
  return await execute([...DOCTOR, ...words], folder.root, { ...envWithoutDisplay(), FRAMEWHEEL_OS_RELEASE, ...env });
}

test("a machine that is set up has every part", async () => {
  const { status, said } = await doctor([]);
  for (const line of [
    `Bun +${Bun.version}`,
    "Vulkan loader +1\\.[3-9]",
    "GPU +llvmpipe.*: usable",
    "Validation layers +1\\.",
    "SDL3 +3\\.",
    "Shader compiler +/",
  ])
    expect(said).toMatch(new RegExp(`^ok +${line}`, "m"));
  expect(status).toBe(0);
});

test.each([
  ["FRAMEWHEEL_VULKAN", "Vulkan loader", "ID=ubuntu", "sudo apt install libvulkan1"],
  ["VK_ICD_FILENAMES", "GPU", "ID=debian", "sudo apt install mesa-vulkan-drivers"],
  [
    "VK_LAYER_PATH",
    "Validation layers",
    'ID=rocky\nID_LIKE="rhel fedora"',
    "sudo dnf install vulkan-validation-layers",
  ],
  ["FRAMEWHEEL_SDL3", "SDL3", "ID=debian", "bunx framewheel doctor --fix"],
  ["FRAMEWHEEL_GLSLC", "Shader compiler", "ID=arch", "sudo pacman -S shaderc"],
])("with a bad %s, the gap is %s", async (variable, subject, release, command) => {
  const { status, said } = await doctor([], { [variable]: "/no/such/file" }, release);
  expect(said.match(/^gap +(.*?) {2}/m)?.[1]).toBe(subject);
  expect(said).toContain(`To mend it: correct or unset ${variable}; if that is not enough: ${command}\n`);
  expect(status).toBe(1);
});

test("a shader compiler that is there but does not work is a gap", async () => {
  expect((await doctor([], { FRAMEWHEEL_GLSLC: "false" })).said).toMatch(/^gap +Shader compiler.*does not compile/m);
});

test("each GPU is listed with its reason", () => {
  const old = { ...USUAL_GPU, name: "Old", minorVersion: 1 };
  const report = (...gpus) => checkGpus(new SimulatedDriver({ gpus })).map((it) => `${it.status} ${it.detail}`);
  expect(report(old, { ...USUAL_GPU, name: "Server", extensions: [] }, { ...USUAL_GPU, name: "New" })).toEqual([
    expect.stringMatching(/^note Old .*not usable.*1\.3 is needed/),
    expect.stringMatching(/^note Server .*only headless/),
    expect.stringMatching(/^ok New .*usable/),
    expect.stringMatching(/^note no software driver/),
  ]);
  expect(report(old).at(-1)).toBe("gap none is usable");
});

/** Runs on a pretend Debian machine, whose package manager and compiler only note what they are asked. */
async function fix(machine, words: string[], env = {}) {
  machine.write("state/calls", "");
  const settings = { FRAMEWHEEL_GLSLC: Bun.which("glslc"), ...env };
  const result = await execute([...DOCTOR, "--fix", ...words], machine.root, machine.env(settings));
  return { ...result, calls: machine.read("state/calls") };
}

test("--fix installs what is missing, builds SDL3 where there is no package, and then reports", async () => {
  using machine = fakeMachine();
  const { said, calls } = await fix(machine, []);
  expect(calls).toMatch(/apt-get install .*libvulkan1 mesa-vulkan-drivers glslc vulkan-validationlayers/);
  expect(machine.has("home/.cache/framewheel/sdl3/lib/libSDL3.so.0")).toBe(true);
  expect(said).toMatch(/^ok +Bun/m);
});

test.each([
  [[], false],
  [["--ship"], true],
])("where SDL3 is packaged, --fix %j builds it: %p", async (words, builds) => {
  using machine = fakeMachine();
  await fix(machine, words, { FAKE_RELEASE: "13" });
  expect(machine.has("home/.cache/framewheel/sdl3/lib/libSDL3.so.0")).toBe(builds);
});

test("--fix uses sudo only with consent", async () => {
  using refused = fakeMachine();
  expect(await fix(refused, [], { FAKE_UID: "1000" })).toEqual({
    status: 1,
    calls: "",
    said: expect.stringContaining("Set-up did not finish"),
  });
  using allowed = fakeMachine();
  expect((await fix(allowed, ["--yes"], { FAKE_UID: "1000" })).calls).toContain("sudo ");
});

test("--fix says where it cannot install, and a stray flag is refused", async () => {
  expect(await doctor(["--fix"], { FRAMEWHEEL_GLSLC: "absent" }, "ID=arch")).toEqual({
    status: 1,
    said: expect.stringContaining("--fix installs only on Debian and Ubuntu"),
  });
  expect((await doctor(["--ship"])).status).toBe(2);
});
