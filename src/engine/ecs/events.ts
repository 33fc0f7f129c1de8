import { announce, checkName } from "./catalog.ts";
import type { Reader } from "./reader.ts";

declare const payloadType: unique symbol;

/** A kind of message that systems send one another. */
export interface EventType<T = void> {
  /** Names it in messages. */
  readonly name: string;
  /** Only carries the type; it does not exist at run time. */
  readonly [payloadType]?: (payload: T) => T;
}

/** Defines a kind of event: `event<{ points: number }>("Scored")`, or `event("Served")` with no payload. */
export function event<T = void>(name: string): EventType<T> {
  checkName("event", name);
  return announce("event", { name });
}

const NOTHING: readonly never[] = Object.freeze([]);

/** How many events of one kind wait for a stage that has stopped running, as the fixed stage does in a pause. */
const BACKLOG = 65_536;

interface Queue {
  readonly payloads: unknown[];
  readonly times: number[];
}

/** One world's events, each dated by one clock. */
export class Events {
  now = 0;
  private readonly bySource = new WeakMap<object, Queue>();
  private readonly filled: Queue[] = [];

  emit(source: object, payload: unknown): void {
    const queue = this.bySource.getOrInsertComputed(source, emptyQueue);
    if (queue.times.length === 0) this.filled.push(queue);
    queue.payloads.push(payload);
    queue.times.push(++this.now);
  }

  read(source: object, reader: Reader): readonly unknown[] {
    const queue = this.bySource.get(source);
    if (queue === undefined || queue.times.length === 0) return NOTHING;
    const first = firstAfter(queue, Math.max(reader.look(queue, this.now).from, reader.horizon));
    return first === queue.times.length ? NOTHING : queue.payloads.slice(first);
  }

  /** Makes two sources one kind of event. */
  share(source: object, other: object): void {
    this.bySource.set(other, this.bySource.getOrInsertComputed(source, emptyQueue));
  }

  /** Forgets events up to `seenByAll`, and the oldest up to `seenByRunning` where they pile up. */
  forget(seenByAll: number, seenByRunning: number): void {
    const { filled } = this;
    for (let i = filled.length - 1; i >= 0; i--) {
      const queue = filled[i]!;
      let count = firstAfter(queue, seenByAll);
      if (queue.times.length > 2 * BACKLOG) {
        count = Math.max(count, Math.min(firstAfter(queue, seenByRunning), queue.times.length - BACKLOG));
      }
      if (count === 0) continue;
      queue.payloads.copyWithin(0, count).length -= count;
      queue.times.copyWithin(0, count).length -= count;
      if (queue.times.length > 0) continue;
      filled[i] = filled.at(-1)!;
      filled.pop();
    }
  }
}

function emptyQueue(): Queue {
  return { payloads: [], times: [] };
}

function firstAfter({ times }: Queue, time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle]! > time) high = middle;
    else low = middle + 1;
  }
  return low;
}
