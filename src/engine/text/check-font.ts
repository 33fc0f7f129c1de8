/** HarfBuzz reads anything without complaint and shows nothing, so a file's table directory is checked first. */

const MAX_FONT_BYTES = 256 * 2 ** 20;
const SIGNATURES = ["\0\x01\0\0", "OTTO", "true"];
/** The tables that every font has, and their least lengths. */
const REQUIRED_TABLES = { cmap: 4, head: 54, hhea: 36, hmtx: 4, maxp: 6 };
const HEAD_MAGIC = 0x5f0f3cf5;

function damaged(detail: string): Error {
  return new Error(`it is damaged: ${detail}. Get or export the font again.`);
}

/** Throws an error that says why these bytes are not a usable font. Of a collection, the first font counts. */
export function checkFont(bytes: Uint8Array): void {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const tagAt = (offset: number): string => file.toString("latin1", offset, offset + 4);
  const need = (end: number, what: string): void => {
    if (end > file.length) throw damaged(`${what} ends at byte ${end}, and the file has only ${file.length}`);
  };
  if (file.length > MAX_FONT_BYTES) throw new Error("it is larger than the limit of 256 MB. Use a subset of it.");
  if (/^wOF[F2]$/.test(tagAt(0))) throw new Error("it is a WOFF web font. Use the TTF or OTF of the same font.");
  const start = tagAt(0) === "ttcf" && file.length >= 16 ? file.readUInt32BE(12) : 0;
  if (!SIGNATURES.includes(tagAt(start))) throw new Error("it is not a font. Use a TTF or OTF file.");
  need(start + 12, "its header");
  const end = start + 12 + file.readUInt16BE(start + 4) * 16;
  need(end, "its list of tables");

  const tables = new Map<string, Buffer>();
  for (let at = start + 12; at < end; at += 16) {
    const [offset, length] = [file.readUInt32BE(at + 8), file.readUInt32BE(at + 12)];
    need(offset + length, `its table ${JSON.stringify(tagAt(at))}`);
    tables.set(tagAt(at), file.subarray(offset, offset + length));
  }
  for (const [tag, least] of Object.entries(REQUIRED_TABLES))
    if ((tables.get(tag)?.length ?? 0) < least) throw damaged(`its table "${tag}" is missing or too short`);
  if (tables.get("head")!.readUInt32BE(12) !== HEAD_MAGIC) throw damaged('its table "head" is garbled');
  if (tables.get("cmap")!.readUInt16BE(0) !== 0 || tables.get("cmap")!.readUInt16BE(2) === 0)
    throw damaged("it maps no characters to glyphs");
  if (!(tables.has("glyf") && tables.has("loca")) && !tables.has("CFF ") && !tables.has("CFF2"))
    throw new Error("it has no outlines. Bitmap and colour-bitmap fonts are not supported; use an outline font.");
}
