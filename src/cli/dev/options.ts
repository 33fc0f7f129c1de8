/** The command line and the machine, as settings for a run. */
import type { App } from "../../engine/app/app.ts";
import { FLAGS, type Flag, FlagValues, UsageError } from "../../engine/app/flags.ts";
import { flagsOf } from "../../engine/app/run.ts";
import { functionTable, systemDriver } from "../../vk/driver.ts";
import type { InstanceFunctions } from "../../vk/generated/types.ts";
import { scratch } from "../../vk/native.ts";
import { VALIDATION_LAYER } from "../../vk/validation.ts";

const BUILT_IN: readonly Flag<unknown>[] = Object.values(FLAGS);

/** The engine's flags alone, since a game that does not load cannot say which others it has. */
export function engineFlags(words: readonly string[]): FlagValues {
  const own = words.flatMap((word, i) => {
    const flag = BUILT_IN.find(({ name }) => word.split("=")[0] === `--${name}`);
    if (!flag) return [];
    return flag.placeholder === undefined || word.includes("=") ? [word] : words.slice(i, i + 2);
  });
  const flags = new FlagValues(own, BUILT_IN);
  if (flags.get(FLAGS.record) || flags.get(FLAGS.replay))
    throw new UsageError("A recording cannot hold reloads. For --record and --replay, start the game with bun.");
  return flags;
}

export function allFlags(app: App, words: readonly string[]): FlagValues {
  return app.options.flags === false ? engineFlags(words) : new FlagValues(words, flagsOf(app));
}

function hasValidationLayer(): boolean {
  using arena = scratch();
  const driver = systemDriver();
  const { vkEnumerateInstanceLayerProperties } = functionTable<InstanceFunctions>((name) =>
    driver.instanceFunction(0, name),
  );
  const layers = arena.enumerate("VkLayerProperties", vkEnumerateInstanceLayerProperties);
  return layers.some(({ layerName }) => layerName === VALIDATION_LAYER);
}

/** What `--validate` says, or else whether the layers are installed. */
export function chooseValidation(flags: FlagValues): boolean {
  const asked = flags.get<boolean | undefined>({ ...FLAGS.validate, fallback: undefined });
  const validate = asked ?? hasValidationLayer();
  const why = asked === undefined ? ": the layers are not installed. `framewheel doctor` says how to get them" : "";
  console.log(validate ? "Validation is on." : `Validation is off${why}.`);
  return validate;
}
