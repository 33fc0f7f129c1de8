import { readFileSync, statSync } from "node:fs";
import { type EventKind, InputEvents } from "../input/events.ts";
import {
  ANY,
  checksum,
  describeFileError,
  EVENT_LAYOUTS,
  type EventLayout,
  MAGIC,
  PREAMBLE_SIZE,
  RECORD_HEADER_SIZE,
  ReplayError,
  VERSION,
} from "./format.ts";

/** Days of play. A larger file is refused before it is read into memory. */
const MAX_FILE_SIZE = 2 ** 30;
const FIRST_FRAME = PREAMBLE_SIZE + RECORD_HEADER_SIZE + 8;
const CUT_SHORT = -1;

/** A recording, checked from end to end when it is opened, then read a frame at a time. */
export class Replay {
  /** The seed of the recorded run. */
  readonly seed: number;
  /** How many frames it holds: at least one. */
  readonly frameCount: number;
  /** False if the recording stopped without a clean exit. It plays as far as it was written. */
  readonly complete: boolean;
  /** The present frame's input. */
  readonly events = new InputEvents();

  readonly #path: string;
  readonly #bytes: Buffer;
  #offset = FIRST_FRAME;
  #frame = 0;
  #delta = 0;

  /** Reads the file. Throws a `ReplayError` if it is missing, damaged, or from a newer Framewheel. */
  constructor(path: string) {
    this.#path = path;
    this.#bytes = this.#readFile();
    this.#checkPreamble();

    const seedSize = this.#checkRecord(PREAMBLE_SIZE);
    if (seedSize === CUT_SHORT) throw this.#empty();
    this.seed = seedSize === 8 ? this.#bytes.readDoubleLE(FIRST_FRAME - 8) : Number.NaN;
    if (!Number.isSafeInteger(this.seed)) throw this.#damaged(PREAMBLE_SIZE);

    let size = this.#checkRecord(this.#offset);
    for (; size > 0; size = this.#checkRecord(this.#offset)) this.#readFrame();
    this.complete = size === 0;
    const end = this.#offset + RECORD_HEADER_SIZE;
    if (this.complete && end < this.#bytes.length) throw this.#damaged(end);
    if (this.#frame === 0) throw this.#empty();

    this.frameCount = this.#frame;
    this.#offset = FIRST_FRAME;
    this.#frame = 0;
    this.#delta = 0;
    this.events.length = 0;
  }

  /** The present frame's real delta, in seconds. */
  get delta(): number {
    return this.#delta;
  }

  /** Moves to the next frame, setting `delta` and `events`. Returns false when there is none. */
  nextFrame(): boolean {
    if (this.#frame === this.frameCount) return false;
    this.#readFrame();
    return true;
  }

  #readFile(): Buffer {
    try {
      if (statSync(this.#path).size > MAX_FILE_SIZE) throw new Error("it is over the limit of 1 GiB");
      return readFileSync(this.#path);
    } catch (error) {
      throw this.#refusal(describeFileError(error), "Give the path of a file made with --record.");
    }
  }

  #checkPreamble(): void {
    if (!MAGIC.startsWith(this.#bytes.toString("latin1", 0, MAGIC.length))) {
      throw this.#refusal("it is not a Framewheel replay", "Make one with --record.");
    }
    if (this.#bytes.length < PREAMBLE_SIZE) throw this.#empty();
    const version = this.#bytes.readUInt32LE(MAGIC.length);
    if (version > VERSION) {
      const cause = `it is in the newer format ${version}, and this Framewheel reads up to ${VERSION}`;
      throw this.#refusal(cause, "Update Framewheel or the game.");
    }
    if (version !== VERSION) throw this.#damaged(MAGIC.length);
  }

  /** The size of the record's body, or `CUT_SHORT` where the file ends before the record does. */
  #checkRecord(offset: number): number {
    const bytes = this.#bytes;
    const body = offset + RECORD_HEADER_SIZE;
    if (body > bytes.length) return CUT_SHORT;
    const size = bytes.readUInt32LE(offset);
    if (~size !== bytes.readInt32LE(offset + 4)) {
      // After a power cut, a file can end in zeros where its data had not reached the disk.
      if (bytes.subarray(offset).every((byte) => byte === 0)) return CUT_SHORT;
      throw this.#damaged(offset);
    }
    if (body + size > bytes.length) return CUT_SHORT;
    if (checksum(bytes, body, body + size) !== bytes.readInt32LE(offset + 8)) throw this.#damaged(offset);
    return size;
  }

  #readFrame(): void {
    const end = this.#offset + RECORD_HEADER_SIZE + this.#bytes.readUInt32LE(this.#offset);
    this.#offset += RECORD_HEADER_SIZE;
    this.#delta = this.#readNumber(ANY, end);
    this.events.length = 0;
    while (this.#offset < end) {
      const kind = this.#bytes[this.#offset++] as EventKind;
      const layout: EventLayout | undefined = EVENT_LAYOUTS[kind];
      if (!layout) throw this.#damaged(this.#offset - 1);
      const event = this.events.add(kind);
      for (let index = 0; index < layout.operands.length; index++) {
        event.operands[index] = this.#readNumber(layout.operands[index]!, end);
      }
      if (layout.hasText) {
        const size = this.#bytes.readUInt32LE(this.#take(4, end));
        event.text = this.#bytes.toString("utf8", this.#take(size, end), this.#offset);
      }
    }
    this.#frame++;
  }

  #readNumber(limit: number, end: number): number {
    const offset = this.#take(8, end);
    const value = this.#bytes.readDoubleLE(offset);
    const fits = limit === ANY ? Number.isFinite(value) : Number.isInteger(value) && value >= 0 && value < limit;
    if (!fits) throw this.#damaged(offset);
    return value;
  }

  /** Steps over some bytes of the record, and returns where they start. */
  #take(size: number, end: number): number {
    if (this.#offset + size > end) throw this.#damaged(this.#offset);
    this.#offset += size;
    return this.#offset - size;
  }

  #empty(): ReplayError {
    return this.#refusal("it ends before its first frame", "Record it again.");
  }

  #damaged(offset: number): ReplayError {
    const remedy = "Use another copy, or record it again.";
    return this.#refusal(`it is damaged at byte ${offset}, after ${this.#frame} good frames`, remedy);
  }

  #refusal(cause: string, remedy: string): ReplayError {
    return new ReplayError(`Cannot replay ${this.#path}: ${cause}. ${remedy}`);
  }
}
