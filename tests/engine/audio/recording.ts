// A program: runs a scenario against the real mixer, with SDL's disk driver as the device.
import { Assets } from "../../../src/engine/assets/assets.ts";
import { AssetStore } from "../../../src/engine/assets/store.ts";
import { Audio } from "../../../src/engine/audio/audio.ts";

const [folder, scenario] = process.argv.slice(2) as [string, string];
const assets = new Assets(new AssetStore(() => folder));
const audio = new Audio(assets, true);
const output = process.env.SDL_AUDIO_DISK_OUTPUT_FILE!;

const tools = {
  assets,
  audio,
  /** Resolves when no more than this many sounds are playing. */
  async voices(count: number) {
    while ((audio.mixer as unknown as { slots: unknown[] }).slots.length > count) await Bun.sleep(10);
  },
  /** Waits for this many seconds of sound, fed only by the mixer's own timer. Gives how many there are. */
  async heard(seconds: number) {
    for (;;) {
      await Bun.sleep(20);
      if (!(await Bun.file(output).exists())) continue;
      const bytes = await Bun.file(output).arrayBuffer();
      const frames = new BigUint64Array(bytes, 0, bytes.byteLength >> 3);
      const soFar = frames.reduce((count, frame) => count + (frame ? 1 : 0), 0) / 48_000;
      if (soFar >= seconds) return soFar;
    }
  },
};
export type Tools = typeof tools;

await new Function(`return ${scenario}`)()(tools);
await tools.voices(0);
audio.mixer![Symbol.dispose]();
