/** The geometries and images that are on the GPU. Each goes there when it is first drawn. */
import { GpuBuffer } from "../../../vk/buffer.ts";
import type { BufferRange } from "../../../vk/buffer-range.ts";
import { ExpectedError } from "../../../vk/checks.ts";
import type { Device } from "../../../vk/device.ts";
import { GpuImage } from "../../../vk/image.ts";
import type { VertexBufferLayout } from "../../../vk/vertex-layout.ts";
import { ATTRIBUTES, type Attribute, type Geometry, type Vertices } from "../geometry.ts";
import type { TextureMap } from "../surface.ts";

export const VERTEX_LAYOUT: VertexBufferLayout = {
  attributes: {
    position: "float32x3",
    normal: "float32x3",
    uvs: "float32x4",
    tangent: "float32x4",
    vertexColor: "float32x4",
  },
};
export const SKIN_LAYOUT: VertexBufferLayout = { attributes: { joints: "float32x4", weights: "float32x4" } };
export const INSTANCE_LAYOUT: VertexBufferLayout = {
  per: "instance",
  attributes: { toWorld: "float32x4", instanceColor: "unorm8x4", firstJoint: "float32" },
};

export interface GpuGeometry {
  readonly buffer: GpuBuffer;
  readonly vertices: BufferRange;
  readonly skin: BufferRange;
  readonly indices: BufferRange;
}

function interleave(vertices: Vertices, names: readonly Attribute[]): Float32Array {
  const count = vertices.positions.length / 3;
  const stride = names.reduce((sum, name) => sum + ATTRIBUTES[name], 0);
  const words = new Float32Array(count * stride);
  let offset = 0;
  for (const name of names) {
    const [values, size, missing] = [vertices[name], ATTRIBUTES[name], name === "colors" ? 1 : 0];
    for (let vertex = 0; vertex < count; vertex++)
      for (let i = 0; i < size; i++)
        words[vertex * stride + offset + i] = values ? values[vertex * size + i]! : missing;
    offset += size;
  }
  return words;
}

export class Residents {
  /** For the maps that a material lacks. No shader of the engine's reads it. */
  readonly white: GpuImage;
  private readonly geometries = new Map<Geometry, GpuGeometry>();
  /** By content, then by whether it is sRGB and whether it has mips. */
  private readonly images = new Map<object, (GpuImage | undefined)[]>();

  constructor(private readonly device: Device) {
    this.white = new GpuImage(device, { name: "no map", size: [1, 1], data: Uint8Array.of(255, 255, 255, 255) });
  }

  geometry(geometry: Geometry): GpuGeometry {
    return this.geometries.getOrInsertComputed(geometry, this.uploadGeometry);
  }

  image(map: TextureMap, srgb: boolean): GpuImage {
    const variant = (srgb ? 1 : 0) + (map.mips ? 2 : 0);
    return this.images.get(map.image.content!)?.[variant] ?? this.uploadImage(map, srgb, variant);
  }

  keepOnly(live: ReadonlySet<object | undefined>): void {
    for (const [geometry, { buffer }] of this.geometries)
      if (!live.has(geometry) && this.geometries.delete(geometry)) buffer.dispose();
    for (const [content, images] of this.images)
      if (!live.has(content) && this.images.delete(content)) for (const image of images) image?.dispose();
  }

  dispose(): void {
    this.keepOnly(new Set());
    this.white.dispose();
  }

  private readonly uploadGeometry = ({ key, vertices }: Geometry): GpuGeometry => {
    const parts = [
      interleave(vertices, ["positions", "normals", "uvs", "secondUvs", "tangents", "colors"]),
      interleave(vertices, vertices.joints ? ["joints", "weights"] : []),
      vertices.indices,
    ];
    const buffer = new GpuBuffer(this.device, {
      name: key,
      data: Buffer.concat(parts.map(({ buffer }) => new Uint8Array(buffer))),
    });
    const [first, second] = parts.map(({ byteLength }) => byteLength) as [number, number];
    return {
      buffer,
      vertices: buffer.range(0, first),
      skin: buffer.range(first, second),
      indices: buffer.range(first + second),
    };
  };

  private uploadImage({ image: { path, content }, mips }: TextureMap, srgb: boolean, variant: number): GpuImage {
    const { width, height, pixels } = content!;
    if (!pixels)
      throw new ExpectedError(
        `"${path}" is a camera's target, which a material cannot show. Use an image or assets.pixels.`,
      );
    const format = srgb ? "rgba8unorm-srgb" : "rgba8unorm";
    const image = new GpuImage(this.device, {
      name: path,
      size: [width, height],
      format,
      mips: mips ? "all" : 1,
      data: pixels,
    });
    this.images.getOrInsert(content!, [])[variant] = image;
    return image;
  }
}
