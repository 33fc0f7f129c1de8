const BITS = 11;
const BUCKETS = 1 << BITS;
const MASK = BUCKETS - 1;
/** Below this, clearing the buckets costs more than the sort. */
const FEW = 48;

/** A stable sort of indices in linear time, which allocates only when it grows. Sort by the least important key first. */
export class RadixSorter {
  /** The indices in their present order. */
  order = new Uint32Array(0);
  private spare = new Uint32Array(0);
  private readonly starts = new Uint32Array(BUCKETS);
  private count = 0;

  /** Starts with the indices 0 to `count - 1`. */
  reset(count: number): void {
    if (this.order.length < count) {
      this.order = new Uint32Array(Math.ceil(count * 1.25));
      this.spare = new Uint32Array(0);
    }
    this.count = count;
    for (let i = 0; i < count; i++) this.order[i] = i;
  }

  /** `keys` is indexed by the original index. */
  sortBy(keys: Uint32Array): void {
    const { order, count } = this;
    let differing = 0;
    let sorted = true;
    for (let i = 1, previous = keys[order[0]!]!; i < count; i++) {
      const key = keys[order[i]!]!;
      differing |= key ^ previous;
      if (key < previous) sorted = false;
      previous = key;
    }
    if (sorted) return;
    if (count < FEW) this.insertionSort(keys);
    else for (let shift = 0; shift < 32; shift += BITS) if ((differing >>> shift) & MASK) this.distribute(keys, shift);
  }

  private insertionSort(keys: Uint32Array): void {
    const { order, count } = this;
    for (let i = 1; i < count; i++) {
      const index = order[i]!;
      let at = i;
      for (; at > 0 && keys[order[at - 1]!]! > keys[index]!; at--) order[at] = order[at - 1]!;
      order[at] = index;
    }
  }

  private distribute(keys: Uint32Array, shift: number): void {
    if (this.spare.length < this.order.length) this.spare = new Uint32Array(this.order.length);
    const { order, spare, starts, count } = this;
    starts.fill(0);
    for (let i = 0; i < count; i++) starts[(keys[i]! >>> shift) & MASK]!++;
    for (let bucket = 0, start = 0; bucket < BUCKETS; bucket++) {
      const size = starts[bucket]!;
      starts[bucket] = start;
      start += size;
    }
    for (let i = 0; i < count; i++) spare[starts[(keys[order[i]!]! >>> shift) & MASK]!++] = order[i]!;
    this.order = spare;
    this.spare = order;
  }
}
