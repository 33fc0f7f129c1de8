import { ExpectedError } from "../../vk/checks.ts";

/** A file is missing or cannot be read. The message names it, and the cause. */
export class AssetError extends ExpectedError {
  override readonly name = "AssetError";
}

/** Names for a message that says what there is to choose from. */
export function listNames(names: Iterable<string | undefined>): string {
  const quoted = [...new Set(names)].filter(Boolean).map((name) => `"${name}"`);
  return quoted.length > 30 ? `${quoted.slice(0, 30).join(", ")} and more` : quoted.join(", ") || "none";
}
