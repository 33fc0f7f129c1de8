/** A buffer or the description of one. */
export interface BufferRoot {
  readonly name: string;
  readonly size: number;
  /** All of it, as a range. */
  readonly whole: BufferRange;
}

/** Some bytes of a buffer. */
export class BufferRange {
  readonly whole: BufferRange = this;

  /** @internal */
  constructor(
    readonly root: BufferRoot,
    readonly offset: number,
    readonly size: number,
  ) {}
}

/** A whole buffer or a range of one. */
export type BufferRef = BufferRoot | BufferRange;

export function checkRange(root: BufferRoot, offset: number, size: number): void {
  if (Number.isInteger(offset) && Number.isInteger(size) && offset >= 0 && size >= 0 && offset + size <= root.size)
    return;
  throw new RangeError(
    `Bytes ${offset} to ${offset + size} are outside buffer "${root.name}", which has ${root.size}.`,
  );
}

export function rangeOf(root: BufferRoot, offset: number, size: number): BufferRange {
  checkRange(root, offset, size);
  return new BufferRange(root, offset, size);
}

export function requireAligned(root: BufferRoot, offset: number, alignment: number): void {
  if (offset % alignment !== 0)
    throw new RangeError(`"${root.name}" is used at offset ${offset}. Here it must be a multiple of ${alignment}.`);
}
