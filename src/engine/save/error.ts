import { ExpectedError } from "../../vk/checks.ts";

/** A save could not be written or read. The message names the file, the cause and what to do. */
export class SaveError extends ExpectedError {
  override readonly name = "SaveError";

  constructor(
    /** Why: `damaged` also covers a file that is no save at all, `asset` is one that it names and the game lacks, and `disk` whatever the system refused. */
    readonly reason: "missing" | "damaged" | "asset" | "newer" | "disk",
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
