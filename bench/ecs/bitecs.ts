import { addComponent, addEntity, asBuffer, createWorld, query, removeComponent, removeEntity } from "bitecs";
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

const world = createWorld();
const define = (): Float32Array => new Float32Array(8192);
const [A, B, C, D, E] = [define(), define(), define(), define(), define()];
const kinds = [A, B, C, D, E];

function give(entity: number, kind: Float32Array, value: number): void {
  addComponent(world, entity, kind);
  kind[entity] = value;
}

function spawn(count: number, of: Float32Array[], value: (kind: Float32Array) => number = () => 1): void {
  for (const entity of times(count, () => addEntity(world))) for (const kind of of) give(entity, kind, value(kind));
}

function work(summed: Float32Array[], ...steps: (() => void)[]): Work {
  return { steps, sums: () => summed.map((kind) => sum(query(world, [kind]), (entity) => kind[entity]!)) };
}

/** Nothing is spawned in the iteration cases, so results are kept, which spares bitecs hashing the query each time. */
const kept = (...terms: Float32Array[]): ArrayLike<number> => query(world, terms, asBuffer);

export const workloads: Workloads = {
  packed(count) {
    spawn(count, kinds);
    const [withA, withB, withC, withD, withE] = [kept(A), kept(B), kept(C), kept(D), kept(E)];
    return work(kinds, () => {
      double(A, withA);
      double(B, withB);
      double(C, withC);
      double(D, withD);
      double(E, withE);
    });
  },
  simple(count) {
    for (const shape of SIMPLE_SHAPES)
      spawn(
        count,
        shape.map((index) => kinds[index]!),
        (kind) => kinds.indexOf(kind) + 1,
      );
    const [withAB, withCD, withCE] = [kept(A, B), kept(C, D), kept(C, E)];
    return work(kinds, () => {
      swap(A, B, withAB);
      swap(C, D, withCD);
      swap(C, E, withCE);
    });
  },
  frag() {
    const [Data, Z] = [define(), define()];
    for (const letter of [...times(FRAG_KINDS - 1, define), Z]) spawn(FRAG_EACH, [letter, Data]);
    const [withData, withZ] = [kept(Data), kept(Z)];
    return work([Data, Z], () => {
      double(Data, withData);
      double(Z, withZ);
    });
  },
  cycle(count) {
    spawn(count, [A]);
    return work(
      [A, B],
      () => {
        for (let i = query(world, [A]).length; i > 0; i--) give(addEntity(world), B, 1);
      },
      () => {
        const entities = query(world, [B]);
        for (let i = entities.length - 1; i >= 0; i--) removeEntity(world, entities[i]!);
      },
    );
  },
  addRemove(count) {
    spawn(count, [A]);
    return work(
      [A, B],
      () => {
        for (const entity of query(world, [A])) give(entity, B, 1);
      },
      () => {
        for (const entity of query(world, [B])) removeComponent(world, entity, B);
      },
    );
  },
};
