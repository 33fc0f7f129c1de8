import type { Case } from "./case.ts";
import { ecsCases } from "./ecs/cases.ts";
import { frameCases } from "./frame/cases.ts";
import { meshCases } from "./meshes/cases.ts";
import { spriteCases } from "./sprites/cases.ts";
import { startupCases } from "./startup/cases.ts";

/** Every case that `bun run bench` knows. A new suite is one more entry here. */
export const cases: readonly Case[] = [...frameCases, ...spriteCases, ...meshCases, ...startupCases, ...ecsCases];
