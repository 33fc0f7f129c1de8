/** The columns that hold a transform's values around the last fixed step. */
import type { AnyComponent, Chunk } from "../ecs/index.ts";
import type { Blend } from "./blend.ts";

/** One field of a transform. Its history is in the fields `NAMEBefore` and `NAMEAfter`. */
export interface Channel<Name extends string> {
  readonly now: Name;
  readonly before: string;
  readonly after: string;
  /** Numbers in a row. */
  readonly size: number;
  readonly blend: Blend;
  /** Set where the history is a `lazyF32`, to its default. A transform's first channel is never lazy. */
  readonly rest: number | undefined;
}

export function channel<Name extends string>(transform: AnyComponent, now: Name, blend: Blend): Channel<Name> {
  const [before, after] = [`${now}Before`, `${now}After`];
  const { size, lazy, initial } = transform.schema[before]!.spec;
  return { now, before, after, size, blend, rest: lazy ? (initial as number) : undefined };
}

export type History = Readonly<Record<string, Float32Array>>;

/** Whether a channel has taken no memory in this chunk, as all of its history is at rest. */
export function isAsleep(history: History, { before, after, rest }: Channel<string>): boolean {
  return rest !== undefined && history[before]!.length + history[after]!.length === 0;
}

/** Makes sure that both halves of a channel's history have their columns. */
export function wake(
  chunk: Chunk,
  transform: AnyComponent,
  history: History,
  { before, after }: Channel<string>,
): void {
  if (history[before]!.length === 0) chunk.wake(transform, before);
  if (history[after]!.length === 0) chunk.wake(transform, after);
}

/** A lazy history starts at rest and not as NaN, so it learns from the first channel's which rows have no past. */
export function forgetNewRows(before: Float32Array, firstBefore: Float32Array, count: number): void {
  for (let row = 0; row < count; row++) if (Number.isNaN(firstBefore[row])) before[row] = Number.NaN;
}
