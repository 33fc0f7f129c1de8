import { ExpectedError } from "../../vk/checks.ts";

/** A game cannot be built. The message says why, and what to do. */
export class BuildError extends ExpectedError {
  override readonly name = "BuildError";
}
