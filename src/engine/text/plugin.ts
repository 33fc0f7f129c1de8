import type { Plugin } from "../app/app.ts";

export const openText: Plugin = () => {};
export const closeText: Plugin = () => {};
