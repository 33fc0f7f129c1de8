import { Column } from "./column.ts";
import type { NamedField } from "./component.ts";

/** A column of floats that takes no memory, and has empty `data`, until one of its rows differs from the default. */
export class LazyColumn extends Column {
  declare data: Float32Array;
  private awake = false;
  private capacity = 0;
  private readonly initial: number;

  constructor(
    field: NamedField,
    /** Where the column's array is handed out by name. */
    private readonly arrays: Record<string, Column["data"]>,
  ) {
    super(field);
    this.initial = field.initial as number;
  }

  /** Gives every row its memory, for good. */
  wake(): void {
    if (this.awake) return;
    this.awake = true;
    super.resize(this.capacity);
    this.arrays[this.field.name] = this.data.fill(this.initial);
  }

  read(row: number): number {
    return this.awake ? this.data[row]! : this.initial;
  }

  write(row: number, value: number): void {
    if (value !== this.initial) this.wake();
    if (this.awake) this.data[row] = value;
  }

  override resize(capacity: number): void {
    this.capacity = capacity;
    if (this.awake) super.resize(capacity);
  }

  override copyRow(to: number, source: LazyColumn, from: number): void {
    this.write(to, source.read(from));
  }

  override copyRows(to: number, source: LazyColumn, count: number): void {
    if (this.awake || source.awake) for (let row = 0; row < count; row++) this.write(to + row, source.read(row));
  }

  override gather(to: number, source: LazyColumn, rows: Int32Array, count: number): void {
    if (this.awake || source.awake) for (let i = 0; i < count; i++) this.write(to + i, source.read(rows[i]!));
  }

  override scatter(rows: Int32Array, source: LazyColumn, first: number, end: number): void {
    if (this.awake || source.awake) for (let i = first; i < end; i++) this.write(rows[i]!, source.read(i));
  }

  override repeat(first: number, end: number): void {
    if (this.awake) super.repeat(first, end);
  }
}
