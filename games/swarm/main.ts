import { swarm } from "./game.ts";

await swarm.run();
