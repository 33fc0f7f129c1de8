/**
 * HarfBuzz's C interface, from the WebAssembly in `harfbuzzjs`. That package's own wrapper starts asynchronously,
 * which would be too late for the first frame that has text.
 */
/// <reference path="./files.d.ts" />
import { readFileSync } from "node:fs";
import wasmPath from "harfbuzzjs/dist/harfbuzz.wasm" with { type: "file" };

type CFunction =
  | "malloc"
  | "free"
  | "__wasm_call_ctors"
  | "hb_blob_create"
  | "hb_face_create"
  | "hb_face_get_upem"
  | "hb_shape"
  | `hb_font_${"create" | "get_h_extents" | "get_nominal_glyph" | "draw_glyph"}`
  | `hb_buffer_${"create" | "clear_contents" | "add_utf16" | "set_direction" | "guess_segment_properties"}`
  | `hb_buffer_get_${"length" | "glyph_infos" | "glyph_positions"}`
  | "hb_draw_funcs_create"
  | `hb_draw_funcs_set_${(typeof PEN_STROKES)[number]["name"]}_func`;

type Exports = Record<CFunction, (...values: number[]) => number> & {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
};

const PEN_STROKES = [
  { name: "move_to", coordinates: 2 },
  { name: "line_to", coordinates: 2 },
  { name: "quadratic_to", coordinates: 4 },
  { name: "cubic_to", coordinates: 6 },
] as const;

/** Is given each stroke of an outline: its kind, and its control points and end as x and y in turn. */
export type Pen = (stroke: (typeof PEN_STROKES)[number]["name"], coordinates: number[]) => void;

/** One glyph of a shaped run, in font units with +y up. `cluster` is the index of its first character. */
export type GlyphVisitor = (id: number, cluster: number, advance: number, offsetX: number, offsetY: number) => void;

const PAGE_BYTES = 65536;
const MEMORY_MODE_WRITABLE = 2;
const DIRECTION = { leftToRight: 4, rightToLeft: 5 };
/** The size of both `hb_glyph_info_t` and `hb_glyph_position_t`. */
const GLYPH_WORDS = 5;
const FONT_EXTENTS_BYTES = 48;

let compiled: WebAssembly.Module | undefined;

/** A table takes only WebAssembly functions, so a callback is passed through a module that exports its one import. */
function drawCallback(coordinates: number, callback: (...values: number[]) => void): unknown {
  const [i32, f32, name] = [0x7f, 0x7d, [1, "f".charCodeAt(0)]];
  const parameters = [i32, i32, i32, ...Array<number>(coordinates).fill(f32), i32];
  const section = (id: number, entry: number[]): number[] => [id, entry.length + 1, 1, ...entry];
  const bytes = Uint8Array.from([
    ...Buffer.from("\0asm\x01\0\0\0"),
    ...section(1, [0x60, parameters.length, ...parameters, 0]),
    ...section(2, [...name, ...name, 0, 0]),
    ...section(7, [...name, 0, 0]),
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { f: { f: callback } }).exports.f;
}

function instantiate(): Exports {
  compiled ??= new WebAssembly.Module(readFileSync(wasmPath));
  const abort = (): never => {
    throw new Error("HarfBuzz gave up on this font. Try another copy of it.");
  };
  const grow = (bytes: number): number => {
    hb.memory.grow(Math.ceil(((bytes >>> 0) - hb.memory.buffer.byteLength) / PAGE_BYTES) + 4);
    return 1;
  };
  const hb = new WebAssembly.Instance(compiled, {
    wasi_snapshot_preview1: { proc_exit: abort },
    env: {
      emscripten_resize_heap: grow,
      _abort_js: abort,
      _setitimer_js: abort,
      _emscripten_runtime_keepalive_clear: abort,
    },
  }).exports as unknown as Exports;
  hb.__wasm_call_ctors();
  return hb;
}

/** One font file, in an instance of its own, so that the garbage collector frees both together. */
export class HarfBuzzFont {
  readonly unitsPerEm: number;
  /** In font units: above the baseline, below it, and between lines. */
  readonly ascent: number;
  readonly descent: number;
  readonly lineGap: number;
  private readonly hb = instantiate();
  private readonly font: number;
  private readonly buffer: number;
  private readonly result: number;
  private readonly drawFuncs: number;
  private pen!: Pen;

  constructor(bytes: Uint8Array) {
    const { hb } = this;
    const data = hb.malloc(bytes.length);
    new Uint8Array(hb.memory.buffer).set(bytes, data);
    const face = hb.hb_face_create(hb.hb_blob_create(data, bytes.length, MEMORY_MODE_WRITABLE, 0, 0), 0);
    this.unitsPerEm = hb.hb_face_get_upem(face);
    this.font = hb.hb_font_create(face);
    this.buffer = hb.hb_buffer_create();
    this.result = hb.malloc(FONT_EXTENTS_BYTES);
    hb.hb_font_get_h_extents(this.font, this.result);
    const extents = new Int32Array(hb.memory.buffer, this.result, 3);
    [this.ascent, this.descent, this.lineGap] = [extents[0]!, -extents[1]!, extents[2]!];
    this.drawFuncs = hb.hb_draw_funcs_create();
    for (const { name, coordinates } of PEN_STROKES) {
      const slot = hb.__indirect_function_table.grow(1);
      hb.__indirect_function_table.set(
        slot,
        drawCallback(coordinates, (...values) => this.pen(name, values.slice(3, -1))),
      );
      hb[`hb_draw_funcs_set_${name}_func`](this.drawFuncs, slot, 0, 0);
    }
  }

  has(codePoint: number): boolean {
    return this.hb.hb_font_get_nominal_glyph(this.font, codePoint, this.result) !== 0;
  }

  /** Shapes `text` from `start` to `end`, and visits the glyphs from left to right. */
  shape(text: string, start: number, end: number, rightToLeft: boolean, visit: GlyphVisitor): void {
    const { hb, buffer } = this;
    // Joining looks a few characters past each end of the run.
    const first = Math.max(0, start - 10);
    const around = text.slice(first, end + 10);
    const units = hb.malloc(around.length * 2);
    Buffer.from(hb.memory.buffer, units, around.length * 2).write(around, "utf16le");
    hb.hb_buffer_clear_contents(buffer);
    hb.hb_buffer_add_utf16(buffer, units, around.length, start - first, end - start);
    hb.free(units);
    hb.hb_buffer_set_direction(buffer, rightToLeft ? DIRECTION.rightToLeft : DIRECTION.leftToRight);
    hb.hb_buffer_guess_segment_properties(buffer);
    hb.hb_shape(this.font, buffer, 0, 0);
    const words = hb.hb_buffer_get_length(buffer) * GLYPH_WORDS;
    // Copied, since a visitor that asks for an outline can make the memory grow.
    const copy = (address: number): Int32Array => new Int32Array(hb.memory.buffer, address, words).slice();
    const infos = copy(hb.hb_buffer_get_glyph_infos(buffer, 0));
    const places = copy(hb.hb_buffer_get_glyph_positions(buffer, 0));
    for (let at = 0; at < words; at += GLYPH_WORDS)
      visit(infos[at]!, first + infos[at + 2]!, places[at]!, places[at + 2]!, places[at + 3]!);
  }

  trace(glyph: number, pen: Pen): void {
    this.pen = pen;
    this.hb.hb_font_draw_glyph(this.font, glyph, this.drawFuncs, 0);
  }
}
