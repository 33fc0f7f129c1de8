/** Writes text into a batch. It works in the target's real pixels, so that upright text can sit on them. */
import { GraphicsPipeline } from "../../vk/graphics-pipeline.ts";
import { Sampler } from "../../vk/sampler.ts";
import type { Batch } from "../render2d/batch.ts";
import { premultiply } from "../render2d/color.ts";
import type { Brush } from "../render2d/shape-batch.ts";
import type { Font } from "./font.ts";
import { type Bitmap, GlyphAtlas, PHASES, type Strike, TILE_SIDE, WorldGlyphs } from "./glyph-atlas.ts";
import type { Layout } from "./layout.ts";
import * as shaders from "./shaders/generated/index.ts";
import { alignmentShare, type Setting, wrapInEms } from "./style.ts";

const GLYPH_WORDS = 11;
/** Up to this many pixels to the em, upright text is made at its size to the half pixel. */
const SMALL = 48;
/** Other text is made at the next of four sizes to each doubling, so that a zoom reuses its glyphs. */
const SIZES_PER_OCTAVE = 4;
const MAX_SIZE = 65536;
/** How far past its line's box, in ems, a glyph is assumed to reach at most. */
const OVERHANG = 2;

const sampler = new Sampler();
let pipeline: GraphicsPipeline | undefined;

function glyphPipeline(): GraphicsPipeline {
  pipeline ??= new GraphicsPipeline({
    vertex: shaders.glyphVert,
    fragment: shaders.glyphFrag,
    topology: "triangle-strip",
    blend: "alpha",
    vertexBuffers: [
      {
        per: "instance",
        attributes: { origin: "float32x2", axes: "float32x4", offset: "float32x2", tile: "uint16x4", ink: "unorm8x4" },
      },
    ],
  });
  return pipeline;
}

function atlasOf({ context: { world, game, gpu, frame } }: Batch): GlyphAtlas {
  if (!world.resource(WorldGlyphs)) world.setResource(WorldGlyphs, game.own(new GlyphAtlas(gpu.device)));
  const atlas = world.resource(WorldGlyphs)!;
  atlas.beginFrame(frame.number);
  return atlas;
}

/** Holds one text's values while it is written. */
class TextWriter {
  private batch!: Batch;
  private atlas!: GlyphAtlas;
  private readonly toClip = new Float32Array(4);
  /** From ems to pixels, in gl-matrix's `mat2d` order. */
  private readonly map = new Float64Array(6);
  /** From a bitmap's texels to pixels, without the translation. */
  private readonly axes = new Float32Array(4);
  /** What the target shows, in ems. */
  private left = 0;
  private top = 0;
  private right = 0;
  private bottom = 0;
  /** Whether texels fall on pixels one to one. */
  private snapped = false;
  private size = 0;
  /** The present glyph's origin, in ems. */
  private x = 0;
  private y = 0;

  write(batch: Batch, brush: Brush, font: Font, layout: Layout, setting: Setting): void {
    this.batch = batch;
    if (!this.aim(brush, setting.size)) return;
    this.atlas = atlasOf(batch);
    const fill = premultiply(brush.color, brush.opacity);
    const rim = brush.outline > 0 ? premultiply(brush.outlineColor, brush.opacity) : 0;
    if (rim !== 0) {
      const grow = Math.ceil(Math.min(brush.outline / setting.size, 1) * this.size * 4) / 4;
      // An outline under the letters leaves no seam, but would show through a translucent fill.
      this.writeLines(font, layout, setting, this.atlas.strike(this.size, grow, fill >>> 24 < 255), rim);
    }
    if (fill !== 0) this.writeLines(font, layout, setting, this.atlas.strike(this.size, 0, false), fill);
  }

  /** Works out the map, the bounds and the size of the bitmaps. False if the text has no area. */
  private aim(brush: Brush, size: number): boolean {
    const { map, axes } = this;
    const { view, target, context } = this.batch;
    const { width, height } = target ?? context.screen.viewport;
    const { toScreen } = view;
    const cos = Math.cos(brush.rotation) * size;
    const sin = Math.sin(brush.rotation) * size;
    for (let row = 0; row < 2; row++) {
      const density = row === 0 ? width / view.width : height / view.height;
      const ofX = toScreen[row]! * density;
      const ofY = toScreen[row + 2]! * density;
      map[row] = (ofX * cos + ofY * sin) * brush.scaleX;
      map[row + 2] = (ofY * cos - ofX * sin) * brush.scaleY;
      map[row + 4] = ofX * brush.x + ofY * brush.y + toScreen[row + 4]! * density;
    }
    const a = map[0]!;
    const b = map[1]!;
    const c = map[2]!;
    const d = map[3]!;
    const area = a * d - b * c;
    if (!(Math.abs(area) > 1e-3 && Number.isFinite(area + map[4]! + map[5]!))) return false;
    const toMiddleX = width / 2 - map[4]!;
    const toMiddleY = height / 2 - map[5]!;
    const reachX = (Math.abs(d) * width + Math.abs(c) * height) / Math.abs(2 * area);
    const reachY = (Math.abs(b) * width + Math.abs(a) * height) / Math.abs(2 * area);
    this.left = (d * toMiddleX - c * toMiddleY) / area - reachX;
    this.top = (a * toMiddleY - b * toMiddleX) / area - reachY;
    this.right = this.left + 2 * reachX;
    this.bottom = this.top + 2 * reachY;
    this.toClip[0] = 2 / width;
    this.toClip[1] = 2 / height;

    const seen = Math.sqrt(Math.max(a * a + b * b, c * c + d * d));
    const nearest = Math.round(seen * 2) / 2;
    const upright = a > 0 && Math.abs(b) + Math.abs(c) < 1e-4 && Math.abs(a - d) < a * 0.005;
    this.snapped = upright && seen >= 4 && (seen <= SMALL || (Math.abs(seen - nearest) < 1e-3 && seen <= MAX_SIZE));
    const stepped = 2 ** (Math.ceil(Math.log2(seen) * SIZES_PER_OCTAVE) / SIZES_PER_OCTAVE);
    this.size = this.snapped ? nearest : Math.min(MAX_SIZE, Math.ceil(stepped * 4) / 4);
    for (let i = 0; i < 4; i++) axes[i] = this.snapped ? +(i % 3 === 0) : map[i]! / this.size;
    return true;
  }

