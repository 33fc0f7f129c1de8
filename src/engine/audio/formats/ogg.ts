/** Ogg Vorbis files. The pages are walked here, to learn the length and find damage before anything is decoded. */
import type { OggVorbisDecoder } from "@wasm-audio-decoders/ogg-vorbis";
import { broken, checkFormat, cut, hasText, type Reader, type Track, toStereo, viewOf } from "./track.ts";

/** The libvorbis inside the package's decoder. Only it takes bare packets, so the package's version is pinned. */
interface PacketDecoder {
  sendSetupHeader(packet: Uint8Array): void;
  initDsp(): void;
  decodePackets(packets: Uint8Array[]): Awaited<ReturnType<OggVorbisDecoder["decode"]>>;
}

const PAGE = { flags: 5, position: 6, serial: 14, checksum: 22, segmentCount: 26, segments: 27 };
const LAST_PAGE = 4;
const HEADER_PACKETS = 3;
/** About ten hours. Each costs memory, however small it is in the file. */
const MAX_PACKETS = 2_000_000;
const LAYOUTS = ["", "c", "lr", "lcr", "lrlr", "lcrlr", "lcrlr-", "lcrlrc-", "lcrlrlr-"];

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  return crc;
});

/** Ogg's own kind of CRC-32, with the page's checksum field taken as zero. */
export function pageChecksum(page: Uint8Array): number {
  let crc = 0;
  for (let i = 0; i < page.length; i++)
    crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ (i >= PAGE.checksum && i < PAGE.segmentCount ? 0 : page[i]!)]!;
  return crc;
}

/** The packets of the file's first stream, and the length that its last page gives. */
function readPackets(bytes: Uint8Array): { packets: Uint8Array[]; frames: number } {
  const view = viewOf(bytes);
  const packets: Uint8Array[] = [];
  let pieces: Uint8Array[] = [];
  for (let at = 0, end = 0; ; at = end) {
    const body = at + PAGE.segments + (bytes[at + PAGE.segmentCount] ?? 0);
    const segments = bytes.subarray(at + PAGE.segments, body);
    end = segments.reduce((sum, size) => sum + size, body);
    if (end > bytes.length) throw broken("truncated", `it ends at byte ${bytes.length}, before its last Ogg page does`);
    if (pageChecksum(bytes.subarray(at, end)) !== view.getInt32(at + PAGE.checksum, true))
      throw broken("damaged", `the Ogg page at byte ${at} fails its checksum`);
    if (view.getUint32(at + PAGE.serial) !== view.getUint32(PAGE.serial)) continue;
    let from = body;
    let to = body;
    for (const size of segments) {
      to += size;
      if (size === 255) continue;
      const piece = bytes.subarray(from, to);
      const packet = pieces.length > 0 ? Buffer.concat([...pieces, piece]) : piece;
      if (packet.length > 0) packets.push(packet);
      pieces = [];
      from = to;
    }
    if (from < to) pieces.push(bytes.subarray(from, to));
    if (packets.length > MAX_PACKETS) throw new Error(`it is past the limit of ${MAX_PACKETS} packets. Shorten it.`);
    if (bytes[at + PAGE.flags]! & LAST_PAGE)
      return { packets, frames: Number(view.getBigUint64(at + PAGE.position, true)) };
  }
}

async function startDecoder(identification: Uint8Array, setup: Uint8Array): Promise<PacketDecoder> {
  // The copy makes Bun's bundler keep every export. It would drop one that the package itself refers to.
  const library = { ...(await import("@wasm-audio-decoders/ogg-vorbis")) };
  const wrapper = new library.OggVorbisDecoder();
  await wrapper.ready;
  const decoder = (wrapper as unknown as { _decoder: PacketDecoder })._decoder;
  decoder.sendSetupHeader(identification);
  decoder.sendSetupHeader(setup);
  decoder.initDsp();
  return decoder;
}

/** Checks an Ogg Vorbis file's pages and header. */
export function oggTrack(bytes: Uint8Array): Track {
  const { packets, frames } = readPackets(bytes);
  const [identification, , setup] = packets;
  if (!identification || identification.length < 30 || !hasText(identification, 0, "\x01vorbis") || !setup)
    throw new Error("it is an Ogg file that holds something other than Vorbis, such as Opus. Export it as Ogg Vorbis.");
  const channelCount = identification[11]!;
  const rate = viewOf(identification).getUint32(12, true);
  checkFormat(rate, channelCount);
  const mostFrames = (packets.length - HEADER_PACKETS) * 2 ** ((identification[28]! >> 4) - 1);
  if (frames > mostFrames) throw broken("damaged", `it claims ${frames} samples, and has data for ${mostFrames}`);

  const open = async (): Promise<Reader> => {
    const decoder = await startDecoder(identification, setup);
    let next = HEADER_PACKETS;
    let given = 0;
    return () => {
      if (given === frames) [next, given] = [HEADER_PACKETS, 0];
      // The first packet only primes the decoder. On a later pass it gives samples too, which belong to no pass.
      if (next === HEADER_PACKETS) decoder.decodePackets([packets[next++]!]);
      if (next === packets.length) {
        const silence = new Float32Array(Math.min(frames - given, rate >> 3));
        given += silence.length;
        return [silence, silence];
      }
      const { channelData, errors } = decoder.decodePackets([packets[next++]!]);
      if (errors[0]) throw broken("damaged", `the Vorbis decoder says "${errors[0].message}"`);
      const channels = cut(toStereo(channelData, LAYOUTS[channelCount]!), 0, frames - given);
      given += channels[0].length;
      return channels;
    };
  };
  return { rate, channelCount, frames, open };
}
