/** The collider components, and the outlines that each stands for. */
import type { AnyComponent, Entity, View, World } from "../../ecs/index.ts";
import type { TiledMap } from "../../tilemap/map.ts";
import { Tilemap } from "../../tilemap/tilemap.ts";
import { checkSizes, PhysicsError } from "../error.ts";
import {
  BoxCollider,
  CapsuleCollider,
  CircleCollider,
  type colliderFields,
  PolygonCollider,
  TilemapCollider,
} from "./components.ts";
import { boxOutline, capsuleOutline, type Outline, windingArea } from "./outlines.ts";
import { mapOutlines } from "./tiles.ts";

export type ColliderComponent = AnyComponent<typeof colliderFields>;

export interface ColliderKind<C extends ColliderComponent = ColliderComponent> {
  readonly component: C;
  outlines(collider: View<C>, entity: Entity, world: World): Outline[];
  /** For outlines that depend on more than the component: a value that is another whenever they are. */
  source?(entity: Entity, world: World): unknown;
}

const box: ColliderKind<typeof BoxCollider> = {
  component: BoxCollider,
  outlines({ width, height }, entity) {
    checkSizes(BoxCollider, entity, width, height);
    return [boxOutline(width, height)];
  },
};

const circle: ColliderKind<typeof CircleCollider> = {
  component: CircleCollider,
  outlines({ radius }, entity) {
    checkSizes(CircleCollider, entity, radius);
    return [{ form: "round", points: [0, 0], radius }];
  },
};

const capsule: ColliderKind<typeof CapsuleCollider> = {
  component: CapsuleCollider,
  outlines({ width, height }, entity) {
    checkSizes(CapsuleCollider, entity, width, height);
    return [capsuleOutline(width, height)];
  },
};

const polygon: ColliderKind<typeof PolygonCollider> = {
  component: PolygonCollider,
  outlines({ points }, entity) {
    const area = points.length % 2 === 0 ? Math.abs(windingArea(points)) : 0;
    if (area > 1e-3 && Number.isFinite(area)) return [{ form: "polygon", points, radius: 0 }];
    throw new PhysicsError(
      `The ${PolygonCollider.name} of entity ${entity} encloses nothing. Give x and y of three or more corners.`,
    );
  },
};

function loadedMap(entity: Entity, world: World): TiledMap | undefined {
  const tilemap = world.get(entity, Tilemap);
  if (!tilemap) throw new PhysicsError(`Entity ${entity} has a TilemapCollider but no map. Give it a Tilemap too.`);
  return tilemap.map?.loaded ? tilemap.map.value : undefined;
}

const tilemap: ColliderKind<typeof TilemapCollider> = {
  component: TilemapCollider,
  source: loadedMap,
  outlines({ layers }, entity, world) {
    const map = loadedMap(entity, world);
    return map ? mapOutlines(map, layers) : [];
  },
};

export const COLLIDER_KINDS: readonly ColliderKind[] = [box, circle, capsule, polygon, tilemap];
