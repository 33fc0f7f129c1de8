import { type Component, component, type Entity, f32, lazyF32, transient, type World } from "../ecs/index.ts";

/** A place, a direction and a size in 2D: logical pixels, radians, and factors. */
export interface Pose {
  x: number;
  y: number;
  rotation: number;
  scaleX: number;
  scaleY: number;
}

const pose = { x: f32, y: f32, rotation: f32, scaleX: f32(1), scaleY: f32(1) };

/** NaN stands for "was not there", so a new entity has no place to slide in from. */
const history = transient(f32(Number.NaN));

/**
 * `Transform` with the fields that games do not see: its values before and after the last fixed step. Many entities
 * never turn or scale, so that history takes memory only in the chunks where one does.
 */
export const TransformWithHistory = component("Transform", {
  ...pose,
  xBefore: history,
  yBefore: history,
  rotationBefore: lazyF32(0),
  scaleXBefore: lazyF32(1),
  scaleYBefore: lazyF32(1),
  xAfter: history,
  yAfter: history,
  rotationAfter: lazyF32(0),
  scaleXAfter: lazyF32(1),
  scaleYAfter: lazyF32(1),
});

/** Where an entity is, relative to its parent if it has one. Motion in fixed steps is drawn smoothly. */
export const Transform: Component<typeof pose> = TransformWithHistory;

/** Moves an entity with no slide from its old place. Without `to`, it does that for a move already made. */
export function teleport(world: World, entity: Entity, to: Partial<Pose> = {}): void {
  const at = world.get(entity, Transform);
  if (at === undefined) throw new Error(`Cannot teleport entity ${entity}: it is gone, or has no Transform.`);
  const { x = at.x, y = at.y, rotation = at.rotation, scaleX = at.scaleX, scaleY = at.scaleY } = to;
  world.add(entity, Transform({ x, y, rotation, scaleX, scaleY }));
}

/** A pose that changes nothing. */
export function identityPose(): Pose {
  return { x: 0, y: 0, rotation: 0, scaleX: 1, scaleY: 1 };
}

/** Turns `child` from its parent's space into the space that the parent is in. Shear is dropped. */
export function applyParent(child: Pose, parent: Readonly<Pose>): void {
  const { rotation, scaleX, scaleY } = parent;
  const x = child.x * scaleX;
  const y = child.y * scaleY;
  const cos = rotation === 0 ? 1 : Math.cos(rotation);
  const sin = rotation === 0 ? 0 : Math.sin(rotation);
  child.x = parent.x + x * cos - y * sin;
  child.y = parent.y + x * sin + y * cos;
  // In a mirror, turns go the other way.
  child.rotation = rotation + (scaleX * scaleY < 0 ? -child.rotation : child.rotation);
  child.scaleX *= scaleX;
  child.scaleY *= scaleY;
}

/** Where the simulation has an entity in the world, through all its parents. One with no `Transform` ends the chain. */
export function worldPose(world: World, entity: Entity): Pose {
  const chain: Pose[] = [];
  for (let link: Entity | undefined = entity; world.has(link, Transform); link = world.parentOf(link!)) {
    const { x, y, rotation, scaleX, scaleY } = world.get(link, Transform)!;
    chain.push({ x, y, rotation, scaleX, scaleY });
  }
  if (chain.length === 0) throw new Error(`Entity ${entity} has no pose: it is gone, or has no Transform.`);
  return chain.reduceRight((parent, child) => {
    applyParent(child, parent);
    return child;
  });
}
