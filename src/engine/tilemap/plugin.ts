import type { Plugin } from "../app/app.ts";

export const openTilemap: Plugin = () => {};
export const closeTilemap: Plugin = () => {};
