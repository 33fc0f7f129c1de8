/** The samples that a voice reads. */
import type { Channels, Reader, Track } from "./formats/track.ts";
import type { Sound } from "./sound.ts";

/** Sample `n`, counted on through every pass of a loop, is at `n` modulo the length of the channels. */
export interface Source {
  readonly rate: number;
  readonly channels: Channels;
  /** Where it falls silent: infinite for a loop. */
  readonly end: number;
  /** Makes samples readable, from `from` up to `to` or as far as there is room. Returns how far that is. */
  prepare(from: number, to: number): number;
}

/** A sound, all of which is there. */
export function soundSource({ rate, channels }: Sound, loop: boolean): Source {
  return { rate, channels, end: loop ? Number.POSITIVE_INFINITY : channels[0].length, prepare: (_, to) => to };
}

const RING_SECONDS = 4;
/** No reader gives more at once. */
const LARGEST_PIECE = 2 ** 17;

/** Music, decoded just ahead of the voice into a ring. */
export function musicSource({ rate, frames }: Track, read: Reader, loop: boolean): Source {
  const room = rate * RING_SECONDS;
  const size = room + LARGEST_PIECE;
  const channels: Channels = [new Float32Array(size), new Float32Array(size)];
  const end = loop ? Number.POSITIVE_INFINITY : frames;
  let decoded = 0;
  const prepare = (from: number, to: number): number => {
    const reach = Math.min(to, from + room);
    while (decoded < Math.min(reach, end)) {
      const [left, right] = read();
      for (let i = 0; i < left.length; i++, decoded++) {
        channels[0][decoded % size] = left[i]!;
        channels[1][decoded % size] = right[i]!;
      }
    }
    return reach;
  };
  return { rate, channels, end, prepare };
}
