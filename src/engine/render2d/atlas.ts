/** Packs many small images into the layers of one array texture, so that they are drawn together without bindless. */
import type { Device } from "../../vk/device.ts";
import { GpuImage } from "../../vk/image.ts";

const FIRST_SIDE = 256;
const FULL_SIDE = 2048;
/** A sprite's instance has four bits for the layer. */
const MAX_LAYERS = 16;
/** Larger images would leave too much of a layer unused. */
export const MAX_PACKED_SIDE = 1024;

export interface Placement {
  readonly x: number;
  readonly y: number;
  readonly layer: number;
}

interface Shelf {
  readonly y: number;
  readonly layer: number;
  readonly height: number;
  used: number;
}

/** Places rectangles in rows. There is no padding: the sprite shader never samples outside a frame. */
class Shelves {
  private readonly shelves: Shelf[] = [];

  constructor(
    readonly side: number,
    readonly layers: number,
  ) {}

  place(width: number, height: number): Placement | undefined {
    const suits = (shelf: Shelf): boolean =>
      height <= shelf.height && height * 2 > shelf.height && shelf.used + width <= this.side;
    const shelf = this.shelves.find(suits) ?? this.open(width, height);
    if (!shelf) return undefined;
    shelf.used += width;
    return { x: shelf.used - width, y: shelf.y, layer: shelf.layer };
  }

  private open(width: number, height: number): Shelf | undefined {
    const last = this.shelves.at(-1) ?? { y: 0, height: 0, layer: 0 };
    const below = last.y + last.height;
    const [y, layer] = below + height <= this.side ? [below, last.layer] : [0, last.layer + 1];
    if (layer >= this.layers || Math.max(width, height) > this.side) return undefined;
    this.shelves.push({ y, layer, height, used: 0 });
    return this.shelves.at(-1);
  }
}

interface Size {
  readonly width: number;
  readonly height: number;
}

export class Atlas {
  image: GpuImage | undefined;
  private shelves = new Shelves(0, 0);

  constructor(private readonly device: Device) {}

  /** Undefined when it is full. */
  place({ width, height }: Size): Placement | undefined {
    return this.shelves.place(width, height);
  }

  /** Starts again with an empty texture that has room for these, tallest first, and for about as many more. */
  restart(sizes: readonly Size[]): void {
    const fits = (side: number, layers: number): boolean => {
      const trial = new Shelves(side, layers);
      return sizes.every(({ width, height }) => trial.place(width, height));
    };
    const area = sizes.reduce((sum, { width, height }) => sum + width * height, 0);
    let [side, layers] = [FIRST_SIDE, 1];
    while (layers < MAX_LAYERS && (side * side * layers < area * 1.5 || !fits(side, layers))) {
      if (side < FULL_SIDE) side *= 2;
      else layers++;
    }
    this.dispose();
    this.image = new GpuImage(this.device, { name: "atlas", size: [side, side], layers });
    this.shelves = new Shelves(side, layers);
  }

  get full(): boolean {
    return this.shelves.layers === MAX_LAYERS;
  }

  dispose(): void {
    this.image?.dispose();
    this.image = undefined;
    this.shelves = new Shelves(0, 0);
  }
}
