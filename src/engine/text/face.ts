import { checkFont } from "./check-font.ts";
import { BOX_ADVANCE, type Glyph, GlyphBuilder, missingGlyphBox } from "./glyph.ts";
import { HarfBuzzFont } from "./harfbuzz.ts";

/** One glyph of a shaped run, in ems with +y down. `cluster` is the index of its first character. */
export type ShapedVisitor = (glyph: Glyph, cluster: number, advance: number, x: number, y: number) => void;

/** No real glyph is this many ems from its origin. One that is comes from damage, and is shown as missing. */
const MAX_REACH = 32;
const PROBED_CHARACTERS = "AHOaenox0123";

/** One font file. Its measures are in ems. */
export class Face {
  readonly ascent: number;
  readonly descent: number;
  readonly lineGap: number;
  private readonly font: HarfBuzzFont;
  private readonly box = missingGlyphBox();
  private readonly glyphs = new Map<number, Glyph>([[0, this.box]]);

  constructor(bytes: Uint8Array) {
    checkFont(bytes);
    this.font = new HarfBuzzFont(bytes);
    const { ascent, descent, lineGap, unitsPerEm } = this.font;
    const stated = ascent + descent > 0;
    this.ascent = stated ? ascent / unitsPerEm : 0.9;
    this.descent = stated ? descent / unitsPerEm : 0.3;
    this.lineGap = Math.max(0, lineGap / unitsPerEm);
    this.checkOutlines();
  }

  has(codePoint: number): boolean {
    return this.font.has(codePoint);
  }

  /** Shapes `text` from `start` to `end`, and visits the glyphs from left to right. */
  shape(text: string, start: number, end: number, rightToLeft: boolean, visit: ShapedVisitor): void {
    const { unitsPerEm } = this.font;
    this.font.shape(text, start, end, rightToLeft, (id, cluster, advance, x, y) => {
      if (id === 0) visit(this.box, cluster, BOX_ADVANCE, 0, 0);
      else visit(this.glyph(id), cluster, advance / unitsPerEm, x / unitsPerEm, -y / unitsPerEm);
    });
  }

  private glyph(id: number): Glyph {
    return this.glyphs.get(id) ?? this.glyphs.getOrInsert(id, this.trace(id));
  }

  private trace(id: number): Glyph {
    const builder = new GlyphBuilder();
    this.font.trace(id, (stroke, coordinates) => {
      const points = coordinates.map((value, i) => (i % 2 ? -value : value) / this.font.unitsPerEm);
      if (stroke === "move_to") builder.moveTo(points[0]!, points[1]!);
      else builder.curveTo(points);
    });
    const glyph = builder.build();
    return glyph.curves.every((value) => Math.abs(value) < MAX_REACH) ? glyph : this.box;
  }

  /** A font whose outlines were wiped would otherwise load, and draw nothing. */
  private checkOutlines(): void {
    if (![...PROBED_CHARACTERS].every((character) => this.has(character.charCodeAt(0)))) return;
    let drawn = false;
    this.shape(PROBED_CHARACTERS, 0, PROBED_CHARACTERS.length, false, (glyph) => {
      drawn ||= glyph.curves.length > 0 && glyph !== this.box;
    });
    if (!drawn) throw new Error("it is damaged: its letters have no outlines. Get or export the font again.");
  }
}
