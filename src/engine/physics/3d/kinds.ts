/** The collider components, and the shape that each stands for. */
import type { ColliderDesc } from "@dimforge/rapier3d-compat";
import { vec3 } from "gl-matrix";
import type { AnyComponent, Entity, View, World } from "../../ecs/index.ts";
import type { Geometry } from "../../render3d/geometry.ts";
import { Geometries, Mesh } from "../../render3d/mesh.ts";
import { checkSizes, PhysicsError } from "../error.ts";
import {
  BoxCollider,
  CapsuleCollider,
  CylinderCollider,
  type colliderFields,
  MeshCollider,
  SphereCollider,
} from "./components.ts";
import type { Rapier } from "./rapier.ts";

export type ColliderComponent = AnyComponent<typeof colliderFields>;

/** What a shape depends on, beside its component. */
export interface Fit {
  readonly rapier: Rapier;
  readonly entity: Entity;
  readonly scale: Float32Array;
  /** Metres to add all round. */
  readonly margin: number;
  /** Whether its body is dynamic or a character. */
  readonly loose: boolean;
  readonly source: Geometry | undefined;
}

export interface ColliderKind<C extends ColliderComponent = ColliderComponent> {
  readonly component: C;
  describe(collider: View<C>, fit: Fit): ColliderDesc;
  source?(entity: Entity, world: World): Geometry;
}

const stretch = ({ scale }: Fit, ...axes: number[]): number => Math.max(...axes.map((axis) => Math.abs(scale[axis]!)));

const box: ColliderKind<typeof BoxCollider> = {
  component: BoxCollider,
  describe({ width, height, depth }, fit) {
    checkSizes(BoxCollider, fit.entity, width, height, depth);
    const half = (size: number, axis: number): number => (size * stretch(fit, axis)) / 2 + fit.margin;
    return fit.rapier.ColliderDesc.cuboid(half(width, 0), half(height, 1), half(depth, 2));
  },
};

const sphere: ColliderKind<typeof SphereCollider> = {
  component: SphereCollider,
  describe({ radius }, fit) {
    checkSizes(SphereCollider, fit.entity, radius);
    return fit.rapier.ColliderDesc.ball(radius * stretch(fit, 0, 1, 2) + fit.margin);
  },
};

const capsule: ColliderKind<typeof CapsuleCollider> = {
  component: CapsuleCollider,
  describe({ radius, height }, fit) {
    checkSizes(CapsuleCollider, fit.entity, radius, height);
    if (height < 2 * radius) {
      const what = `The ${CapsuleCollider.name} of entity ${fit.entity}`;
      throw new PhysicsError(`${what} is lower than its two ends. Make its height at least twice its radius.`);
    }
    const round = radius * stretch(fit, 0, 2);
    const straight = (height * stretch(fit, 1)) / 2 - round;
    const { ColliderDesc } = fit.rapier;
    return straight > 0 ? ColliderDesc.capsule(straight, round + fit.margin) : ColliderDesc.ball(round + fit.margin);
  },
};

const cylinder: ColliderKind<typeof CylinderCollider> = {
  component: CylinderCollider,
  describe({ radius, height }, fit) {
    checkSizes(CylinderCollider, fit.entity, radius, height);
    const half = (height * stretch(fit, 1)) / 2;
    return fit.rapier.ColliderDesc.cylinder(half + fit.margin, radius * stretch(fit, 0, 2) + fit.margin);
  },
};

/** Whether some point lies off the plane of the largest triangle. */
function hasVolume(points: Float32Array, indices: Uint32Array): boolean {
  const [origin, normal, first, second] = [vec3.create(), vec3.create(), vec3.create(), vec3.create()];
  const point = (index: number): Float32Array => points.subarray(index * 3, index * 3 + 3);
  for (let i = 0; i < indices.length; i += 3) {
    const corner = point(indices[i]!);
    vec3.subtract(first, point(indices[i + 1]!), corner);
    vec3.cross(first, first, vec3.subtract(second, point(indices[i + 2]!), corner));
    if (vec3.squaredLength(first) <= vec3.squaredLength(normal)) continue;
    vec3.copy(normal, first);
    vec3.copy(origin, corner);
  }
  vec3.normalize(normal, normal);
  return indices.some((index) => Math.abs(vec3.dot(normal, vec3.subtract(first, point(index), origin))) > 1e-4);
}

const mesh: ColliderKind<typeof MeshCollider> = {
  component: MeshCollider,
  source(entity, world) {
    const id = world.chunkOf(entity).peek(Mesh)?.geometry[world.rowOf(entity)];
    if (id === undefined) throw new PhysicsError(`Entity ${entity} has a MeshCollider but no shape. Give it a Mesh.`);
    return world.resource(Geometries).byId[id]!;
  },
  describe({ convex, sensor }, { rapier: { ColliderDesc, TriMeshFlags }, entity, scale, margin, loose, source }) {
    const { positions, indices } = source!;
    const points = positions.map((value, i) => value * scale[i % 3]!);
    if (!(convex || sensor || loose)) {
      // Without the first flag, a rolling ball trips over the edges between triangles.
      const flags = TriMeshFlags.FIX_INTERNAL_EDGES_TWO_SIDED | TriMeshFlags.DELETE_DEGENERATE_TRIANGLES;
      return ColliderDesc.trimesh(points, indices, flags);
    }
    if (hasVolume(points, indices))
      return (margin > 0 ? ColliderDesc.roundConvexHull(points, margin) : ColliderDesc.convexHull(points))!;
    throw new PhysicsError(`The Mesh of entity ${entity} is flat, so it has no hull. Use a thin BoxCollider.`);
  },
};

export const COLLIDER_KINDS: readonly ColliderKind[] = [box, sphere, capsule, cylinder, mesh];
