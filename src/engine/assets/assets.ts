import { type MusicAsset, musicType, type SoundAsset, soundType } from "../audio/sound.ts";
import { type FontAsset, type FontOptions, fontType } from "../text/font.ts";
import { type TilemapAsset, tilemapType } from "../tilemap/map-asset.ts";
import type { Asset, AssetType } from "./asset.ts";
import { AssetError } from "./error.ts";
import { checkImageSize, type ImageAsset, imageType, makePicture, type PictureOptions } from "./picture.ts";
import type { AssetStore } from "./store.ts";

/** In a save, parts the name of an image that was made in code from its recipe. No file's key has it. */
const MADE = "\n\n";

/** How to make a render target again. Pixels have none: they are the game's to supply. */
interface Recipe {
  readonly size?: readonly [number, number];
  readonly options?: PictureOptions | undefined;
}

/**
 * A game's files. Paths are relative to the game's folder or its `assets` folder. Asking twice gives the same handle.
 * Headless, recorded and replayed runs wait for every load before the next frame.
 */
export class Assets {
  /** Of the images made in code, by id. */
  private readonly recipes = new Map<number, Recipe>();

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

  /** An image with the frames and clips of an Aseprite or TexturePacker JSON file. */
  sheet(path: string, options?: Pick<PictureOptions, "filter" | "clips" | "transparent">): ImageAsset {
    return this.image(path, options);
  }

  /** A WAV, Ogg Vorbis or MP3, decoded whole, for `audio.play`. */
  sound(path: string): SoundAsset {
    return this.load(soundType, path);
  }

  /** A WAV, Ogg Vorbis or MP3, decoded as it plays, for `audio.playMusic`. */
  music(path: string): MusicAsset {
    return this.load(musicType, path);
  }

  /** A TTF or OTF. */
  font(path: string, options?: FontOptions): FontAsset {
    return this.load(fontType, path, options);
  }

  /** A Tiled map, as TMX or JSON, with its tilesets and their images. */
  tilemap(path: string): TilemapAsset {
    return this.load(tilemapType, path);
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

  /** @internal What a save holds in place of an asset's id. */
  savedName(id: number): string {
    const key = this.store.byId[id]?.key ?? "";
    const recipe = this.recipes.get(id);
    return recipe ? key + MADE + JSON.stringify(recipe) : key;
  }

  /** @internal The asset that a save names. */
  restore<T>(type: AssetType<T, never>, saved: string): Asset<unknown> {
    const [name = "", recipe] = saved.split(MADE);
    if (recipe === undefined || this.store.isProvided(type.name, name)) return this.store.restore(type, name);
    const { size, options } = JSON.parse(recipe) as Recipe;
    if (size) return this.renderTarget(name, size, options);
    throw new AssetError(`the image "${name}" comes from assets.pixels, which the game must call before it loads`);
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
      const image = this.store.provide(imageType.name, name, makePicture(width, height, pixels, options));
      this.recipes.set(image.id, pixels ? {} : { size: [width, height], options });
      return image;
    } catch (cause) {
      throw new AssetError(`The image "${name}" cannot be made: ${(cause as Error).message}`, { cause });
    }
  }
}
