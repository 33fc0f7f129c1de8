import type { Context, Plugin } from "framewheel";
import { Turns } from "./turns.ts";

/**
 * Reports the time of every system and of recording every pass, which is all that the engine does for an entity.
 * Run it at overlap 1, so that the rasterizer's threads are not competing for the cores meanwhile.
 */
export function reportCpuTime(warmUpFrames: number, framesPerTurn: number, scale = 1): Plugin {
  const turns = new Turns(warmUpFrames, framesPerTurn);
  const counts = new Map<string, number>();
  const sinceLast = (name: string, { count, last }: { count: number; last: number }): number => {
    const ran = count !== counts.get(name);
    counts.set(name, count);
    return ran ? last : 0;
  };
  function measure({ gpu }: Context): void {
    gpu.timings.enabled = true;
    const { systems, passes } = gpu.timings.report();
    const times = [
      ...Object.entries(systems),
      ...Object.entries(passes).map(([name, { cpu }]) => [`pass ${name}`, cpu] as const),
    ];
    turns.add(
      scale * times.reduce((sum, [name, time]) => sum + (name === measure.name ? 0 : sinceLast(name, time)), 0),
    );
  }
  return (app) => void app.add("update", measure);
}

/** Keeps draws from the driver, for measurements of the CPU's side that need many frames. */
export const skipDraws: Plugin = (app) => {
  app.add("startup", ({ gpu }) => {
    gpu.device.vk.vkCmdDraw = gpu.device.vk.vkCmdDrawIndexed = () => {};
  });
};
