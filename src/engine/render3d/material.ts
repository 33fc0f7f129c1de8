/** Materials as a game writes them. */
import { choose } from "../../vk/checks.ts";
import { type Filter, Sampler, type Wrap } from "../../vk/sampler.ts";
import { Asset } from "../assets/asset.ts";
import { type ImageAsset, imageType } from "../assets/picture.ts";
import type { AssetStore } from "../assets/store.ts";
import { packColor } from "../render2d/color.ts";
import { MaterialShader, shadersByName } from "./material-shader.ts";
import { ALPHA_MODES, linear, MAP_NAMES, Surface, type TextureMap } from "./surface.ts";

/** glTF's metallic-roughness material. A map multiplies the value of the same name. */
export interface MaterialOptions {
  /** A CSS colour. Default: white. */
  color?: string;
  /** From 0 to 1. Default: 0. */
  metallic?: number;
  /** From 0, a mirror, to 1. Default: 0.6. */
  roughness?: number;
  /** A CSS colour that it gives off. Default: black, or white with an `emissiveMap`. */
  emissive?: string;
  /** Multiplies `emissive`. Above 1, it glows where there is bloom. Default: 1. */
  emissiveStrength?: number;
  /** Colour and alpha. */
  colorMap?: ImageAsset;
  /** Roughness in green and metallic in blue. */
  metallicRoughnessMap?: ImageAsset;
  /** In tangent space, with green up. */
  normalMap?: ImageAsset;
  /** In red: how much of the sky's light arrives. */
  occlusionMap?: ImageAsset;
  /** What it gives off. */
  emissiveMap?: ImageAsset;
  /** Default: 1. */
  normalScale?: number;
  /** From 0 to 1. Default: 1. */
  occlusionStrength?: number;
  /** How often the maps repeat. Default: `[1, 1]`. */
  uvScale?: readonly [u: number, v: number];
  /** Default: `[0, 0]`. */
  uvOffset?: readonly [u: number, v: number];
  /** What lies beyond a map's edge. Default: `repeat`. */
  wrap?: Wrap;
  /** `nearest` gives the pixels of a map hard edges from close by. Default: `linear`. */
  filter?: Filter;
  /** Default: `blend` where `color` has alpha, else `opaque`. */
  alphaMode?: keyof typeof ALPHA_MODES;
  /** Under `mask`, what has less alpha is cut away. Default: 0.5. */
  alphaCutoff?: number;
  /** Shows the colour as it is, without light. Default: false. */
  unlit?: boolean;
  /** Default: false. */
  doubleSided?: boolean;
  /** From `materialShader`, in place of the engine's. */
  shader?: MaterialShader;
  /** What a `shader` sees as `params`. */
  params?: readonly [number, number, number, number];
}

const DEFAULTS = {
  color: "white",
  metallic: 0,
  roughness: 0.6,
  emissive: "black",
  emissiveStrength: 1,
  normalScale: 1,
  occlusionStrength: 1,
  uvScale: [1, 1],
  uvOffset: [0, 0],
  wrap: "repeat",
  filter: "linear",
  alphaMode: "opaque",
  alphaCutoff: 0.5,
  unlit: false,
  doubleSided: false,
  params: [0, 0, 0, 0],
} as const satisfies MaterialOptions;

const OPTION_NAMES = Object.fromEntries([...Object.keys(DEFAULTS), ...MAP_NAMES, "shader"].map((name) => [name, name]));
const SHARES = ["metallic", "roughness", "occlusionStrength", "alphaCutoff"];

function expectation(name: string, value: unknown): string | undefined {
  const example: unknown = Reflect.get(DEFAULTS, name);
  if (name === "shader") return value instanceof MaterialShader ? undefined : "from materialShader()";
  if (example === undefined)
    return value instanceof Asset && value.kind === imageType.name ? undefined : "a handle from assets.image";
  if (Array.isArray(example)) {
    const fits = Array.isArray(value) && value.length === example.length && value.every(Number.isFinite);
    return fits ? undefined : `${example.length} numbers`;
  }
  if (SHARES.includes(name)) return typeof value === "number" && value >= 0 && value <= 1 ? undefined : "from 0 to 1";
  if (typeof example === "number") return Number.isFinite(value) ? undefined : "a number";
  return typeof value === typeof example ? undefined : `a ${typeof example}`;
}

/** How a `Mesh` looks. It never changes, and equal ones are one to the renderer and to saves. */
export class Material {
  /** As they were given. Spread them to make another material. */
  readonly options: Readonly<MaterialOptions>;
  /** @internal Its name in saves and hashes. */
  readonly key: string;

  /** @internal */
  constructor(given: MaterialOptions) {
    const entries = Object.entries(given)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, Array.isArray(value) ? [...value] : value] as const)
      .sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [name, value] of entries) {
      const expected = expectation(choose("material option", OPTION_NAMES, name), value);
      if (expected)
        throw new TypeError(`A material's ${name} must be ${expected}, not ${Bun.inspect(value, { depth: 0 })}.`);
    }
    packColor(given.color ?? DEFAULTS.color);
    packColor(given.emissive ?? DEFAULTS.emissive);
    void new Sampler({ wrap: given.wrap, filter: given.filter });
    choose("alpha mode", ALPHA_MODES, given.alphaMode ?? DEFAULTS.alphaMode);
    this.options = Object.freeze(Object.fromEntries(entries));
    const saved = entries.map(([name, value]) => [
      name,
      value instanceof Asset ? value.key : value instanceof MaterialShader ? value.fragment.name : value,
    ]);
    this.key = JSON.stringify(Object.fromEntries(saved));
  }
}

/** Makes a material. One without maps belongs to no game, so it can be a module constant. */
export function material(options: MaterialOptions = {}): Material {
  return new Material(options);
}

/** The material that a save names. Its maps start to load. */
export function materialOf(key: string, store: AssetStore): Material {
  const options = JSON.parse(key);
  for (const name of MAP_NAMES) if (options[name]) options[name] = store.restore(imageType, options[name]);
  if (options.shader && !shadersByName.has(options.shader))
    throw new Error(`the shader "${options.shader}" is not in this game`);
  return new Material({ ...options, shader: shadersByName.get(options.shader) });
}

export function surfaceOf({ options: given }: Material): Surface {
  const options = { ...DEFAULTS, ...given };
  const color = packColor(options.color);
  const emissive = packColor(given.emissive ?? (given.emissiveMap ? "white" : "black"));
  const sampling = { wrap: options.wrap, filter: options.filter, minFilter: "linear" };
  const place = { sampling, mips: true, set: 0, offset: options.uvOffset, rotation: 0, scale: options.uvScale };
  return new Surface({
    ...options,
    color: [linear(color, 0), linear(color, 1), linear(color, 2), (color >>> 24) / 255],
    emissive: [0, 1, 2].map((channel) => linear(emissive, channel) * options.emissiveStrength),
    alphaMode: given.alphaMode ?? (color >>> 24 < 255 ? "blend" : "opaque"),
    maps: MAP_NAMES.map((name) => given[name] && ({ ...place, image: given[name] } as TextureMap)),
    shader: given.shader?.fragment.name,
  });
}