  private writeLines(font: Font, { lines, width }: Layout, setting: Setting, strike: Strike, ink: number): void {
    const { map } = this;
    const spacing = setting.lineHeight > 0 ? setting.lineHeight : font.lineHeight;
    const boxWidth = wrapInEms(setting.wrap, setting.size) || width;
    const firstBaseline = spacing * (0.5 - setting.anchorY * lines.length) + font.baseline;
    const margin = (strike.grow + 2) / strike.size;
    for (let index = 0; index < lines.length; index++) {
      const baseline = firstBaseline + index * spacing;
      if (baseline + OVERHANG + margin < this.top || baseline - 1 - OVERHANG - margin > this.bottom) continue;
      const line = lines[index]!;
      const { glyphs, places } = line;
      const indent = (boxWidth - line.width) * alignmentShare(setting.align, line.rightToLeft);
      let start = indent - boxWidth * setting.anchorX;
      // A line that starts on a whole pixel keeps a pixel font crisp, and does not shimmer as it moves.
      if (this.snapped) start = (Math.round(map[0]! * start + map[4]!) - map[4]!) / map[0]!;
      for (let i = 0; i < glyphs.length; i++) {
        const glyph = glyphs[i]!;
        this.x = start + places[i * 2]!;
        this.y = baseline + places[i * 2 + 1]!;
        if (this.x + glyph.right + margin > this.left && this.x + glyph.left - margin < this.right)
          this.writeGlyph(this.atlas.bitmap(strike, glyph), ink);
      }
    }
  }

  private writeGlyph(bitmap: Bitmap, ink: number): void {
    const { batch, map, axes, size, x, y } = this;
    let originX = map[0]! * x + map[2]! * y + map[4]!;
    let originY = map[1]! * x + map[3]! * y + map[5]!;
    let phase = 0;
    if (this.snapped) {
      const steps = size <= SMALL ? Math.round(originX * PHASES) : Math.round(originX) * PHASES;
      phase = steps & (PHASES - 1);
      originX = (steps - phase) / PHASES;
      originY = Math.round(originY);
    }
    const firstColumn = Math.max(0, Math.floor(((this.left - x) * size - bitmap.left - 2) / TILE_SIDE));
    const firstRow = Math.max(0, Math.floor(((this.top - y) * size - bitmap.top - 2) / TILE_SIDE));
    const columns = Math.min(bitmap.columns, ((this.right - x) * size - bitmap.left + 2) / TILE_SIDE);
    const rows = Math.min(bitmap.rows, ((this.bottom - y) * size - bitmap.top + 2) / TILE_SIDE);
    for (let row = firstRow; row < rows; row++) {
      for (let column = firstColumn; column < columns; column++) {
        const tile = this.atlas.tile(bitmap, column, row, phase);
        if (!tile.page) continue;
        batch.use(glyphPipeline(), GLYPH_WORDS, tile.page, sampler);
        batch.setParams(this.toClip, 0);
        batch.reserve(GLYPH_WORDS);
        const { f32, u32, at } = batch;
        f32[at] = originX;
        f32[at + 1] = originY;
        for (let i = 0; i < 4; i++) f32[at + 2 + i] = axes[i]!;
        f32[at + 6] = bitmap.left + column * TILE_SIDE;
        f32[at + 7] = bitmap.top + row * TILE_SIDE;
        u32[at + 8] = tile.x | (tile.y << 16);
        u32[at + 9] = tile.width | (tile.height << 16);
        u32[at + 10] = ink;
        batch.at = at + GLYPH_WORDS;
      }
    }
  }
}

const writer = new TextWriter();

/** Adds text at the brush's place. Nothing is drawn without a font, which is so while it loads. */
export function writeText(batch: Batch, brush: Brush, font: Font | undefined, text: string, setting: Setting): void {
  if (!font || text === "" || !(setting.size > 0)) return;
  writer.write(batch, brush, font, font.layout(text, wrapInEms(setting.wrap, setting.size)), setting);
}
