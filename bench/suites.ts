import type { Case } from "./case.ts";
import { ecsCases } from "./ecs/cases.ts";

/** Every case that `bun run bench` knows. A new suite is one more entry here. */
export const cases: readonly Case[] = [...ecsCases];
