/** Looks at each thing that Framewheel needs from a machine. */
import { engines } from "../../../package.json";
import { loadSdl } from "../../sdl/library.ts";
import { type Driver, functionTable, systemDriver } from "../../vk/driver.ts";
import type { InstanceFunctions } from "../../vk/generated/types.ts";
import { type Gpu, listGpus } from "../../vk/gpu-choice.ts";
import { Instance } from "../../vk/instance.ts";
import { DRIVER_REMEDY } from "../../vk/loader.ts";
import { scratch } from "../../vk/native.ts";
import { VALIDATION_LAYER } from "../../vk/validation.ts";
import { findShippedSdl, portabilityWarning } from "../build/sdl.ts";
import { FIX, type Gap, remedyFor, systemFamily } from "./remedies.ts";

/** One line of the report. A `note` keeps nobody from making a game. */
export interface Finding {
  readonly status: "ok" | "note" | "gap";
  readonly subject: string;
  readonly detail: string;
  readonly remedy?: string;
}

const ok = (subject: string, detail: string): Finding => ({ status: "ok", subject, detail });

function missing(subject: string, detail: string, gap: Gap): Finding {
  return { status: "gap", subject, detail, remedy: remedyFor(gap) };
}

/** An error's cause, without the advice for all systems that it ends with. */
function causeOf(error: unknown): string {
  return (error as Error).message.replace(DRIVER_REMEDY, "").trim();
}

function versionText(version: number): string {
  return `${version >>> 22}.${(version >>> 12) & 0x3ff}.${version & 0xfff}`;
}

function checkBun(): Finding {
  if (Bun.semver.satisfies(Bun.version, engines.bun)) return ok("Bun", Bun.version);
  return { status: "gap", subject: "Bun", detail: `${Bun.version}; ${engines.bun} is needed`, remedy: "bun upgrade" };
}

function describeGpu({ name, kind, properties, refusal, extensions }: Gpu): Finding {
  const gpu = `${name} (${kind}, Vulkan ${versionText(properties.apiVersion)})`;
  if (refusal) return { status: "note", subject: "GPU", detail: `${gpu}: not usable, since ${refusal}` };
  if (!extensions.includes("VK_KHR_swapchain"))
    return { status: "note", subject: "GPU", detail: `${gpu}: usable only headless, since it lacks VK_KHR_swapchain` };
  return ok("GPU", `${gpu}: usable, with Vulkan 1.3, a graphics and compute queue, and swapchains`);
}

export function checkGpus(driver: Driver): Finding[] {
  let gpus: Gpu[];
  try {
    const instance = new Instance({ driver, validate: false, labels: false, extensions: [] });
    gpus = listGpus(instance, undefined, []);
    instance.destroy();
  } catch (error) {
    return [missing("GPU", causeOf(error), "driver")];
  }
  const findings = gpus.map(describeGpu);
  const usable = gpus.filter(({ refusal }) => !refusal);
  if (usable.length === 0) return [...findings, missing("GPU", "none is usable", "driver")];
  if (usable.some(({ kind }) => kind === "cpu")) return findings;
  const detail = 'no software driver, so tests need testGame(app, { gpu: "NAME" })';
  return [...findings, { ...missing("lavapipe", detail, "driver"), status: "note" }];
}

function checkVulkan(): Finding[] {
  let driver: Driver;
  try {
    driver = systemDriver();
  } catch (error) {
    return [
      missing("Vulkan loader", causeOf(error), "loader"),
      missing("GPU", "cannot be listed without the loader", "driver"),
      missing("Validation layers", "cannot be listed without the loader", "layers"),
    ];
  }
  using arena = scratch();
  const enumerateVersion = driver.instanceFunction(0, "vkEnumerateInstanceVersion");
  const version = enumerateVersion ? versionText(arena.receive("u32", enumerateVersion) as number) : "1.0";
  const global = functionTable<InstanceFunctions>((name) => driver.instanceFunction(0, name));
  const layer = arena
    .enumerate("VkLayerProperties", global.vkEnumerateInstanceLayerProperties)
    .find(({ layerName }) => layerName === VALIDATION_LAYER);
  return [
    ok("Vulkan loader", version),
    ...checkGpus(driver),
    layer
      ? ok("Validation layers", versionText(layer.specVersion))
      : missing("Validation layers", "not installed; tests and --validate need them", "layers"),
  ];
}

function checkSdl(): Finding[] {
  let found: Finding;
  try {
    const { version, path } = loadSdl();
    found = ok("SDL3", `${version} (${path})`);
  } catch (error) {
    const tried = causeOf(error).split("\n").slice(1, -1);
    return [missing("SDL3", ["not loaded; windows, sound and builds need it", ...tried].join("\n"), "sdl")];
  }
  const note = { status: "note", subject: "SDL3 for builds" } as const;
  try {
    const detail = portabilityWarning(findShippedSdl());
    const remedy =
      systemFamily() === "debian" ? `${FIX} --ship` : "build SDL3 from source, and set FRAMEWHEEL_SDL3 to it";
    return detail ? [found, { ...note, detail, remedy }] : [found];
  } catch (error) {
    return [found, { ...note, detail: causeOf(error) }];
  }
}

function checkShaderCompiler(): Finding {
  const subject = "Shader compiler";
  const name = process.env.FRAMEWHEEL_GLSLC || "glslc";
  const path = Bun.which(name);
  if (!path) return missing(subject, `${name} was not found; a game's own shaders need it`, "glslc");
  const trial = Bun.spawnSync([path, "-fshader-stage=fragment", "--target-env=vulkan1.3", "-o", "-", "-"], {
    stdin: Buffer.from("#version 450\nvoid main() {}\n"),
    timeout: 60_000,
  });
  if (trial.success && trial.stdout.length > 0) return ok(subject, path);
  return missing(subject, `${path} does not compile for Vulkan 1.3\n${trial.stderr}`.trim(), "glslc");
}

export function examine(): Finding[] {
  return [checkBun(), ...checkVulkan(), ...checkSdl(), checkShaderCompiler()];
}
