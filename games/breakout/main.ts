import { breakout } from "./game.ts";

await breakout.run();
