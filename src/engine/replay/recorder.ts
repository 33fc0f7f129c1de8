import { closeSync, mkdirSync, openSync, readSync, statSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import type { InputEvents } from "../input/events.ts";
import {
  checksum,
  describeFileError,
  EVENT_LAYOUTS,
  MAGIC,
  PREAMBLE_SIZE,
  RECORD_HEADER_SIZE,
  ReplayError,
  VERSION,
} from "./format.ts";

/** Writes a replay, a frame at a time. Each frame reaches the file at once, so a crash loses none. */
export class Recorder implements Disposable {
  readonly #path: string;
  #file: number | undefined;
  #buffer = Buffer.alloc(4096);
  #end = RECORD_HEADER_SIZE;

  /** Starts the file. It replaces an earlier replay, but no other kind of file. */
  constructor(path: string, seed: number) {
    this.#path = path;
    try {
      if (holdsSomethingElse(path)) throw new Error("a file that is not a replay has that name");
      mkdirSync(dirname(path), { recursive: true });
      this.#file = openSync(path, "w");
    } catch (error) {
      throw new ReplayError(`Cannot record to ${path}: ${describeFileError(error)}. Choose another file.`);
    }
    this.#buffer.writeUInt32LE(VERSION, this.#buffer.write(MAGIC));
    this.#write(PREAMBLE_SIZE);
    this.#addNumber(seed);
    this.#finishRecord();
  }

  /** Appends a frame. Call it before the frame's systems run, so that a frame which crashes is in the file. */
  writeFrame(realDelta: number, events: InputEvents): void {
    this.#addNumber(realDelta);
    for (let index = 0; index < events.length; index++) {
      const { kind, operands, text } = events.at(index);
      const layout = EVENT_LAYOUTS[kind];
      this.#makeRoom(1);
      this.#buffer[this.#end++] = kind;
      for (let operand = 0; operand < layout.operands.length; operand++) this.#addNumber(operands[operand]!);
      if (layout.hasText) this.#addText(text);
    }
    this.#finishRecord();
  }

  /** Marks the replay as complete and closes the file. */
  [Symbol.dispose](): void {
    if (this.#file === undefined) return;
    this.#finishRecord();
    this.#close();
  }

  #makeRoom(size: number): void {
    if (this.#end + size > this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], 2 * (this.#end + size));
  }

  #addNumber(value: number): void {
    this.#makeRoom(8);
    this.#end = this.#buffer.writeDoubleLE(value, this.#end);
  }

  #addText(text: string): void {
    const size = Buffer.byteLength(text);
    this.#makeRoom(4 + size);
    this.#end = this.#buffer.writeUInt32LE(size, this.#end);
    this.#end += this.#buffer.write(text, this.#end);
  }

  #finishRecord(): void {
    const end = this.#end;
    this.#end = RECORD_HEADER_SIZE;
    this.#buffer.writeInt32LE(end - RECORD_HEADER_SIZE, 0);
    this.#buffer.writeInt32LE(~(end - RECORD_HEADER_SIZE), 4);
    this.#buffer.writeInt32LE(checksum(this.#buffer, RECORD_HEADER_SIZE, end), 8);
    this.#write(end);
  }

  #write(size: number): void {
    if (this.#file === undefined) throw new Error(`The recording to ${this.#path} has ended.`);
    try {
      for (let done = 0; done < size; ) done += writeSync(this.#file, this.#buffer, done, size - done);
    } catch (error) {
      this.#close();
      throw new ReplayError(
        `Recording to ${this.#path} stopped: ${describeFileError(error)}. ` +
          "The frames written so far can be replayed. Make room, or record somewhere else.",
      );
    }
  }

  #close(): void {
    closeSync(this.#file!);
    this.#file = undefined;
  }
}

function holdsSomethingElse(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0) return false;
  const start = Buffer.alloc(MAGIC.length);
  const file = openSync(path, "r");
  try {
    return !MAGIC.startsWith(start.toString("latin1", 0, readSync(file, start)));
  } finally {
    closeSync(file);
  }
}
