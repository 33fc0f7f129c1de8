/** What the picture may cost. */
import { choose, requireInteger } from "../../vk/checks.ts";
import type { GpuKind } from "../../vk/gpu-choice.ts";
import { resource } from "../ecs/index.ts";

/** Each setting of the picture's quality. */
export interface QualitySettings {
  /** For each pixel: 1, or 4, which every GPU has. With 1, edges are smoothed by a cheaper filter unless `smoothEdges` is off. */
  samples: 1 | 4;
  /** Blurs jagged edges after the fact, where `samples` is 1. */
  smoothEdges: boolean;
  /** The side of each shadow map in pixels, up to 4096. 0 turns shadows off. */
  shadowSize: number;
  /** How many maps, from 1 to 4, share the distance that shadows reach. The nearest is the sharpest. */
  shadowCascades: number;
  /** `hard` blends 2x2 pixels of the map, and `soft` 4x4. */
  shadowFilter: "hard" | "soft";
  /** How many point lights shine at once, up to 16: the nearest of those that reach into the view. */
  pointLights: number;
  /** Whether a camera's `bloom` is drawn. */
  bloom: boolean;
  /** The 3D picture's size as a share of the window's, from 0.1 to 2. 2D stays sharp. */
  renderScale: number;
  /** From 1 to 16. More keeps maps sharp at a slant. */
  anisotropy: number;
}

export const MAX_LIGHTS = 16;

const LOW: QualitySettings = {
  samples: 1,
  smoothEdges: true,
  shadowSize: 1024,
  shadowCascades: 2,
  shadowFilter: "hard",
  pointLights: 4,
  bloom: false,
  renderScale: 1,
  anisotropy: 1,
};
const MEDIUM: QualitySettings = {
  ...LOW,
  samples: 4,
  shadowCascades: 3,
  shadowFilter: "soft",
  pointLights: 8,
  bloom: true,
  anisotropy: 4,
};
const PRESETS = {
  low: LOW,
  medium: MEDIUM,
  high: { ...MEDIUM, shadowSize: 2048, pointLights: MAX_LIGHTS, anisotropy: 16 },
};
const BY_GPU: Record<GpuKind, keyof typeof PRESETS> = {
  cpu: "low",
  virtual: "low",
  other: "medium",
  integrated: "medium",
  discrete: "high",
};

/** A preset, and the settings that differ from it. */
export interface Quality extends Partial<QualitySettings> {
  /** Default: `low` on a CPU, `medium` on an integrated GPU and `high` on a discrete one. */
  preset?: keyof typeof PRESETS | undefined;
}

/** The quality that a player has chosen, over that given to `render3d`. It takes effect at once, and is not saved. */
export const Quality3d = resource<Quality>("framewheel.Quality3d", () => ({}), { transient: true });

const SETTING_NAMES = Object.keys(LOW) as (keyof QualitySettings)[];

/** Writes the settings in effect to `out`, and says whether they changed. */
export function resolveQuality(out: Partial<QualitySettings>, given: Quality, chosen: Quality, gpu: GpuKind): boolean {
  const preset = choose("quality preset", PRESETS, chosen.preset ?? given.preset ?? BY_GPU[gpu]);
  let changed = false;
  for (let i = 0; i < SETTING_NAMES.length; i++) {
    const name = SETTING_NAMES[i]!;
    const value = chosen[name] ?? given[name] ?? preset[name];
    changed ||= out[name] !== value;
    (out as Record<string, unknown>)[name] = value;
  }
  if (changed) check(out as QualitySettings);
  return changed;
}

export function checkQuality(quality: Quality): void {
  for (const name of Object.keys(quality)) choose<unknown>("quality setting", { preset: 0, ...LOW }, name);
  resolveQuality({}, quality, {}, "cpu");
}

function check({
  samples,
  shadowSize,
  shadowCascades,
  shadowFilter,
  pointLights,
  renderScale,
  anisotropy,
}: QualitySettings): void {
  choose("number of samples", { 1: 1, 4: 4 }, String(samples));
  choose("shadow filter", { hard: 0, soft: 0 }, shadowFilter);
  if (shadowSize !== 0) requireInteger("shadowSize, unless it is 0,", shadowSize, 32, 4096);
  requireInteger("shadowCascades", shadowCascades, 1, 4);
  requireInteger("pointLights", pointLights, 0, MAX_LIGHTS);
  requireInteger("anisotropy", anisotropy, 1, 16);
  if (!(renderScale >= 0.1 && renderScale <= 2))
    throw new RangeError(`renderScale must be from 0.1 to 2, not ${renderScale}.`);
}
