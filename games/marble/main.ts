import { marble } from "./game.ts";

await marble.run();
