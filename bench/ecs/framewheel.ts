import { type Chunk, type Columns, component, f32, query, World } from "../../src/engine/ecs/index.ts";
import { FRAG_EACH, FRAG_KINDS, SIMPLE_SHAPES, times, type Work, type Workloads } from "./workload.ts";

const define = (name: string) => component(name, { value: f32 });
type Kind = ReturnType<typeof define>;

export const world = new World();
const kinds = times(5, (index) => define("ABCDE"[index]!));
const [A, B, C, D, E] = kinds as [Kind, Kind, Kind, Kind, Kind];
const [withA, withB, withC, withD, withE] = [query(A), query(B), query(C), query(D), query(E)];

function work(summed: Kind[], ...steps: (() => void)[]): Work {
  const total = (kind: Kind): number => {
    let sum = 0;
    world.each(query(kind), ({ value }) => {
      sum += value;
    });
    return sum;
  };
  return { steps, sums: () => summed.map(total) };
}

function double({ value }: Columns<Kind>, { count }: Chunk): void {
  for (let i = 0; i < count; i++) value[i]! *= 2;
}

function swap({ value: first }: Columns<Kind>, { value: second }: Columns<Kind>, { count }: Chunk): void {
  for (let i = 0; i < count; i++) {
    const kept = first[i]!;
    first[i] = second[i]!;
    second[i] = kept;
  }
}

function spawn(count: number, of: Kind[]): void {
  world.spawnBatch(
    count,
    of.map((kind) => kind({ value: 1 })),
  );
}

export const workloads: Workloads = {
  packed(count) {
    spawn(count, kinds);
    return work(kinds, () => {
      world.eachChunk(withA, double);
      world.eachChunk(withB, double);
      world.eachChunk(withC, double);
      world.eachChunk(withD, double);
      world.eachChunk(withE, double);
    });
  },
  each(count) {
    spawn(count, kinds);
    return work(kinds, () => {
      world.each(withA, (a) => {
        a.value *= 2;
      });
      world.each(withB, (b) => {
        b.value *= 2;
      });
      world.each(withC, (c) => {
        c.value *= 2;
      });
      world.each(withD, (d) => {
        d.value *= 2;
      });
      world.each(withE, (e) => {
        e.value *= 2;
      });
    });
  },
  simple(count) {
    for (const shape of SIMPLE_SHAPES)
      world.spawnBatch(
        count,
        shape.map((index) => kinds[index]!({ value: index + 1 })),
      );
    const [withAB, withCD, withCE] = [query(A, B), query(C, D), query(C, E)];
    return work(kinds, () => {
      world.eachChunk(withAB, swap);
      world.eachChunk(withCD, swap);
      world.eachChunk(withCE, swap);
    });
  },
  frag() {
    const Data = define("Data");
    const letters = times(FRAG_KINDS, (index) => define(`Letter${index}`));
    for (const letter of letters) spawn(FRAG_EACH, [letter, Data]);
    const [withData, withZ] = [query(Data), query(letters.at(-1)!)];
    return work([Data, letters.at(-1)!], () => {
      world.eachChunk(withData, double);
      world.eachChunk(withZ, double);
    });
  },
  cycle(count) {
    spawn(count, [A]);
    return work(
      [A, B],
      () => world.each(withA, () => world.spawn(B({ value: 1 }))),
      () => world.each(withB, (_, entity) => world.despawn(entity)),
    );
  },
  addRemove(count) {
    spawn(count, [A]);
    return work(
      [A, B],
      () => world.each(withA, (_, entity) => world.add(entity, B({ value: 1 }))),
      () => world.each(withB, (_, entity) => world.remove(entity, B)),
    );
  },
  cycleBatch(count) {
    spawn(count, [A]);
    return work(
      [A, B],
      () => world.spawnBatch(world.count(withA), [B({ value: 1 })]),
      () => world.despawnAll(withB),
    );
  },
  addRemoveBatch(count) {
    spawn(count, [A]);
    return work(
      [A, B],
      () => world.addAll(withA, B({ value: 1 })),
      () => world.removeAll(withB, B),
    );
  },
};
