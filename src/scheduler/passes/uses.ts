/** What a pass says about a resource. Every barrier, layout, load and store follows from these. */
import { BufferRange, type BufferRef } from "../../vk/buffer-range.ts";
import { type ImageRef, ImageSlice } from "../../vk/image-slice.ts";
import { Touch } from "../../vk/touch.ts";

/** A graphics pass's shaders. In a pass with no attachments, the stage is always compute. */
export type ShaderStage = "vertex" | "fragment" | "both";

/** Options of the uses that a shader makes. */
export interface ShaderUseOptions {
  /** Default: `fragment` for an image, `both` for a buffer. */
  stage?: ShaderStage | undefined;
}

/** One entry of a pass's `uses`. */
export interface Use {
  readonly resource: ImageSlice | BufferRange;
  /** @internal */
  readonly touch: number;
  /** @internal */
  readonly stage?: ShaderStage | undefined;
  /** @internal */
  readonly clear?: ArrayLike<number> | undefined;
  /** @internal */
  readonly overwrite?: boolean | undefined;
  /** @internal */
  readonly readOnly?: boolean | undefined;
  /** @internal */
  readonly resolve?: ImageSlice | undefined;
}

/** Options of `colorAttachment`. */
export interface ColorAttachmentOptions {
  /**
   * A CSS colour, or RGBA from 0 to 1; an array is read again each frame. Without it the pass draws over what is
   * there, or over transparent black where nothing is.
   */
  clear?: string | ArrayLike<number> | undefined;
  /** Promises that every pixel is drawn without blending, so nothing is loaded or cleared. */
  overwrite?: boolean | undefined;
  /** Where a multisampled image is averaged to at the end of the pass. */
  resolve?: ImageRef | undefined;
}

/** Options of `depthAttachment`. */
export interface DepthAttachmentOptions {
  /** Without it the pass keeps the depth that is there, or starts from 1 where none is. */
  clear?: number | undefined;
  /** Tests without writing, so the same pass may sample it. */
  readOnly?: boolean | undefined;
}

function image(declaration: string, ref: ImageRef): ImageSlice {
  if (ref?.whole instanceof ImageSlice) return ref.whole;
  throw new TypeError(`${declaration}() takes an image: backbuffer, a transientImage, a historyImage or a GpuImage.`);
}

function buffer(declaration: string, ref: BufferRef): BufferRange {
  if (ref?.whole instanceof BufferRange) return ref.whole;
  throw new TypeError(`${declaration}() takes a buffer: a persistentBuffer or a GpuBuffer.`);
}

function either(declaration: string, ref: ImageRef | BufferRef): ImageSlice | BufferRange {
  if (ref?.whole instanceof ImageSlice || ref?.whole instanceof BufferRange) return ref.whole;
  throw new TypeError(`${declaration}() takes an image or a buffer.`);
}

function rgba(css: string): number[] {
  const color = Bun.color(css, "{rgba}");
  if (!color) throw new TypeError(`"${css}" is not a CSS colour. Use a name, "#rrggbb" or "rgb(r g b)".`);
  // Premultiplied, as every blend mode takes it.
  return [...[color.r, color.g, color.b].map((channel) => (channel / 255) * color.a), color.a];
}

/** The pass draws into the image. Several become the shader's outputs in their order. */
export function colorAttachment(target: ImageRef, { clear, overwrite, resolve }: ColorAttachmentOptions = {}): Use {
  return {
    resource: image("colorAttachment", target),
    touch: Touch.colorAttachment,
    clear: typeof clear === "string" ? rgba(clear) : clear,
    overwrite,
    resolve: resolve && image("resolve", resolve),
  };
}

/** The pass tests depth against the image. */
export function depthAttachment(target: ImageRef, { clear, readOnly }: DepthAttachmentOptions = {}): Use {
  if (readOnly && clear !== undefined) throw new TypeError(`"${target.name}" cannot be both cleared and read-only.`);
  const resource = image("depthAttachment", target);
  return { resource, touch: Touch.depthAttachment, clear: clear === undefined ? undefined : [clear], readOnly };
}

/** A shader samples the image. */
export function sampled(source: ImageRef, { stage }: ShaderUseOptions = {}): Use {
  return { resource: image("sampled", source), touch: Touch.sampled, stage };
}

/** A shader reads a `readonly` storage image or buffer. */
export function storageRead(source: ImageRef | BufferRef, { stage }: ShaderUseOptions = {}): Use {
  return { resource: either("storageRead", source), touch: Touch.storageRead, stage };
}

/** A shader writes a `writeonly` storage image or buffer. What it leaves alone is kept. */
export function storageWrite(target: ImageRef | BufferRef, { stage }: ShaderUseOptions = {}): Use {
  return { resource: either("storageWrite", target), touch: Touch.storageWrite, stage };
}

/** A shader reads and writes a storage image or buffer. */
export function storageReadWrite(target: ImageRef | BufferRef, { stage }: ShaderUseOptions = {}): Use {
  return { resource: either("storageReadWrite", target), touch: Touch.storageRead | Touch.storageWrite, stage };
}

/** A shader reads the buffer as a uniform block. */
export function uniforms(source: BufferRef, { stage }: ShaderUseOptions = {}): Use {
  return { resource: buffer("uniforms", source), touch: Touch.uniform, stage };
}

/** The buffer is given to `cmd.bindVertices`. */
export function vertices(source: BufferRef): Use {
  return { resource: buffer("vertices", source), touch: Touch.vertices };
}

/** The buffer is given to `cmd.bindIndices`. */
export function indices(source: BufferRef): Use {
  return { resource: buffer("indices", source), touch: Touch.indices };
}

/** The buffer holds the arguments of an indirect draw or dispatch. */
export function indirect(source: BufferRef): Use {
  return { resource: buffer("indirect", source), touch: Touch.indirect };
}

/** It is the source of `cmd.copy`. */
export function transferFrom(source: ImageRef | BufferRef): Use {
  return { resource: either("transferFrom", source), touch: Touch.transferFrom };
}

/** It is the target of `cmd.copy`, `cmd.clear` or `cmd.fill`. */
export function transferTo(target: ImageRef | BufferRef): Use {
  return { resource: either("transferTo", target), touch: Touch.transferTo };
}

/** The CPU reads this `readback` buffer once the frame has retired. See `frame.onRetired`. */
export function hostRead(source: BufferRef): Use {
  return { resource: buffer("hostRead", source), touch: Touch.hostRead };
}
