/** Reads the JSON that Aseprite and TexturePacker write beside a sprite sheet. */
import { basename } from "node:path";
import type { AssetFile } from "./asset.ts";
import { checkImageSize, decodeImage, type Pixels } from "./decode.ts";
import { DEFAULT_FPS, MAX_FRAMES } from "./frames.ts";
import { Fields, isRecord, parseJson } from "./parsed.ts";
import type { Clip, PictureFrame } from "./picture.ts";

const MAX_COORDINATE = 1 << 16;
/** Over all clips, with repeats written out. */
const MAX_CLIP_STEPS = 1 << 20;
const DIRECTIONS = ["forward", "reverse", "pingpong", "pingpong_reverse"] as const;

interface PackedFrame extends PictureFrame {
  /** It lies a quarter turn clockwise in the image, where it takes `height` by `width`. */
  readonly rotated: boolean;
  readonly seconds: number;
}

function frameRecords(page: Fields): Fields[] {
  const { frames } = page.values;
  if (!isRecord(frames)) return page.records("frames", "the frame");
  const named = Object.entries(frames).map(([filename, frame]) => ({ ...(frame as object), filename }));
  return new Fields({ named }, page.what).records("named", "the frame");
}

function readFrame(entry: Fields, image: Pixels): PackedFrame {
  const size = (from: Fields, key: string): number => from.integer(key, 0, MAX_COORDINATE);
  const box = entry.record("frame");
  const [x, y, width, height] = [size(box, "x"), size(box, "y"), size(box, "w"), size(box, "h")];
  const rotated = entry.flag("rotated", false);
  if (x + (rotated ? height : width) > image.width || y + (rotated ? width : height) > image.height)
    throw new Error(`${entry.what} lies outside the ${image.width}x${image.height} image. Export both again.`);
  const source = entry.record("sourceSize", { w: width, h: height });
  const kept = entry.record("spriteSourceSize", {});
  const trim = { x: kept.number("x", 0), y: kept.number("y", 0), width: size(source, "w"), height: size(source, "h") };
  const whole = trim.x === 0 && trim.y === 0 && trim.width === width && trim.height === height;
  const seconds = entry.number("duration", 1000 / DEFAULT_FPS) / 1000;
  if (seconds < 0) entry.refuse("duration", "0 or more");
  return { x, y, width, height, trim: whole ? undefined : trim, name: entry.text("filename", ""), rotated, seconds };
}

/** Copies rotated frames, upright, into new rows below the image, so that drawing knows nothing of rotation. */
function straighten(image: Pixels, packed: readonly PackedFrame[]): Pixels & { frames: PictureFrame[] } {
  const frames = packed.map(({ rotated, seconds, ...frame }) => frame);
  const turned = [...packed.keys()].filter((i) => packed[i]!.rotated);
  if (turned.length === 0) return { ...image, frames };
  const width = turned.reduce((widest, i) => Math.max(widest, frames[i]!.width), image.width);
  let [x, y, height] = [0, image.height, image.height];
  for (const frame of turned.map((i) => frames[i]!).sort((a, b) => b.height - a.height)) {
    if (x + frame.width > width) [x, y] = [0, height];
    Object.assign(frame, { x, y });
    x += frame.width;
    height = Math.max(height, y + frame.height);
  }
  checkImageSize(width, height, "with its rotated frames set upright, it");
  const from = new Uint32Array(new Uint8Array(image.pixels).buffer);
  const to = new Uint32Array(width * height);
  for (let row = 0; row < image.height; row++)
    to.set(from.subarray(row * image.width, (row + 1) * image.width), row * width);
  for (const i of turned) {
    const [old, frame] = [packed[i]!, frames[i]!];
    for (let row = 0; row < frame.height; row++)
      for (let column = 0; column < frame.width; column++)
        to[(frame.y + row) * width + frame.x + column] =
          from[(old.y + column) * image.width + old.x + frame.height - 1 - row]!;
  }
  return { width, height, pixels: new Uint8Array(to.buffer), frames };
}

