/** Things to draw that are not entities. They are pooled, so a call in every frame allocates nothing. */
import type { Batch } from "./batch.ts";
import { LAYER_BIAS } from "./draw-order.ts";
import { RadixSorter } from "./radix-sort.ts";
import { Brush } from "./shape-batch.ts";

/** Over all entities, unless a call says otherwise. */
export const TOP_LAYER = 32767;

export class Mark extends Brush {
  paint!: (batch: Batch, mark: Mark) => void;
  layer = 0;
  /** Whatever numbers its `paint` needs. The array may be longer than `length`. */
  readonly numbers: number[] = [0.5];
  length = 0;
  /** Whatever else it needs. */
  subject: unknown;
  detail: unknown;
}

export class MarkList {
  readonly marks: Mark[] = [];
  count = 0;

  add(paint: Mark["paint"], layer: number): Mark {
    this.marks[this.count] ??= new Mark();
    const mark = this.marks[this.count++]!;
    mark.paint = paint;
    mark.layer = Math.max(-LAYER_BIAS, Math.min(TOP_LAYER, Math.round(layer)));
    return mark;
  }
}

/** The marks of one space, by who made them: each stage's last until that stage runs again. */
export class Marks {
  readonly engine = new MarkList();
  readonly fixed = new MarkList();
  readonly frame = new MarkList();
  current = this.frame;
  private readonly merged: Mark[] = [];
  private readonly sorter = new RadixSorter();
  private keys = new Uint32Array(0);

  get count(): number {
    return this.engine.count + this.fixed.count + this.frame.count;
  }

  /** Empties a list and sends the following calls to it. */
  begin(list: MarkList): void {
    list.count = 0;
    this.current = list;
  }

  /** Orders them by layer, for `at`. */
  sort(): void {
    const { count } = this;
    if (this.keys.length < count) this.keys = new Uint32Array(count * 2);
    this.merge(this.frame, this.merge(this.fixed, this.merge(this.engine, 0)));
    this.sorter.reset(count);
    this.sorter.sortBy(this.keys);
  }

  at(position: number): Mark {
    return this.merged[this.sorter.order[position]!]!;
  }

  private merge({ marks, count }: MarkList, first: number): number {
    for (let i = 0; i < count; i++) {
      this.merged[first + i] = marks[i]!;
      this.keys[first + i] = marks[i]!.layer + LAYER_BIAS;
    }
    return first + count;
  }
}
