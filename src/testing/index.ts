/** `framewheel/testing`: runs a game under `bun test`. Importing it adds the matcher `toMatchScreenshot`. */
import { expect } from "bun:test";
import { matchScreenshot, type ScreenshotTolerance } from "./match-screenshot.ts";
import { Screenshot } from "./screenshot.ts";
import { TestGame } from "./test-game.ts";

export type { ScreenshotTolerance } from "./match-screenshot.ts";
export { Screenshot } from "./screenshot.ts";
export {
  type PlayedSound,
  type StepOptions,
  type TestGame,
  type TestGameOptions,
  testGame,
  type UntilOptions,
} from "./test-game.ts";

declare module "bun:test" {
  interface Matchers<T> {
    /** Compares a game's last frame, or a `Screenshot`, with `__screenshots__/NAME.png`. Await it. */
    toMatchScreenshot(name: string, tolerance?: ScreenshotTolerance): Promise<void>;
  }
}

expect.extend({
  async toMatchScreenshot(received: unknown, name: string, tolerance?: ScreenshotTolerance) {
    const picture = received instanceof TestGame ? await received.screenshot() : received;
    if (!(picture instanceof Screenshot))
      throw new TypeError("toMatchScreenshot takes a game from testGame, or a Screenshot.");
    return matchScreenshot(picture, name, tolerance);
  },
});
