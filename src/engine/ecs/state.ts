import { announce, checkName } from "./catalog.ts";
import { type ComponentValue, component } from "./component.ts";
import { EcsError } from "./errors.ts";
import { object } from "./field.ts";
import { query } from "./query.ts";
import { type Resource, resource } from "./resource.ts";
import type { World } from "./world.ts";

/** The moment a state is entered or left. Systems are added to it as to a stage. */
export interface Transition {
  /** The set of states that it belongs to. */
  readonly state: State;
  /** Such as `Mode.enter("playing")`. */
  readonly label: string;
}

interface Progress<Name> {
  current: Name;
  next: Name | null;
  /** Whether the first state's enter systems have run. */
  entered: boolean;
}

/** A set of states, such as menu, playing and paused. A world is in exactly one of them. */
export class State<Name extends string = string> {
  /** @internal */
  readonly progress: Resource<Progress<Name>>;
  private readonly scope;
  private readonly scoped;

  /** @internal Use `state`. */
  constructor(
    /** Identifies the set in saves, hashes and messages. */
    readonly name: string,
    /** The states. A world starts in the first. */
    readonly names: readonly Name[],
  ) {
    const load = (saved: unknown, { internals }: World): Progress<Name> => {
      const { current, next, entered } = saved as Progress<Name>;
      if (next !== null && !internals.states.includes(this)) internals.states.push(this);
      return { current: this.check(current), next: next === null ? null : this.check(next), entered: entered === true };
    };
    this.progress = resource<Progress<Name>>(
      `${name}.state`,
      () => ({ current: names[0]!, next: null, entered: false }),
      {
        persistence: { save: (progress) => progress, load },
      },
    );
    this.scope = component(`${name}.during`, { states: object<readonly string[]>(() => []) });
    this.scoped = query(this.scope);
  }

  /** Where to add systems that run once each time this state is entered. */
  enter(name: Name): Transition {
    return { state: this, label: `${this.name}.enter("${this.check(name)}")` };
  }

  /** Where to add systems that run once each time this state is left, before its entities are despawned. */
  exit(name: Name): Transition {
    return { state: this, label: `${this.name}.exit("${this.check(name)}")` };
  }

  /** A run condition that holds in any of these states. */
  is(...names: [Name, ...Name[]]): (context: { readonly world: World }) => boolean {
    for (const name of names) this.check(name);
    return ({ world }) => names.includes(world.state(this));
  }

  /** A component that has its entity despawned on a change to any state but these. */
  during(...names: [Name, ...Name[]]): ComponentValue {
    return this.scope({ states: names.map((name) => this.check(name)) });
  }

  /** @internal Despawns what does not outlive a change of state. A restart ends all that belongs to the state. */
  despawnScoped(world: World, from: Name, to: Name): void {
    world.each(this.scoped, ({ states }, entity) => {
      if (from === to || !states.includes(to)) world.despawn(entity);
    });
  }

  /** @internal */
  check(name: Name): Name {
    if (this.names.includes(name)) return name;
    throw new EcsError(`${this.name} has no state "${name}". Its states are ${this.names.join(", ")}.`);
  }
}

/** Defines a set of states: `state("Mode", ["menu", "playing", "paused"])`. A world starts in the first. */
export function state<const Name extends string>(name: string, names: readonly [Name, ...Name[]]): State<Name> {
  checkName("state", name);
  if (!Array.isArray(names) || names.length === 0) {
    throw new EcsError(`${name} needs a list of states, such as state("${name}", ["menu", "playing"]).`);
  }
  return announce("state", new State(name, names));
}
