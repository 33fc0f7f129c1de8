import { World } from "miniplex";
import { FRAG_EACH, FRAG_KINDS, SIMPLE_SHAPES, sum, times, type Work, type Workloads } from "./workload.ts";

/** A component is a bare number on the entity, and loops index `entities`: the fastest that miniplex allows. */
type Thing = Partial<Record<"a" | "b" | "c" | "d" | "e" | "z" | "data", number>>;

const world = new World<Thing>();
const KEYS = ["a", "b", "c", "d", "e"] as const;

function work(summed: readonly (keyof Thing)[], ...steps: (() => void)[]): Work {
  return { steps, sums: () => summed.map((key) => sum(world.entities, (thing) => thing[key] ?? 0)) };
}

function packed(count: number): Work {
  times(count, () => world.add({ a: 1, b: 1, c: 1, d: 1, e: 1 }));
  const [withA, withB, withC, withD, withE] = KEYS.map((key) => world.with(key));
  return work(KEYS, () => {
    for (let i = 0, all = withA!.entities; i < all.length; i++) all[i]!.a *= 2;
    for (let i = 0, all = withB!.entities; i < all.length; i++) all[i]!.b *= 2;
    for (let i = 0, all = withC!.entities; i < all.length; i++) all[i]!.c *= 2;
    for (let i = 0, all = withD!.entities; i < all.length; i++) all[i]!.d *= 2;
    for (let i = 0, all = withE!.entities; i < all.length; i++) all[i]!.e *= 2;
  });
}

export const workloads: Workloads = {
  packed,
  each: packed,
  simple(count) {
    for (const shape of SIMPLE_SHAPES)
      times(count, () => world.add(Object.fromEntries(shape.map((i) => [KEYS[i], i + 1]))));
    const [withAB, withCD, withCE] = [world.with("a", "b"), world.with("c", "d"), world.with("c", "e")];
    return work(KEYS, () => {
      for (const thing of withAB.entities) {
        const { a } = thing;
        thing.a = thing.b;
        thing.b = a;
      }
      for (const thing of withCD.entities) {
        const { c } = thing;
        thing.c = thing.d;
        thing.d = c;
      }
      for (const thing of withCE.entities) {
        const { c } = thing;
        thing.c = thing.e;
        thing.e = c;
      }
    });
  },
  frag() {
    for (const letter of [...times(FRAG_KINDS - 1, (index) => `letter${index}`), "z"]) {
      times(FRAG_EACH, () => world.add({ data: 1, [letter]: 1 }));
    }
    const [withData, withZ] = [world.with("data"), world.with("z")];
    return work(["data", "z"], () => {
      for (const thing of withData.entities) thing.data *= 2;
      for (const thing of withZ.entities) thing.z *= 2;
    });
  },
  cycle(count) {
    times(count, () => world.add({ a: 1 }));
    const [withA, withB] = [world.with("a"), world.with("b")];
    return work(
      ["a", "b"],
      () => {
        for (let i = withA.entities.length; i > 0; i--) world.add({ b: 1 });
      },
      () => {
        for (const thing of withB) world.remove(thing);
      },
    );
  },
  addRemove(count) {
    times(count, () => world.add({ a: 1 }));
    const [withA, withB] = [world.with("a"), world.with("b")];
    return work(
      ["a", "b"],
      () => {
        for (const thing of withA.entities) world.addComponent(thing, "b", 1);
      },
      () => {
        for (const thing of withB) world.removeComponent(thing, "b");
      },
    );
  },
};
