import type { Asset, AssetType } from "../assets/asset.ts";
import type { Face, Layout } from "./layout.ts";

/** Options of a font asset. */
export interface FontOptions {
  /** Font files to try, in turn, for the characters that this one lacks. Paths are relative to this font's file. */
  fallbacks?: readonly string[] | undefined;
}

/** One generation of a font's layouts holds this many characters. Each layout also counts for `LAYOUT_COST`. */
const GENERATION_COST = 1 << 19;
const LAYOUT_COST = 32;

/** Loaded on first use, and synchronously, so that no frame depends on how long that takes. */
function typesetter(): typeof import("./layout.ts") {
  return require("./layout.ts");
}

/** Layouts by wrap width, then by text. */
type Layouts = Map<number, Map<string, Layout>>;

/** A loaded font. */
export class Font {
  /** @internal The line height that its designer chose, as a multiple of the size. */
  readonly lineHeight: number;
  /** @internal From the middle of a line down to its baseline, in ems. */
  readonly baseline: number;
  /** What goes unused for a whole generation is forgotten, so text that always changes takes bounded memory. */
  private recent: Layouts = new Map();
  private older: Layouts = new Map();
  private cost = 0;

  /** @internal */
  constructor(private readonly faces: readonly Face[]) {
    const { ascent, descent, lineGap } = faces[0]!;
    this.lineHeight = ascent + descent + lineGap;
    this.baseline = (ascent - descent) / 2;
  }

  /** @internal `wrap` is in ems, or 0 for none. */
  layout(text: string, wrap: number): Layout {
    let layout = this.recent.get(wrap)?.get(text);
    if (layout) return layout;
    const written = String(text);
    layout = this.older.get(wrap)?.get(text) ?? typesetter().layOut(written, this.faces, wrap);
    if (this.cost > GENERATION_COST) {
      this.older = this.recent;
      this.recent = new Map();
      this.cost = 0;
    }
    this.cost += written.length + LAYOUT_COST;
    this.recent.getOrInsertComputed(wrap, () => new Map()).set(text, layout);
    return layout;
  }
}

/** A handle to a font, from `assets.font`. */
export type FontAsset = Asset<Font>;

/** TTF and OTF files, for `assets.load` and `assetField`. */
export const fontType: AssetType<Font, FontOptions> = {
  name: "font",
  async load(file, options) {
    const { Face } = typesetter();
    const faces = [new Face(file.bytes)];
    for (const path of options?.fallbacks ?? []) {
      const { bytes } = await file.sibling(path);
      try {
        faces.push(new Face(bytes));
      } catch (cause) {
        throw new Error(`of its fallback "${path}", ${(cause as Error).message}`, { cause });
      }
    }
    return new Font(faces);
  },
};

/** Apps share it, since all that changes in it is a cache. */
let builtIn: Font | undefined;

/** The default font where there is no handle, and undefined while a handle's font is not loaded. */
export function fontOf(asset: FontAsset | undefined): Font | undefined {
  if (asset) return asset.content;
  builtIn ??= new Font([typesetter().defaultFace()]);
  return builtIn;
}
