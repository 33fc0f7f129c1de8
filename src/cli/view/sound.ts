import type { App } from "../../engine/app/app.ts";
import type { Context } from "../../engine/app/context.ts";
import { AssetError } from "../../engine/assets/error.ts";
import type { Track } from "../../engine/audio/formats/track.ts";
import { musicType } from "../../engine/audio/sound.ts";
import { messageOf, resource } from "../../engine/ecs/index.ts";
import { preview, type Viewing, viewer } from "./viewer.ts";

const COLUMNS = 900;
const LANE_HEIGHT = 240;
/** Real seconds: a slow frame must not leave the mark behind the sound. */
const StartedAt = resource("viewer.StartedAt", () => 0, { transient: true });

/** The lowest and highest sample in each column of one channel. */
interface Lane {
  readonly low: Float32Array;
  readonly high: Float32Array;
}

/** Reads the track piece by piece, so that its length does not matter. */
async function lanesOf(track: Track): Promise<Lane[]> {
  const lanes = Array.from({ length: Math.min(2, track.channelCount) }, () => ({
    low: new Float32Array(COLUMNS),
    high: new Float32Array(COLUMNS),
  }));
  const read = await track.open();
  for (let at = 0; at < track.frames; ) {
    const piece = read();
    const count = Math.min(piece[0].length, track.frames - at);
    for (const [channel, { low, high }] of lanes.entries()) {
      for (let i = 0; i < count; i++) {
        const column = Math.floor(((at + i) / track.frames) * COLUMNS);
        low[column] = Math.min(low[column]!, piece[channel]![i]!);
        high[column] = Math.max(high[column]!, piece[channel]![i]!);
      }
    }
    at += count;
  }
  return lanes;
}

export async function soundViewer(viewing: Viewing): Promise<App> {
  const { path, headless } = viewing;
  const { track, duration } = await preview(musicType, viewing);
  const lanes = await lanesOf(track).catch((cause: unknown) => {
    throw new AssetError(`The sound ${path} cannot be loaded: ${messageOf(cause)}`, { cause });
  });
  const height = lanes.length * LANE_HEIGHT;
  const channels = track.channelCount === 1 ? "mono" : `${track.channelCount} channels`;
  const caption = `${duration.toFixed(2)} s, ${track.rate} Hz, ${channels}. Space plays it again`;

  function play({ audio, world }: Context): void {
    audio.playMusic(path, { loop: false });
    world.setResource(StartedAt, performance.now() / 1000);
  }

  function showWaveform({ draw, world }: Context): void {
    for (const [lane, { low, high }] of lanes.entries()) {
      const yOf = (sample: number): number => (lane + 0.5 - Math.max(-1, Math.min(sample, 1)) / 2) * LANE_HEIGHT;
      for (let x = 0; x < COLUMNS; x++)
        draw.rect(x, yOf(high[x]!), 1, Math.max(1, yOf(low[x]!) - yOf(high[x]!)), "#5ad0a0");
    }
    const played = (performance.now() / 1000 - world.resource(StartedAt)) / duration;
    if (!headless && played < 1) draw.rect(played * COLUMNS, 0, 1.5, height, "white");
  }

  return viewer(viewing, { bounds: [0, 0, COLUMNS, height], caption })
    .add("update", play, { when: ({ time, input }) => time.frame === 0 || input.pressed("Space") })
    .add("update", showWaveform);
}
