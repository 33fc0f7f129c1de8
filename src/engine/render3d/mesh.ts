/** The `Mesh` component, and the geometries and materials that its numbers stand for. */
import { WorldAssets } from "../assets/field.ts";
import { bool, component, customField, type Field, query, resource, u16, type World } from "../ecs/index.ts";
import { color } from "../render2d/color.ts";
import { Geometry, geometriesByKey, NAMED } from "./geometry.ts";
import { Material, material, materialOf } from "./material.ts";
import { box, primitiveOf } from "./primitives.ts";
import { MAP_NAMES } from "./surface.ts";

const MOST_IDS = 0xffff;
const SPARE = 32;

/** Numbers the values of one kind that a world's meshes hold. Values with the same key share a number. */
export class Shelf<T extends { readonly key: string }> {
  /** 0 is the default, which stays. */
  readonly byId: (T | undefined)[];
  /** Rises when a number is freed or stands for something else. */
  revision = 0;
  private readonly ids = new Map<string, number>();
  private readonly free: number[] = [];
  private sweepAbove = SPARE;

  constructor(
    private readonly field: "geometry" | "material",
    first: T,
  ) {
    this.byId = [first];
    this.ids.set(first.key, 0);
  }

  find(key: string): number | undefined {
    return this.ids.get(key);
  }

  add(value: T, replace = false): number {
    const id = this.ids.get(value.key) ?? this.free.pop() ?? this.byId.length;
    if (id > MOST_IDS)
      throw new RangeError(`A world has room for ${MOST_IDS} values of Mesh.${this.field}. Share them between meshes.`);
    this.ids.set(value.key, id);
    this.byId[id] ??= value;
    if (replace && this.byId[id] !== value) {
      this.byId[id] = value;
      this.revision++;
    }
    return id;
  }

  /** Forgets what no mesh holds, once there is enough of it, so that a new material in every frame does not pile up. */
  sweep(world: World): void {
    if (this.ids.size > this.sweepAbove) this.forgetUnused(world);
  }

  private forgetUnused(world: World): void {
    const used = new Uint8Array(this.byId.length);
    world.eachChunk(meshes, (columns, { count }) => {
      const ids = columns[this.field];
      for (let row = 0; row < count; row++) used[ids[row]!] = 1;
    });
    for (const [key, id] of this.ids) {
      if (id === 0 || used[id]) continue;
      this.ids.delete(key);
      this.byId[id] = undefined;
      this.free.push(id);
    }
    this.sweepAbove = Math.min(this.ids.size * 2 + SPARE, (this.ids.size + MOST_IDS) / 2);
    this.revision++;
  }
}

export const Geometries = resource("framewheel.Geometries", () => new Shelf("geometry", box()), { transient: true });
export const Materials = resource("framewheel.Materials", () => new Shelf("material", material()), { transient: true });

const geometryField: Field<Geometry, Uint16Array> = customField<Geometry, Uint16Array>({
  column: u16,
  encode(value, world) {
    if (value instanceof Geometry) return world.resource(Geometries).add(value, value.key.startsWith(NAMED));
    throw new TypeError("A Mesh's geometry comes from box(), sphere(), plane(), cylinder(), capsule() or geometry().");
  },
  decode: (id, world) => world.resource(Geometries).byId[id]!,
  save: (id, world) => world.resource(Geometries).byId[id]!.key,
  load(key, world) {
    const shelf = world.resource(Geometries);
    const found = shelf.byId[shelf.find(key) ?? -1] ?? geometriesByKey.get(key) ?? primitiveOf(key);
    if (found) return shelf.add(found);
    throw new Error(`this game has not made the geometry "${key.replace(NAMED, "")}". Call geometry() before loading`);
  },
});

const materialField: Field<Material, Uint16Array> = customField<Material, Uint16Array>({
  column: u16,
  encode(value, world) {
    if (!(value instanceof Material)) throw new TypeError('A Mesh\'s material comes from material({ color: "red" }).');
    for (const name of MAP_NAMES) {
      const map = value.options[name];
      if (map && world.resource(WorldAssets).store.byId[map.id] !== map)
        throw new TypeError(`The ${name} "${map.path}" is from another game's assets. Make the material in a system.`);
    }
    return world.resource(Materials).add(value);
  },
  decode: (id, world) => world.resource(Materials).byId[id]!,
  save: (id, world) => world.resource(Materials).byId[id]!.key,
  load: (key, world) => world.resource(Materials).add(materialOf(key, world.resource(WorldAssets).store)),
});

/** Draws a geometry at the entity's `Transform3d`. Meshes with equal geometry and material take one draw. */
export const Mesh = component("Mesh", {
  /** Default: `box()`. */
  geometry: geometryField,
  /** Default: `material()`. */
  material: materialField,
  /** Multiplies the material's colour, at no cost in draws. */
  tint: color,
  castShadow: bool(true),
});

const meshes = query(Mesh);
