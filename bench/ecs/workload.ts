/** A world that is set up, and the work to time on it. */
export interface Work {
  /** Run in order, they are one unit of work. */
  steps: (() => void)[];
  /** Sums of the components' values, which every library has to agree on after each step. */
  sums(): number[];
}

/** One library's workloads by name. `count` is 1,000 except where scaling is measured. */
export type Workloads = Record<string, (count: number) => Work>;

/** The simple case's four kinds of entity, as indices of the components A to E. Each starts as its index plus 1. */
export const SIMPLE_SHAPES = [
  [0, 1],
  [0, 1, 2],
  [0, 1, 2, 3],
  [0, 1, 2, 4],
];

export const FRAG_KINDS = 26;
export const FRAG_EACH = 100;

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function sum<T>(items: ArrayLike<T>, valueOfItem: (item: T) => number): number {
  return Array.from(items, valueOfItem).reduce((total, value) => total + value, 0);
}

/** The loops of the libraries that keep values in arrays indexed by entity. */
export function double(values: Float32Array, entities: ArrayLike<number>): void {
  for (let i = 0, count = entities.length; i < count; i++) values[entities[i]!]! *= 2;
}

export function swap(first: Float32Array, second: Float32Array, entities: ArrayLike<number>): void {
  for (let i = 0, count = entities.length; i < count; i++) {
    const entity = entities[i]!;
    const kept = first[entity]!;
    first[entity] = second[entity]!;
    second[entity] = kept;
  }
}
