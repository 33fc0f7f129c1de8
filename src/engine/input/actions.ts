import { announce } from "../ecs/catalog.ts";
import { type Control, controlId } from "./controls.ts";

/** Something that the player does, such as "jump", with the controls that do it until it is rebound. */
export interface Action {
  readonly name: string;
  readonly defaults: readonly Control[];
}

/** Two opposite actions that give a number from -1 to 1, such as "move". */
export interface Axis {
  readonly name: string;
  readonly negative: Action;
  readonly positive: Action;
}

/** What `actions` takes: a list of controls for each action, and two lists for each axis. */
export type ActionDefinitions = Readonly<
  Record<string, readonly Control[] | { readonly negative: readonly Control[]; readonly positive: readonly Control[] }>
>;

/** What `actions` gives. */
export type Actions<Definitions extends ActionDefinitions = ActionDefinitions> = {
  readonly [Name in keyof Definitions]: ActionOrAxis<Definitions[Name]>;
};

type ActionOrAxis<Definition> = Definition extends readonly Control[] ? Action : Axis;

/**
 * Names a game's actions and axes. The result never changes, so apps can share it: rebinding is kept by each `Input`.
 *
 * ```ts
 * const controls = actions({
 *   jump: ["Space", "GamepadSouth"],
 *   move: { negative: ["ArrowLeft", "GamepadLeftStickLeft"], positive: ["ArrowRight", "GamepadLeftStickRight"] },
 * });
 * ```
 */
export function actions<const Definitions extends ActionDefinitions>(definitions: Definitions): Actions<Definitions> {
  const entries = Object.entries(definitions).map(([name, definition]) => {
    if (!("negative" in Object(definition))) return [name, action(name, definition as readonly Control[])];
    const { negative, positive } = definition as Exclude<typeof definition, readonly Control[]>;
    const axis = {
      name,
      negative: action(`${name}.negative`, negative),
      positive: action(`${name}.positive`, positive),
    };
    return [name, Object.freeze(axis)];
  });
  return Object.freeze(Object.fromEntries(entries));
}

function action(name: string, controls: readonly Control[]): Action {
  return announce("action", Object.freeze({ name, defaults: checkedControls(name, controls) }));
}

/** A frozen copy of an action's controls, once each is known to exist. */
export function checkedControls(actionName: string, controls: readonly Control[]): readonly Control[] {
  if (!Array.isArray(controls)) throw new TypeError(`"${actionName}" needs a list of controls, such as ["Space"].`);
  for (const control of controls) controlId(control);
  return Object.freeze([...controls]);
}

/** Every action of a set, both halves of each axis among them. */
export function listActions(set: Actions): Action[] {
  return Object.values(set).flatMap((each) => ("negative" in each ? [each.negative, each.positive] : each));
}
