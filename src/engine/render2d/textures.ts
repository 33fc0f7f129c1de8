/** Keeps every loaded image on the GPU: in the atlas, or in a texture of its own where it is large. */
import type { Device } from "../../vk/device.ts";
import { GpuImage } from "../../vk/image.ts";
import { Sampler } from "../../vk/sampler.ts";
import { type ImageAsset, imageType, type Picture } from "../assets/picture.ts";
import type { AssetStore } from "../assets/store.ts";
import { Atlas, MAX_PACKED_SIDE, type Placement } from "./atlas.ts";

const SAMPLERS = { linear: new Sampler(), nearest: new Sampler({ filter: "nearest" }) };
const ALONE: Placement = { x: 0, y: 0, layer: 0 };

/** The first word of a sprite's rectangle: 15 bits each for x and y, topped by two bits of the layer. */
function packCorner(x: number, y: number, layer: number): number {
  return x | ((layer & 1) << 15) | (y << 16) | ((layer & 2) << 30);
}

/** The second word: width and height, and the layer's other two bits. */
function packExtent(width: number, height: number, layer: number): number {
  return packCorner(width, height, layer >> 2);
}

/** Where a picture is on the GPU. */
export class Texture {
  /** For each frame: its two packed words. */
  readonly rectangles: Int32Array;
  /** For each frame: its full width and height, then x, y, width and height of its pixels as shares of those. */
  readonly metrics: Float32Array;

  constructor(
    readonly picture: Picture,
    readonly image: GpuImage,
    readonly sampler: Sampler,
    readonly placement: Placement,
  ) {
    const { x, y, layer } = placement;
    this.rectangles = Int32Array.from(
      picture.frames.flatMap((frame) => [
        packCorner(x + frame.x, y + frame.y, layer),
        packExtent(frame.width, frame.height, layer),
      ]),
    );
    this.metrics = Float32Array.from(
      picture.frames.flatMap(({ width, height, trim = { x: 0, y: 0, width, height } }) => [
        trim.width,
        trim.height,
        trim.x / trim.width,
        trim.y / trim.height,
        width / trim.width,
        height / trim.height,
      ]),
    );
  }
}

/** Filtering straight alpha would mix in the colour of invisible pixels, as a dark fringe. */
function premultiplied(pixels: Uint8Array): Uint8Array {
  const result = new Uint8Array(pixels);
  for (let i = 0; i < result.length; i += 4) {
    const alpha = result[i + 3]!;
    if (alpha !== 255)
      for (let channel = i; channel < i + 3; channel++) result[channel] = (result[channel]! * alpha + 127) / 255;
  }
  return result;
}

export class Textures {
  /** By asset id. */
  readonly byId: (Texture | undefined)[] = [];
  private readonly atlas: Atlas;
  private revision = 0;

  constructor(
    private readonly device: Device,
    private readonly store: AssetStore,
    private readonly pixelArt: boolean,
  ) {
    this.atlas = new Atlas(device);
  }

  /** Catches up with what was loaded, reloaded and released. False if nothing was. */
  sync(): boolean {
    if (this.revision === this.store.revision) return false;
    this.revision = this.store.revision;
    const images = this.store.byId.filter((asset): asset is ImageAsset => asset?.kind === imageType.name);
    const changed = images
      .filter(({ id, content }) => this.byId[id]?.picture !== content)
      .filter((asset) => !this.replaceInPlace(asset));
    for (const { id } of changed) this.drop(id);
    const tallestFirst = (assets: ImageAsset[]): ImageAsset[] =>
      assets.filter(({ loaded }) => loaded).sort((a, b) => b.value.height - a.value.height);
    for (const asset of tallestFirst(changed)) {
      if (this.byId[asset.id] || this.add(asset, this.atlas.full)) continue;
      // Packing anew also takes back the room of released images.
      const packed = tallestFirst(images).filter(({ value }) => this.packs(value));
      for (const { id } of packed) this.drop(id);
      this.atlas.restart(packed.map(({ value }) => value));
      for (const each of packed) this.add(each, true);
    }
    if (!this.byId.some((texture) => texture && texture.image === this.atlas.image)) this.atlas.dispose();
    return true;
  }

  dispose(): void {
    for (const id of this.byId.keys()) this.drop(id);
    this.atlas.dispose();
  }

  private packs({ pixels, width, height }: Picture): boolean {
    return pixels !== undefined && Math.max(width, height) <= MAX_PACKED_SIDE;
  }

  /** Pixels that a game replaces in every frame keep their place. */
  private replaceInPlace({ id, content }: ImageAsset): boolean {
    const old = this.byId[id];
    if (!old || content?.width !== old.picture.width || content.height !== old.picture.height) return false;
    if (!content.pixels !== !old.picture.pixels) return false;
    this.upload(id, content, old.image, old.placement);
    return true;
  }

  private add({ id, path, value: picture }: ImageAsset, mayStandAlone: boolean): boolean {
    const placement = this.packs(picture) ? this.atlas.place(picture) : undefined;
    if (!placement && this.packs(picture) && !mayStandAlone) return false;
    const usage = picture.pixels ? (["sampled"] as const) : (["sampled", "attachment"] as const);
    const image = placement
      ? this.atlas.image!
      : new GpuImage(this.device, { name: path, size: [picture.width, picture.height], usage });
    if (!picture.pixels) image.write(new Uint8Array(picture.width * picture.height * 4));
    this.upload(id, picture, image, placement ?? ALONE);
    return true;
  }

  private upload(id: number, picture: Picture, image: GpuImage, placement: Placement): void {
    const { pixels, width, height, filter = this.pixelArt ? "nearest" : "linear" } = picture;
    if (pixels) image.write(premultiplied(pixels), { ...placement, width, height });
    this.byId[id] = new Texture(picture, image, SAMPLERS[filter], placement);
  }

  private drop(id: number): void {
    const image = this.byId[id]?.image;
    if (image !== this.atlas.image) image?.dispose();
    this.byId[id] = undefined;
  }
}
