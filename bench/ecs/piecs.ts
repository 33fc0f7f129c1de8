import { buildQuery, createEntitySystem, World } from "piecs";
import {
  double,
  FRAG_EACH,
  FRAG_KINDS,
  SIMPLE_SHAPES,
  sum,
  swap,
  times,
  type Work,
  type Workloads,
} from "./workload.ts";

/** piecs keeps no component data, so each kind brings its own array. */
interface Kind {
  id: number;
  value: Float32Array;
}

const world = new World();
const define = (): Kind => ({ id: world.createComponentId(), value: new Float32Array(8192) });
const [A, B, C, D, E] = [define(), define(), define(), define(), define()];
const kinds = [A, B, C, D, E];
const [a, b, c, d, e] = [A.value, B.value, C.value, D.value, E.value];

function spawn(count: number, of: Kind[], value: (kind: Kind) => number = () => 1): void {
  const archetype = world.prefabricate(of);
  for (const entity of times(count, () => world.createEntity(archetype))) {
    for (const kind of of) kind.value[entity] = value(kind);
  }
}

/** Registers a system, and returns a step that runs only it. */
function system(terms: Kind[], execute: (entities: ArrayLike<number>) => void): () => void {
  const matching = buildQuery((builder) => builder.every(...terms));
  world.registerSystem(createEntitySystem(execute, matching));
  return () => {
    for (let i = matching.archetypes.length - 1; i >= 0; i--) execute(matching.archetypes[i]!.entities);
  };
}

function work(summed: Kind[], ...steps: (() => void)[]): Work {
  world.initialize();
  const total = (kind: Kind): number =>
    sum(
      kind.value.map((value, entity) => (world.hasComponent(entity, kind) ? value : 0)),
      Number,
    );
  return { steps, sums: () => summed.map(total) };
}

export const workloads: Workloads = {
  packed(count) {
    spawn(count, kinds);
    system([A], (entities) => double(a, entities));
    system([B], (entities) => double(b, entities));
    system([C], (entities) => double(c, entities));
    system([D], (entities) => double(d, entities));
    system([E], (entities) => double(e, entities));
    return work(kinds, () => world.update());
  },
  simple(count) {
    for (const shape of SIMPLE_SHAPES)
      spawn(
        count,
        shape.map((index) => kinds[index]!),
        (kind) => kinds.indexOf(kind) + 1,
      );
    system([A, B], (entities) => swap(a, b, entities));
    system([C, D], (entities) => swap(c, d, entities));
    system([C, E], (entities) => swap(c, e, entities));
    return work(kinds, () => world.update());
  },
  frag() {
    const [Data, Z] = [define(), define()];
    const [data, z] = [Data.value, Z.value];
    for (const letter of [...times(FRAG_KINDS - 1, define), Z]) spawn(FRAG_EACH, [letter, Data]);
    system([Data], (entities) => double(data, entities));
    system([Z], (entities) => double(z, entities));
    return work([Data, Z], () => world.update());
  },
  cycleBatch(count) {
    spawn(count, [A]);
    const onlyB = world.prefabricate([B]);
    return work(
      [A, B],
      system([A], (entities) => {
        for (let i = entities.length; i > 0; i--) b[world.createEntity(onlyB)] = 1;
      }),
      system([B], (entities) => {
        for (let i = entities.length - 1; i >= 0; i--) world.deleteEntity(entities[i]!);
      }),
    );
  },
  addRemoveBatch(count) {
    spawn(count, [A]);
    const [onlyA, both] = [world.prefabricate([A]), world.prefabricate([A, B])];
    return work(
      [A, B],
      () => {
        for (let i = onlyA.entities.length - 1; i >= 0; i--) {
          const entity = onlyA.entities[i]!;
          world.transformEntity(entity, both);
          b[entity] = 1;
        }
      },
      () => {
        for (let i = both.entities.length - 1; i >= 0; i--) world.transformEntity(both.entities[i]!, onlyA);
      },
    );
  },
};
