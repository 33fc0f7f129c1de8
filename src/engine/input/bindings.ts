import { ExpectedError } from "../../vk/checks.ts";
import { type Action, type Actions, checkedControls, listActions } from "./actions.ts";
import { type Control, describeUnknownControl, isControl } from "./controls.ts";

const VERSION = 1;

/** A player's changes to the controls, as plain data for JSON. */
export interface SavedBindings {
  readonly version: number;
  /** By the action's name; the halves of an axis are "NAME.negative" and "NAME.positive". */
  readonly actions: Readonly<Record<string, readonly Control[]>>;
}

/** Saved bindings that cannot be used. */
export class BindingsError extends ExpectedError {
  override readonly name = "BindingsError";

  /** @internal */
  constructor(cause: string, remedy = "Mend or delete them") {
    super(`The saved bindings were not loaded: ${cause} ${remedy}; the controls are as they were.`);
  }
}

/** Which controls do each action, in one app. */
export class Bindings {
  readonly #changed = new Map<Action, readonly Control[]>();

  /** The controls that do the action now. */
  get(action: Action): readonly Control[] {
    const controls = this.#changed.get(action) ?? action?.defaults;
    if (!controls) throw new TypeError(describeNonAction(action));
    return controls;
  }

  /** Rebinds an action, or one half of an axis. An empty list leaves it unbound. */
  set(action: Action, controls: readonly Control[]): void {
    this.get(action);
    this.#changed.set(action, checkedControls(action.name, controls));
  }

  /** Puts every action of the set back to its defaults. */
  reset(set: Actions): void {
    for (const action of listActions(set)) this.#changed.delete(action);
  }

  /** The set's rebound actions. The others are left out, so they follow the game when it changes its defaults. */
  save(set: Actions): SavedBindings {
    const rebound = listActions(set).filter((action) => this.#changed.has(action));
    return { version: VERSION, actions: Object.fromEntries(rebound.map((each) => [each.name, [...this.get(each)]])) };
  }

  /** Restores what `save` gave, wholly or not at all. It skips actions that the game no longer has. */
  load(set: Actions, saved: unknown): void {
    const lists = readLists(saved);
    const rebound = listActions(set).filter((action) => lists.has(action.name));
    const checked = rebound.map((action) => [action, readControls(action.name, lists.get(action.name))] as const);
    this.reset(set);
    for (const [action, controls] of checked) this.set(action, controls);
  }
}

function describeNonAction(value: unknown): string {
  if ("negative" in Object(value))
    return "This is an axis. Read it with input.axis, or use its .negative or .positive.";
  return `Expected a control's name or an action made by actions(), not ${JSON.stringify(value)}.`;
}

function readLists(saved: unknown): Map<string, unknown> {
  const { version, actions } = Object(saved) as Record<string, unknown>;
  if (typeof version === "number" && version > VERSION) {
    throw new BindingsError(`they are version ${version}, and this game reads ${VERSION}.`, "Update the game");
  }
  if (version !== VERSION || typeof actions !== "object" || actions === null || Array.isArray(actions)) {
    throw new BindingsError(`they are not an object with "version": ${VERSION} and "actions".`);
  }
  return new Map(Object.entries(actions));
}

function readControls(actionName: string, list: unknown): Control[] {
  if (!Array.isArray(list)) throw new BindingsError(`"${actionName}" is not a list of controls.`);
  for (const name of list) {
    if (!isControl(name)) throw new BindingsError(`"${actionName}" is wrong. ${describeUnknownControl(name)}`);
  }
  return list;
}
