/** A save could not be written or read. The message names the file, the cause and what to do. */
export class SaveError extends Error {
  override readonly name = "SaveError";
  /** The message says all there is to say, so no stack needs printing. */
  readonly expected = true;

  constructor(
    /** Why: `damaged` also covers a file that is no save at all, `asset` is one that it names and the game lacks, and `disk` whatever the system refused. */
    readonly reason: "missing" | "damaged" | "asset" | "newer" | "disk",
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
