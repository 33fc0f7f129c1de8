import { createQuery, createWorld, trait } from "koota";
import { FRAG_EACH, FRAG_KINDS, SIMPLE_SHAPES, sum, times, type Work, type Workloads } from "./workload.ts";

const world = createWorld();
const define = () => trait({ value: 1 });
type Kind = ReturnType<typeof define>;
type Store = { value: number[] };

const [A, B, C, D, E] = [define(), define(), define(), define(), define()];
const kinds = [A, B, C, D, E];
const singles = kinds.map((kind) => createQuery(kind));
const [withA, withB] = [createQuery(A), createQuery(B)];
const UNTRACKED = { changeDetection: "never" } as const;

function work(summed: Kind[], ...steps: (() => void)[]): Work {
  return { steps, sums: () => summed.map((kind) => sum(world.query(kind), (entity) => entity.get(kind)!.value)) };
}

function double([{ value }]: [Store], entities: readonly number[]): void {
  for (let i = 0; i < entities.length; i++) value[entities[i]!]! *= 2;
}

function swap([{ value: first }, { value: second }]: [Store, Store], entities: readonly number[]): void {
  for (let i = 0; i < entities.length; i++) {
    // In the first world and generation an entity is its own index, which spares koota a call of id().
    const id = entities[i]!;
    const kept = first[id]!;
    first[id] = second[id]!;
    second[id] = kept;
  }
}

function doubleOne([record]: [{ value: number }]): void {
  record.value *= 2;
}

export const workloads: Workloads = {
  packed(count) {
    times(count, () => world.spawn(...kinds));
    return work(kinds, () => {
      for (const single of singles) world.query(single).useStores(double);
    });
  },
  each(count) {
    times(count, () => world.spawn(...kinds));
    return work(kinds, () => {
      for (const single of singles) world.query(single).updateEach(doubleOne, UNTRACKED);
    });
  },
  simple(count) {
    for (const shape of SIMPLE_SHAPES)
      times(count, () => world.spawn(...shape.map((i) => kinds[i]!({ value: i + 1 }))));
    const pairs = [createQuery(A, B), createQuery(C, D), createQuery(C, E)];
    return work(kinds, () => {
      for (const pair of pairs) world.query(pair).useStores(swap);
    });
  },
  frag() {
    const [Data, Z] = [define(), define()];
    for (const letter of [...times(FRAG_KINDS - 1, define), Z]) times(FRAG_EACH, () => world.spawn(letter, Data));
    const queries = [createQuery(Data), createQuery(Z)];
    return work([Data, Z], () => {
      for (const each of queries) world.query(each).useStores(double);
    });
  },
  cycle(count) {
    times(count, () => world.spawn(A));
    return work(
      [A, B],
      () => {
        for (let i = world.query(withA).length; i > 0; i--) world.spawn(B);
      },
      () => {
        for (const entity of world.query(withB)) entity.destroy();
      },
    );
  },
  addRemove(count) {
    times(count, () => world.spawn(A));
    return work(
      [A, B],
      () => {
        for (const entity of world.query(withA)) entity.add(B);
      },
      () => {
        for (const entity of world.query(withB)) entity.remove(B);
      },
    );
  },
};
