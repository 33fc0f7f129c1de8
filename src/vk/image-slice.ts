import { requireInteger } from "./checks.ts";
import type { Format } from "./formats.ts";

/** An image or the description of one: anything that can be cut into mips and layers. */
export interface ImageRoot {
  readonly name: string;
  /** Undefined for the backbuffer, whose format depends on the window. */
  readonly format: Format | undefined;
  readonly mips: number;
  readonly layers: number;
  /** All of it, as a slice. */
  readonly whole: ImageSlice;
}

export type ImagePart = Pick<ImageSlice, "baseMip" | "mips" | "baseLayer" | "layers">;

/** Such as " mip 2", or nothing for the whole image. */
export function describePart(part: ImagePart, root: ImageRoot): string {
  const span = (what: string, base: number, count: number, total: number): string =>
    count === total ? "" : ` ${what} ${base}${count > 1 ? `-${base + count - 1}` : ""}`;
  return span("mip", part.baseMip, part.mips, root.mips) + span("layer", part.baseLayer, part.layers, root.layers);
}

/** Some mips and layers of an image. Asking for the same part again gives the same object. */
export class ImageSlice {
  readonly whole: ImageSlice = this;
  private readonly mipSlices: ImageSlice[] = [];
  private readonly layerSlices: ImageSlice[] = [];

  /** @internal */
  constructor(
    readonly root: ImageRoot,
    readonly baseMip: number,
    readonly mips: number,
    readonly baseLayer: number,
    readonly layers: number,
  ) {}

  /** Such as "bloom mip 2". */
  get name(): string {
    return this.root.name + describePart(this, this.root);
  }

  /** One mip level, counted from this slice's first. */
  mip(level: number): ImageSlice {
    if (this.mipSlices[level]) return this.mipSlices[level];
    requireInteger(`A mip of "${this.name}"`, level, 0, this.mips - 1);
    this.mipSlices[level] = new ImageSlice(this.root, this.baseMip + level, 1, this.baseLayer, this.layers);
    return this.mipSlices[level];
  }

  /** One array layer, counted from this slice's first. */
  layer(index: number): ImageSlice {
    if (this.layerSlices[index]) return this.layerSlices[index];
    requireInteger(`A layer of "${this.name}"`, index, 0, this.layers - 1);
    this.layerSlices[index] = new ImageSlice(this.root, this.baseMip, this.mips, this.baseLayer + index, 1);
    return this.layerSlices[index];
  }

  /** @internal */
  covers(mip: number, layer: number): boolean {
    return (
      mip >= this.baseMip &&
      mip < this.baseMip + this.mips &&
      layer >= this.baseLayer &&
      layer < this.baseLayer + this.layers
    );
  }
}

/** A whole image or a slice of one. */
export type ImageRef = ImageRoot | ImageSlice;
