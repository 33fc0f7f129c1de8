import type { NamedField } from "./component.ts";
import type { NumberArray } from "./field.ts";

const NO_BYTES = new Uint8Array(new ArrayBuffer(0));
const NO_WORDS = new Int32Array(NO_BYTES.buffer);

/**
 * One field of every row of a table. Rows are copied as raw words or bytes, so that the copying code meets the same
 * array types whatever the field is, and stays fast in a process with many kinds of field.
 */
export class Column {
  data: NumberArray | unknown[];
  private words = NO_WORDS;
  private bytes = NO_BYTES;
  private readonly objects: unknown[] = [];
  /** Made on first use, so that reading a vector allocates once and not every frame. */
  private vectors: (Float32Array | undefined)[] = [];
  /** Bytes per row; 0 for a column of objects. */
  private readonly stride: number;

  constructor(readonly field: NamedField) {
    this.stride = (field.array?.BYTES_PER_ELEMENT ?? 0) * field.size;
    this.data = field.array ? new field.array(NO_BYTES.buffer) : this.objects;
  }

  /** Makes room for `capacity` rows. Every numeric column's memory comes from here. */
  resize(capacity: number): void {
    if (this.field.array === undefined) {
      while (this.objects.length < capacity) this.objects.push(undefined);
      this.objects.length = capacity;
      return;
    }
    const buffer = new ArrayBuffer(Math.ceil((capacity * this.stride) / 8) * 8);
    const bytes = new Uint8Array(buffer);
    bytes.set(this.bytes.subarray(0, bytes.length));
    this.bytes = bytes;
    this.words = new Int32Array(buffer);
    this.data = new this.field.array(buffer);
    this.vectors = [];
  }

  vector(row: number): Float32Array {
    const { vectors, field } = this;
    while (vectors.length <= row) vectors.push(undefined);
    vectors[row] ??= (this.data as Float32Array).subarray(row * field.size, (row + 1) * field.size);
    return vectors[row];
  }

  copyRow(to: number, source: Column, from: number): void {
    if (this.stride === 4) this.words[to] = source.words[from]!;
    else this.copyOddRow(to, source, from);
  }

  private copyOddRow(to: number, source: Column, from: number): void {
    const { stride } = this;
    if (stride === 0) this.objects[to] = source.objects[from];
    else if (stride < 4)
      for (let i = 0; i < stride; i++) this.bytes[to * stride + i] = source.bytes[from * stride + i]!;
    else for (let i = 0, n = stride >> 2; i < n; i++) this.words[to * n + i] = source.words[from * n + i]!;
  }

  /** Copies the first `count` rows of `source` to the rows from `to` on. */
  copyRows(to: number, source: Column, count: number): void {
    const { stride } = this;
    if (stride === 0 || count < 16) for (let row = 0; row < count; row++) this.copyRow(to + row, source, row);
    else this.bytes.set(source.bytes.subarray(0, count * stride), to * stride);
  }

  /** Copies the first `count` of the listed rows of `source` to the rows from `to` on. */
  gather(to: number, source: Column, rows: Int32Array, count: number): void {
    const { words } = this;
    const from = source.words;
    if (this.stride === 4) for (let i = 0; i < count; i++) words[to + i] = from[rows[i]!]!;
    else for (let i = 0; i < count; i++) this.copyOddRow(to + i, source, rows[i]!);
  }

  /** Copies each row `i` of `source`, from `first` up to `end`, to row `rows[i]`. */
  scatter(rows: Int32Array, source: Column, first: number, end: number): void {
    const { words } = this;
    const from = source.words;
    if (this.stride === 4) for (let i = first; i < end; i++) words[rows[i]!] = from[i]!;
    else for (let i = first; i < end; i++) this.copyOddRow(rows[i]!, source, i);
  }

  /** Gives the rows after `first`, up to `end`, the value of row `first`. */
  repeat(first: number, end: number): void {
    if (this.stride === 4) this.words.fill(this.words[first]!, first, end);
    else for (let row = first + 1; row < end; row++) this.copyOddRow(row, this, first);
  }

  equalsRow(row: number, other: Column, otherRow: number): boolean {
    const { stride } = this;
    if (stride === 4) return this.words[row] === other.words[otherRow];
    if (stride === 0) return Object.is(this.objects[row], other.objects[otherRow]);
    for (let i = 0; i < stride; i++)
      if (this.bytes[row * stride + i] !== other.bytes[otherRow * stride + i]) return false;
    return true;
  }

  /** Lets go of the objects in unused rows. */
  release(start: number, end: number): void {
    if (this.stride === 0) this.objects.fill(undefined, start, end);
  }
}
