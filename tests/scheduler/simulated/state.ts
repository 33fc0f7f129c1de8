/** What all parts of the simulated driver share: its objects, its dice, and what the program has been shown. */
import { type Pointer, read } from "bun:ffi";
import { Random } from "../../../src/engine/time/index.ts";
import { NativeArena } from "../../../src/vk/index.ts";
import { foreignMemory, sizeOf } from "../../../src/vk/native.ts";
import type { Hardware } from "./hardware.ts";

/** A pointer parameter: an address, or a typed array that the FFI would pass as one. */
export type Address = number | ArrayBufferView;
export type Functions = Record<string, (...parameters: never[]) => unknown>;

/** The program broke a rule of the specification. */
export class Violation extends Error {
  override readonly name = "Violation";
}

export class SimObject {
  handle: bigint | number = 0n;
  name = "";
  destroyed = false;
  /** The last submit that refers to it. */
  lastUse = 0;

  constructor(readonly kind: string) {}

  toString(): string {
    return this.name ? `${this.kind} "${this.name}"` : this.kind;
  }
}

export function viewAt(address: Address, bytes: number): DataView {
  if (typeof address === "number") return new DataView(foreignMemory(address, bytes));
  return new DataView(address.buffer, address.byteOffset, bytes);
}

export function handleAt(address: Address, index = 0): bigint {
  return typeof address === "number" ? read.u64(address as Pointer, 8 * index) : (address as BigUint64Array)[index]!;
}

const encoder = new NativeArena();

export function put(address: Address, kind: string, value: unknown): void {
  encoder.write(viewAt(address, sizeOf(kind)), 0, kind, value);
}

/** Answers a count-then-fill enumeration. */
export function putAll(count: Address, items: number | null, kind: string, values: readonly unknown[]): void {
  put(count, "u32", values.length);
  if (items) for (const [index, value] of values.entries()) put(items + index * sizeOf(kind), kind, value);
}

export class State {
  readonly random: Random;
  readonly objects = new Map<bigint | number, SimObject>();
  /** Kept as well as thrown, since the program may catch what is thrown. */
  readonly violations: string[] = [];
  /**
   * The last submit and present that the program can know to be finished. Rules are checked against these rather than
   * against what has happened to finish, so a missing wait is found without the luck of losing the race.
   */
  provenSubmit = 0;
  provenPresent = 0;
  lost = false;
  private made = 0;

  constructor(
    seed: number,
    readonly hardware: Hardware,
  ) {
    this.random = new Random(seed);
  }

  fail(message: string): never {
    this.violations.push(message);
    throw new Violation(message);
  }

  /** Non-dispatchable handles lie beyond 2^53, where a trip through `Number` would corrupt them. */
  add<T extends SimObject>(object: T, out?: Address, dispatchable = false): T {
    object.handle = dispatchable ? ++this.made : 0xfedc_0000_0000_0000n + BigInt(++this.made);
    this.objects.set(object.handle, object);
    if (out) put(out, "u64", object.handle);
    return object;
  }

  get<T extends SimObject = SimObject>(kind: string, handle: bigint | number): T {
    const object = this.objects.get(handle);
    if (object?.kind !== kind) this.fail(`A ${kind} was used that is destroyed or never existed.`);
    return object as T;
  }

  all<T extends SimObject>(kind: string): T[] {
    return [...this.objects.values()].filter((object) => object.kind === kind) as T[];
  }

  requireIdle(object: SimObject, verb: string): void {
    if (object.lastUse > this.provenSubmit && !this.lost) this.fail(`${object} was ${verb} while a submit may use it.`);
  }

  remove(object: SimObject): void {
    this.requireIdle(object, "destroyed");
    object.destroyed = true;
    this.objects.delete(object.handle);
  }
}
