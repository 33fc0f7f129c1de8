import { ExpectedError } from "../../vk/errors.ts";

/** A file is missing or cannot be read. The message names it, and the cause. */
export class AssetError extends ExpectedError {
  override readonly name = "AssetError";
}
