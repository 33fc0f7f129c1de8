import { app } from "./game.ts";

await app.run();
