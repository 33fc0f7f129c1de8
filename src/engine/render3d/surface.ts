/** A material as the renderer takes it, whether a game or a model described it. */
import type { SamplerOptions } from "../../vk/sampler.ts";
import type { Pixels } from "../assets/decode.ts";

export const MAP_NAMES = ["colorMap", "metallicRoughnessMap", "normalMap", "occlusionMap", "emissiveMap"] as const;

/** The bits of `features` in glsl/scene3d.glsl. The lowest five are those of the maps. */
export const Feature = {
  unlit: 1 << 5,
  mask: 1 << 6,
  blend: 1 << 7,
  doubleSided: 1 << 8,
  tangents: 1 << 9,
  shadows: 1 << 10,
  softShadows: 1 << 11,
  fog: 1 << 12,
  /** These two choose a pipeline, and mean nothing to a shader. */
  skinned: 1 << 13,
  mirrored: 1 << 14,
} as const;

export const ALPHA_MODES = { opaque: 0, mask: Feature.mask, blend: Feature.blend };

export interface TextureMap {
  /** An image asset, or the like: the content is undefined until it has loaded. */
  readonly image: { readonly path: string; readonly content: Pixels | undefined };
  readonly sampling: SamplerOptions;
  readonly mips: boolean;
  /** The first or second uvs. */
  readonly set: number;
  readonly offset: readonly number[];
  readonly rotation: number;
  readonly scale: readonly number[];
}

/** Colours are linear. */
export interface SurfaceOptions {
  readonly color: readonly number[];
  readonly emissive: readonly number[];
  readonly metallic: number;
  readonly roughness: number;
  readonly normalScale: number;
  readonly occlusionStrength: number;
  readonly alphaMode: keyof typeof ALPHA_MODES;
  readonly alphaCutoff: number;
  readonly unlit: boolean;
  readonly doubleSided: boolean;
  /** In the order of `MAP_NAMES`. */
  readonly maps: readonly (TextureMap | undefined)[];
  readonly shader?: string | undefined;
  readonly params?: readonly number[] | undefined;
}

/** Two rows of KHR_texture_transform's translation * rotation * scale, each followed by the set of uvs. */
function placement(map: TextureMap | undefined): number[] {
  const { offset: [u = 0, v = 0] = [], rotation = 0, scale: [width = 1, height = 1] = [], set = 0 } = map ?? {};
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [cos * width, sin * height, u, set, -sin * width, cos * height, v, set];
}

export class Surface {
  /** The `Material` block of glsl/material.glsl. */
  readonly block: Float32Array;
  readonly features: number;
  readonly maps: SurfaceOptions["maps"];
  /** The name of a game's own fragment shader. */
  readonly shader: string | undefined;

  constructor(options: SurfaceOptions) {
    const {
      color,
      emissive,
      metallic,
      roughness,
      normalScale,
      occlusionStrength,
      maps,
      params = [0, 0, 0, 0],
    } = options;
    const factors = [metallic, roughness, normalScale, occlusionStrength];
    this.block = Float32Array.of(
      ...color,
      ...emissive,
      options.alphaCutoff,
      ...factors,
      ...params,
      ...maps.flatMap(placement),
    );
    this.features =
      maps.reduce((bits, map, i) => (map ? bits | (1 << i) : bits), 0) |
      ALPHA_MODES[options.alphaMode] |
      (options.unlit ? Feature.unlit : 0) |
      (options.doubleSided ? Feature.doubleSided : 0);
    this.maps = maps;
    this.shader = options.shader;
  }

  get loaded(): boolean {
    for (let i = 0; i < this.maps.length; i++) if (this.maps[i] && !this.maps[i]!.image.content) return false;
    return true;
  }
}

const LINEAR = Float32Array.from({ length: 256 }, (_, byte) =>
  byte / 255 <= 0.04045 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
);

/** One channel (0 is red) of a packed sRGB colour, in linear light. */
export function linear(packed: number, channel: number): number {
  return LINEAR[(packed >>> (channel * 8)) & 255]!;
}
