/** The built-in geometries. Each is centred on its origin, and round ones stand along y. */
import { requireInteger } from "../../vk/checks.ts";
import { checkedVertices, Geometry, type GeometryArrays } from "./geometry.ts";

class Builder implements GeometryArrays {
  readonly positions: number[] = [];
  readonly normals: number[] = [];
  readonly uvs: number[] = [];
  readonly indices: number[] = [];

  /** Vertices in columns from the left and rows from the top, as seen from the front. */
  grid(columns: number, rows: number, vertex: (column: number, row: number) => [number[], number[], number[]]): this {
    const first = this.positions.length / 3;
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++) {
        const [position, normal, uv] = vertex(column, row);
        this.positions.push(...position);
        this.normals.push(...normal);
        this.uvs.push(...uv);
        if (row === 0 || column === 0) continue;
        const corner = first + row * (columns + 1) + column;
        const above = corner - columns - 1;
        this.triangle(above - 1, corner - 1, corner);
        this.triangle(above - 1, corner, above);
      }
    }
    return this;
  }

  /** A rectangle `lift` along its normal from the origin of a box of `size`. */
  face(size: number[], normal: number[], right: number[], down: number[], lift: number): this {
    return this.grid(1, 1, (u, v) => [
      size.map((length, i) => length * (normal[i]! * lift + right[i]! * (u - 0.5) + down[i]! * (v - 0.5))),
      normal,
      [u, v],
    ]);
  }

  /** Turns an outline, from top to bottom, about y. */
  lathe(segments: number, outline: [radius: number, y: number, outwards: number, upwards: number, v: number][]): this {
    return this.grid(segments, outline.length - 1, (column, row) => {
      const [radius, y, outwards, upwards, v] = outline[row]!;
      const angle = ((column % segments) / segments) * 2 * Math.PI;
      const [x, z] = [-Math.sin(angle), -Math.cos(angle)];
      const flat = outwards === 0 && outline.length === 2;
      const uv = flat ? [0.5 + x * v, 0.5 + z * v * upwards] : [column / segments, v];
      return [[x * radius, y, z * radius], [x * outwards, upwards, z * outwards], uv];
    });
  }

  /** Those at a pole have no area, and are left out. */
  private triangle(...corners: number[]): void {
    const same = (a: number, b: number): boolean =>
      [0, 1, 2].every((i) => this.positions[a * 3 + i] === this.positions[b * 3 + i]);
    if (!corners.some((corner, i) => same(corner, corners[(i + 1) % 3]!))) this.indices.push(...corners);
  }
}

function rounded(radius: number, height: number, segments: number): Builder {
  const rings = Math.ceil(segments / 4);
  const straight = height - 2 * radius;
  const half = (side: number): Parameters<Builder["lathe"]>[1] =>
    Array.from({ length: rings + 1 }, (_, ring) => {
      const angle = ((side > 0 ? ring : rings + ring) / rings) * (Math.PI / 2);
      const outwards = side < 0 && ring === rings ? 0 : Math.sin(angle);
      const v = (angle * radius + (side > 0 ? 0 : straight)) / (Math.PI * radius + straight);
      return [outwards * radius, Math.cos(angle) * radius + (side * straight) / 2, outwards, Math.cos(angle), v];
    });
  return new Builder().lathe(segments, [...half(1), ...half(-1).slice(straight > 0 ? 0 : 1)]);
}

const BUILDERS = {
  box: (...size: number[]) =>
    new Builder()
      .face(size, [0, 0, 1], [1, 0, 0], [0, -1, 0], 0.5)
      .face(size, [0, 0, -1], [-1, 0, 0], [0, -1, 0], 0.5)
      .face(size, [1, 0, 0], [0, 0, -1], [0, -1, 0], 0.5)
      .face(size, [-1, 0, 0], [0, 0, 1], [0, -1, 0], 0.5)
      .face(size, [0, 1, 0], [1, 0, 0], [0, 0, 1], 0.5)
      .face(size, [0, -1, 0], [1, 0, 0], [0, 0, -1], 0.5),
  plane: (width: number, depth: number) => new Builder().face([width, 0, depth], [0, 1, 0], [1, 0, 0], [0, 0, 1], 0),
  sphere: (radius: number, segments: number) => rounded(radius, 2 * radius, segments),
  capsule: rounded,
  cylinder: (radius: number, height: number, segments: number) =>
    new Builder()
      .lathe(segments, [
        [0, height / 2, 0, 1, 0],
        [radius, height / 2, 0, 1, 0.5],
      ])
      .lathe(segments, [
        [radius, height / 2, 1, 0, 0],
        [radius, -height / 2, 1, 0, 1],
      ])
      .lathe(segments, [
        [radius, -height / 2, 0, -1, 0.5],
        [0, -height / 2, 0, -1, 0],
      ]),
};

function primitive(kind: keyof typeof BUILDERS, lengths: Record<string, number>, segments?: number): Geometry {
  for (const [name, length] of Object.entries(lengths)) {
    if (!(Number.isFinite(length) && length > 0))
      throw new RangeError(`The ${name} of a ${kind} must be a number above 0, not ${Bun.inspect(length)}.`);
  }
  if (segments !== undefined) requireInteger(`The segments of a ${kind}`, segments, 3, 512);
  const numbers = [...Object.values(lengths), ...(segments ? [segments] : [])] as [number, number, number];
  const build: (...numbers: [number, number, number]) => Builder = BUILDERS[kind];
  return new Geometry([kind, ...numbers].join(" "), () => checkedVertices(`A ${kind}`, build(...numbers)));
}

/** A box, with the whole of a map on each side. */
export function box(width = 1, height = width, depth = width): Geometry {
  return primitive("box", { width, height, depth });
}

/** A level rectangle that faces up. */
export function plane(width = 1, depth = width): Geometry {
  return primitive("plane", { width, depth });
}

/** A ball, with `segments` around its equator. */
export function sphere(radius = 0.5, segments = 32): Geometry {
  return primitive("sphere", { radius }, segments);
}

/** A closed cylinder. */
export function cylinder(radius = 0.5, height = 1, segments = 32): Geometry {
  return primitive("cylinder", { radius, height }, segments);
}

/** A cylinder with round ends. `height` includes them. */
export function capsule(radius = 0.5, height = 2, segments = 32): Geometry {
  if (height < 2 * radius)
    throw new RangeError(`A capsule's height includes its ends, so it must be at least ${2 * radius}, not ${height}.`);
  return primitive("capsule", { radius, height }, segments);
}

/** The built-in geometry that has this key, if any. */
export function primitiveOf(key: string): Geometry | undefined {
  const [kind = "", ...numbers] = key.split(" ");
  const makers = new Map(Object.entries({ box, plane, sphere, cylinder, capsule }));
  return makers.get(kind)?.(...(numbers.map(Number) as [number, number]));
}