/** The frames of an Aseprite tag. In a ping-pong, each way counts as one repeat, and the turning frame shows once. */
function tagRun(tag: Fields, frameCount: number, room: number): { frames: number[]; loop: boolean } {
  const from = tag.integer("from", 0, frameCount - 1);
  const span = tag.integer("to", from, frameCount - 1) - from;
  const direction = tag.choice("direction", DIRECTIONS);
  const repeat = tag.integer("repeat", 0, 65535, 0);
  const bounces = direction.startsWith("pingpong") && span > 0;
  const length = bounces ? (repeat === 0 ? 2 * span : repeat * span + 1) : (span + 1) * (repeat || 1);
  if (length > room)
    throw new Error(`its tags add up to over ${MAX_CLIP_STEPS} frames, the limit. Lower the repeat of ${tag.what}.`);
  const frames = Array.from({ length }, (_, step) => {
    const along = bounces ? span - Math.abs((step % (2 * span)) - span) : step % (span + 1);
    return from + (direction.endsWith("reverse") ? span - along : along);
  });
  return { frames, loop: repeat === 0 };
}

/** `walk_01.png`, `walk_02.png` and so on make the run "walk". */
function numberedRuns(frames: readonly PackedFrame[]): [string, number[]][] {
  const numbered = frames.flatMap(({ name = "" }, index) => {
    const [, stem, number] = /^(.*\D)(\d+)(?:\.[a-z]+)?$/i.exec(name) ?? [];
    return stem ? [{ stem: stem.replace(/[-_ ./]$/, ""), number: Number(number), index }] : [];
  });
  numbered.sort((a, b) => a.number - b.number);
  return [...Map.groupBy(numbered, ({ stem }) => stem)].map(([stem, run]) => [stem, run.map(({ index }) => index)]);
}

function readClips(sheet: Fields, frames: readonly PackedFrame[]): Record<string, Clip> {
  const clips = new Map<string, Clip>();
  const add = (name: string, run: number[], loop = true): void => {
    if (run.length > 0) clips.set(name, { frames: run, durations: run.map((i) => frames[i]!.seconds), loop });
  };
  let room = MAX_CLIP_STEPS;
  for (const tag of sheet.record("meta", {}).records("frameTags", "the tag")) {
    const run = tagRun(tag, frames.length, room);
    room -= run.frames.length;
    // As in Aseprite, a name finds the first tag that has it.
    if (!clips.has(tag.text("name"))) add(tag.text("name"), run.frames, run.loop);
  }
  const indices = new Map(frames.map(({ name }, index) => [name, index]));
  const animations = sheet.record("animations", {});
  for (const [name, run] of Object.entries(animations.values)) {
    const refuse = (): never => animations.refuse(name, "a list of this sheet's frame names");
    add(name, Array.isArray(run) ? run.map((frame) => indices.get(frame) ?? refuse()) : refuse());
  }
  if (clips.size === 0) for (const [name, run] of numberedRuns(frames)) add(name, run);
  return Object.fromEntries(clips);
}

async function readImage(file: AssetFile, name: string): Promise<Pixels> {
  // Aseprite can write the path that the image had on the artist's machine.
  const image = await file
    .sibling(name)
    .catch((missing: unknown) =>
      file.sibling(basename(name.replaceAll("\\", "/"))).catch(() => Promise.reject(missing)),
    );
  return decodeImage(image.bytes).catch((cause: Error) => {
    throw new Error(`in ${image.path}: ${cause.message}`, { cause });
  });
}

export async function readSheet(
  file: AssetFile,
): Promise<Pixels & { frames: PictureFrame[]; clips: Record<string, Clip> }> {
  const sheet = new Fields(parseJson(file.text()), "the sheet");
  // TexturePacker's Phaser format lists its images, each with its frames.
  const [page = sheet, ...more] = sheet.records("textures", "the texture");
  if (more.length > 0) throw new Error("it spreads over several images. Turn multipack off, or export one JSON each.");
  const records = frameRecords(page);
  if (records.length === 0)
    throw new Error('it has no "frames". Export it as JSON (Hash) or JSON (Array) from Aseprite or TexturePacker.');
  if (records.length > MAX_FRAMES)
    throw new Error(`it has ${records.length} frames, over the limit of ${MAX_FRAMES}. Split it.`);
  const name = page === sheet ? sheet.record("meta", {}).text("image", "") : page.text("image");
  const image = await readImage(file, name || basename(file.path).replace(/(\.\w+)?$/, ".png"));
  const frames = records.map((record) => readFrame(record, image));
  return { ...straighten(image, frames), clips: readClips(sheet, frames) };
}
