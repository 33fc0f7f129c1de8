import type * as Module from "@dimforge/rapier3d-compat";
import { rapierLoader } from "../load.ts";

export type Rapier = typeof Module;

// The `try` lets a bundler go on without the package, so that the message at run time is ours.
export const loadRapier = rapierLoader<Rapier>("@dimforge/rapier3d-compat", async () => {
  try {
    return await import("@dimforge/rapier3d-compat");
  } catch (error) {
    return Promise.reject(error);
  }
});
