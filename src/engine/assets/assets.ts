import { customField, type Field, resource, u32, type World } from "../ecs/index.ts";
import type { Asset, AssetType } from "./asset.ts";
import { AssetError } from "./error.ts";
import { checkImageSize, type ImageAsset, imageType, makePicture, type PictureOptions } from "./picture.ts";
import type { AssetStore } from "./store.ts";

/**
 * A game's files. Paths are relative to the game's folder or its `assets` folder. Asking twice gives the same handle.
 * Headless, recorded and replayed runs wait for every load before the next frame.
 */
export class Assets {
  /** @internal */
  constructor(/** @internal */ readonly store: AssetStore) {}

  /** How many loads are under way. */
  get pending(): number {
    return this.store.pending;
  }

  /** The share of the present batch of loads that is done: 1 when nothing is loading. */
  get progress(): number {
    return this.store.progress;
  }

  /** A PNG, JPEG or WebP. */
  image(path: string, options?: PictureOptions): ImageAsset {
    return this.load(imageType, path, options);
  }

  /** An image from RGBA bytes with straight alpha. Using the name again replaces its pixels. */
  pixels(
    name: string,
    [width, height]: readonly [number, number],
    rgba: Uint8Array,
    options?: PictureOptions,
  ): ImageAsset {
    if (rgba.length !== width * height * 4) {
      throw new RangeError(
        `"${name}" is ${width}x${height}, which takes ${width * height * 4} bytes, not ${rgba.length}.`,
      );
    }
    return this.made(name, width, height, rgba.slice(), options);
  }

  /** An image for a `Camera` to draw into. */
  renderTarget(name: string, [width, height]: readonly [number, number], options?: PictureOptions): ImageAsset {
    return this.made(name, width, height, undefined, options);
  }

  /** A file of any kind that has an `AssetType`. */
  load<T, Options>(type: AssetType<T, Options>, path: string, options?: Options): Asset<T> {
    return this.store.request(type, path, options);
  }

  private made(
    name: string,
    width: number,
    height: number,
    pixels: Uint8Array | undefined,
    options?: PictureOptions,
  ): ImageAsset {
    try {
      checkImageSize(width, height);
      return this.store.provide(imageType.name, name, makePicture(width, height, pixels, options));
    } catch (cause) {
      throw new AssetError(`The image "${name}" cannot be made: ${(cause as Error).message}`, { cause });
    }
  }
}

export const WorldAssets = resource<Assets>("framewheel.Assets", undefined, { transient: true });

/** A component field that holds a handle. Saves store its path, and loading them loads the asset. */
export function assetField<T>(type: AssetType<T, never>): Field<Asset<T> | undefined, Uint32Array> {
  const storeOf = (world: World): AssetStore => world.resource(WorldAssets).store;
  return customField<Asset<T> | undefined, Uint32Array>({
    column: u32,
    encode(asset, world) {
      if (asset === undefined) return 0;
      if (storeOf(world).byId[asset.id] === asset && asset.kind === type.name) return asset.id;
      const given = typeof asset === "string" ? `the string "${asset}"` : "something else";
      throw new TypeError(`This field takes a handle to ${type.name} from this game's assets, and was given ${given}.`);
    },
    decode: (id, world) => storeOf(world).byId[id] as Asset<T> | undefined,
    save: (id, world) => storeOf(world).byId[id]?.key ?? "",
    load: (key, world) => (key === "" ? 0 : storeOf(world).restore(type, key).id),
  });
}
