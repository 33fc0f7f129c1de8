/** All that a `Random` remembers, as plain data. */
export type RandomState = readonly [number, number, number, number];

const TWO_TO_32 = 2 ** 32;
const TWO_TO_53 = 2 ** 53;
/** Rounds that are thrown away, after which neighbouring seeds have nothing in common. */
const WARM_UP = 16;

/**
 * Random numbers that a seed decides, the same on every machine. Not for secrets.
 * The generator is sfc32: 128 bits of state, of which a 32-bit counter rules out short cycles.
 */
export class Random {
  /** The seed that this generator started from. */
  readonly seed: number;
  readonly #words = new Uint32Array(4);

  /** With no seed, it picks one. */
  constructor(seed: number = Math.floor(Math.random() * TWO_TO_32)) {
    if (!Number.isSafeInteger(seed)) throw new RangeError(`A seed must be a whole number within ±2^53, not ${seed}.`);
    this.seed = seed;
    this.#words.set([0, seed, Math.floor(seed / TWO_TO_32), 1]);
    for (let round = 0; round < WARM_UP; round++) this.#word();
  }

  /** A copy of the state. Set it to go on from that point again. */
  get state(): RandomState {
    return [this.#words[0]!, this.#words[1]!, this.#words[2]!, this.#words[3]!];
  }

  set state(state: RandomState) {
    if (!Array.isArray(state) || state.length !== 4 || !state.every((word) => word === word >>> 0)) {
      throw new RangeError(`${JSON.stringify(state)} is not a random state. Use a value read from random.state.`);
    }
    this.#words.set(state);
  }

  /** A number from 0 up to, but not including, 1. */
  next(): number {
    return ((this.#word() >>> 11) * TWO_TO_32 + this.#word()) / TWO_TO_53;
  }

  /** A number between `min` and `max`. */
  range(min: number, max: number): number {
    return min + (max - min) * this.next();
  }

  /** A whole number from `min` to `max`, both included. */
  int(min: number, max: number): number {
    if (!Number.isSafeInteger(min) || !Number.isSafeInteger(max) || min > max) {
      throw new RangeError(`random.int needs two whole numbers, the lower first, not ${min} and ${max}.`);
    }
    return min + Math.floor((max - min + 1) * this.next());
  }

  /** True with the given probability, from 0 to 1. */
  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** One of the items. */
  pick<Item>(items: ArrayLike<Item>): Item {
    if (items.length === 0) throw new RangeError("random.pick needs at least one item, but the list is empty.");
    return items[this.int(0, items.length - 1)]!;
  }

  /** Puts the items in a random order, in place, and returns them. */
  shuffle<Item>(items: Item[]): Item[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.int(0, last);
      const item = items[last]!;
      items[last] = items[other]!;
      items[other] = item;
    }
    return items;
  }

  /** A new generator seeded from this one. Give effects their own, so that they do not change the game's draws. */
  fork(): Random {
    return new Random(this.next() * TWO_TO_53);
  }

  #word(): number {
    const words = this.#words;
    const b = words[1]!;
    const c = words[2]!;
    const result = (words[0]! + b + words[3]!) >>> 0;
    words[0] = b ^ (b >>> 9);
    words[1] = c + (c << 3);
    words[2] = ((c << 21) | (c >>> 11)) + result;
    words[3] = words[3]! + 1;
    return result;
  }
}
