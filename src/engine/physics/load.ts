import { messageOf } from "../ecs/index.ts";
import { PhysicsError } from "./error.ts";

/**
 * Makes a function that loads a build of Rapier on its first call. Its WebAssembly instance belongs to the process:
 * starting it twice would take the first one's memory from the worlds that live there.
 */
export function rapierLoader<Rapier extends { init(): Promise<void> }>(
  packageName: string,
  importIt: () => Promise<Rapier>,
): () => Promise<Rapier> {
  let loading: Promise<Rapier> | undefined;
  async function load(): Promise<Rapier> {
    const rapier = await importIt().catch((cause: unknown) => {
      throw new PhysicsError(
        `Physics needs the package ${packageName}, which did not load (${messageOf(cause)}).\nRun: bun add ${packageName}`,
        { cause },
      );
    });
    await rapier.init();
    return rapier;
  }
  return () => (loading ??= load());
}
