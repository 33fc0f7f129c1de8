import { platformer } from "./game.ts";

await platformer.run();
