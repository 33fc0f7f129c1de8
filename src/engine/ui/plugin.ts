import type { Plugin } from "../app/app.ts";

export const openUi: Plugin = () => {};
export const closeUi: Plugin = () => {};
