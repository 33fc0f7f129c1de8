/** Our formats begin with an ASCII character, so UTF-16 shows in two bytes, with or without a byte-order mark. */
export function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return (first === 0xff && second === 0xfe) || second === 0 ? "utf-16le" : "utf-8";
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, and any line endings. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes) as "utf-8").decode(bytes).replace(/\r\n?/g, "\n");
}
