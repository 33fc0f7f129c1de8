/** Descriptions of resources that a scheduler makes and owns. They hold no state, so they can be module constants. */
import { type BufferRange, type BufferRoot, rangeOf } from "../../vk/buffer-range.ts";
import { requireInteger } from "../../vk/checks.ts";
import { type Format, formatInfo } from "../../vk/formats.ts";
import { type ImageRoot, ImageSlice } from "../../vk/image-slice.ts";

/** Options of `transientImage` and `historyImage`. */
export interface ManagedImageOptions {
  /** Shown in errors, validation messages and RenderDoc. */
  name: string;
  /** Default: `rgba8unorm`. */
  format?: Format | undefined;
  /** Its size as a share of the backbuffer's, which it follows. Default: 1. */
  scale?: number | undefined;
  /** A fixed size in place of `scale`. */
  size?: readonly [width: number, height: number] | undefined;
  /** Default: 1. */
  mips?: number | undefined;
  /** Default: 1. */
  layers?: number | undefined;
  /** Default: 1. */
  samples?: number | undefined;
}

type Lifetime = "target" | "transient" | "history" | "previous";

/** An image that exists only inside passes. */
export class ManagedImage implements ImageRoot {
  /** Shown in errors, validation messages and RenderDoc. */
  readonly name: string;
  /** Undefined for the backbuffer, whose format is the window's. */
  readonly format: Format | undefined;
  /** How many mip levels it has. */
  readonly mips: number;
  /** How many array layers it has. */
  readonly layers: number;
  /** For each pixel. */
  readonly samples: number;
  /** All of it, as a slice. */
  readonly whole: ImageSlice;

  /** @internal */
  constructor(
    /** @internal */
    readonly lifetime: Lifetime,
    private readonly options: ManagedImageOptions,
  ) {
    const { name, format = "rgba8unorm", scale = 1, mips = 1, layers = 1, samples = 1 } = options;
    formatInfo(format);
    requireInteger(`The mips of "${name}"`, mips, 1, 15);
    requireInteger(`The layers of "${name}"`, layers, 1);
    requireInteger(`The samples of "${name}"`, samples, 1, 16);
    for (const length of options.size ?? []) requireInteger(`The size of "${name}"`, length, 1);
    if (!(scale > 0)) throw new RangeError(`The scale of "${name}" must be more than 0, not ${scale}.`);
    this.name = name;
    this.format = lifetime === "target" ? undefined : format;
    this.mips = mips;
    this.layers = layers;
    this.samples = samples;
    this.whole = new ImageSlice(this, 0, mips, 0, layers);
  }

  /** One mip level. */
  mip(level: number): ImageSlice {
    return this.whole.mip(level);
  }

  /** One array layer. */
  layer(index: number): ImageSlice {
    return this.whole.layer(index);
  }

  /** @internal Never too small for its mips, however small the window gets. */
  sizeFor(width: number, height: number): readonly [number, number] {
    const { size, scale = 1 } = this.options;
    const scaled = (length: number): number => Math.max(1, Math.round(length * scale));
    if (size) return size;
    const least = 2 ** (this.mips - 1);
    return [scaled(height) >= least ? scaled(width) : Math.max(scaled(width), least), scaled(height)];
  }
}

/** An image that also offers what it held at the end of the last frame that wrote it. */
export class HistoryImage extends ManagedImage {
  /** Read-only. All zero at first and after its size changes. */
  readonly previous: ManagedImage;

  /** @internal */
  constructor(options: ManagedImageOptions) {
    super("history", options);
    this.previous = new PreviousImage(this, options);
  }
}

export class PreviousImage extends ManagedImage {
  constructor(
    readonly current: HistoryImage,
    options: ManagedImageOptions,
  ) {
    super("previous", { ...options, name: `${options.name}.previous` });
  }
}

/** Options of `persistentBuffer`. */
export interface PersistentBufferOptions {
  /** Shown in errors, validation messages and RenderDoc. */
  name: string;
  /** In bytes. Default: the size of `data`. */
  size?: number | undefined;
  /** The first content. The rest is zero. */
  data?: ArrayBufferView | undefined;
}

/** A buffer that keeps its content from frame to frame, for as long as a pass declares it. */
export class PersistentBuffer implements BufferRoot {
  /** Shown in errors, validation messages and RenderDoc. */
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** All of it, as a range. */
  readonly whole: BufferRange;
  /** @internal */
  readonly data: ArrayBufferView | undefined;

  /** @internal */
  constructor({ name, data, size = data?.byteLength ?? 0 }: PersistentBufferOptions) {
    requireInteger(`The size of buffer "${name}"`, size, Math.max(1, data?.byteLength ?? 0));
    this.name = name;
    this.size = size;
    this.data = data;
    this.whole = rangeOf(this, 0, size);
  }

  /** Some of its bytes, to bind or copy. */
  range(offset: number, size = this.size - offset): BufferRange {
    return rangeOf(this, offset, size);
  }
}

/** What the frame shows: 8 bits a channel, whose values reach the screen unchanged as sRGB. */
export const backbuffer = new ManagedImage("target", { name: "backbuffer" });

/** The acquired image itself, where the backbuffer has to be a stand-in for it. */
export const surfaceImage = new ManagedImage("target", { name: "surface" });

/** An image whose content lasts one frame. Those that are never needed at the same time share memory. */
export function transientImage(options: ManagedImageOptions): ManagedImage {
  return new ManagedImage("transient", options);
}

/** An image that is written anew each frame, and whose `previous` is the last frame's. */
export function historyImage(options: ManagedImageOptions): HistoryImage {
  return new HistoryImage(options);
}

/** A buffer for passes that are written before there is a device. */
export function persistentBuffer(options: PersistentBufferOptions): PersistentBuffer {
  return new PersistentBuffer(options);
}
