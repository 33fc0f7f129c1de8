/** Geometries of flat, coloured faces. */
import { type Geometry, geometry } from "framewheel/3d";
import { COLORS, type Point, RADIUS } from "./parts.ts";

/** By Newell's method, which also suits a face that is slightly twisted. */
function normalOf(corners: readonly Point[]): Point {
  const along = (u: 0 | 1 | 2, v: 0 | 1 | 2): number =>
    corners.reduce((sum, next, i) => sum + (corners.at(i - 1)![u] - next[u]) * (corners.at(i - 1)![v] + next[v]), 0);
  const [x, y, z] = [along(1, 2), along(2, 0), along(0, 1)];
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}

/** Gathers faces into one geometry. They share equal vertices, since a CPU pays for each. */
export class Faces {
  private readonly positions: number[] = [];
  private readonly normals: number[] = [];
  private readonly colors: number[] = [];
  private readonly indices: number[] = [];
  private readonly known = new Map<string, number>();

  /** A convex face, anticlockwise from its front, in one colour or one for each corner. */
  add(corners: readonly Point[], color: string | readonly string[], normals?: readonly Point[]): this {
    const flat = normalOf(corners);
    const numbers = corners.map((corner, i) =>
      this.vertex(corner, normals?.[i] ?? flat, typeof color === "string" ? color : color[i]!),
    );
    for (let last = 2; last < corners.length; last++)
      this.indices.push(numbers[0]!, numbers[last - 1]!, numbers[last]!);
    return this;
  }

  /** Turns an outline, from the top down, about y. Each ring's colour is that of the band below it. */
  lathe(sides: number, rings: readonly (readonly [radius: number, y: number, color?: string])[]): this {
    const corner = (ring: number, side: number): Point => {
      const [radius, y] = rings[ring]!;
      const angle = ((side + 0.5) / sides) * 2 * Math.PI;
      return [Math.sin(angle) * radius, y, Math.cos(angle) * radius];
    };
    for (let ring = 0; ring + 1 < rings.length; ring++) {
      for (let side = 0; side < sides; side++) {
        const top = rings[ring]![0] > 0 ? [corner(ring, side + 1), corner(ring, side)] : [corner(ring, 0)];
        const foot =
          rings[ring + 1]![0] > 0 ? [corner(ring + 1, side), corner(ring + 1, side + 1)] : [corner(ring + 1, 0)];
        this.add([...top, ...foot], rings[ring]![2] ?? "white");
      }
    }
    return this;
  }

  finish(name: string): Geometry {
    const { positions, normals, colors, indices } = this;
    return geometry(name, { positions, normals, colors, indices });
  }

  private vertex(position: Point, normal: Point, color: string): number {
    const key = `${[...position, ...normal].map((value) => Math.round(value * 1e4))} ${color}`;
    return this.known.getOrInsertComputed(key, () => {
      this.positions.push(...position);
      this.normals.push(...normal);
      this.colors.push(...Bun.color(color, "[rgb]")!.map((byte) => (byte / 255) ** 2.2), 1);
      return this.known.size;
    });
  }
}

const { cream, coral, teal, deep, ink, rose, lilac, gold } = COLORS;

/** Its bands show how it rolls. */
function marble(): Geometry {
  const faces = new Faces();
  const normal = (row: number, column: number): Point => {
    const [down, around] = [(row / 16) * Math.PI, (column / 12) * Math.PI + row * 0.16];
    return [Math.cos(down), Math.sin(down) * Math.sin(around), Math.sin(down) * Math.cos(around)];
  };
  for (let row = 0; row < 16; row++) {
    for (let column = 0; column < 24; column++) {
      const normals = [
        normal(row, column),
        normal(row, column + 1),
        normal(row + 1, column + 1),
        normal(row + 1, column),
      ];
      const corners = normals.map(([x, y, z]): Point => [x * RADIUS, y * RADIUS, z * RADIUS]);
      faces.add(corners, column % 8 < 2 ? cream : "#5440c8", normals);
    }
  }
  return faces.finish("marble");
}

/** Half a ring of radius 1 that stands across -z. */
function arch(): Geometry {
  const faces = new Faces();
  const corner = (step: number, side: number): Point => {
    const [angle, reach] = [(step / 16) * 1.1 * Math.PI - 0.05 * Math.PI, side % 4 < 2 ? 1.06 : 0.94];
    return [Math.cos(angle) * reach, Math.sin(angle) * reach, (side + 1) % 4 < 2 ? 0.06 : -0.06];
  };
  for (let step = 0; step < 16; step++) {
    for (let side = 0; side < 4; side++) {
      const corners = [corner(step, side), corner(step, side + 1), corner(step + 1, side + 1), corner(step + 1, side)];
      faces.add(corners, (step + side) % 2 ? ink : cream);
    }
  }
  return faces.finish("arch");
}

/** Its light is painted on, from lilac below to cream above, which is far cheaper to draw. */
function cloud(): Geometry {
  const faces = new Faces();
  const tones = ["#fff1e6", "#ffe6e0", "#f6cfdc", "#d5b3e2"];
  for (const along of [-1.9, -1, 0, 1.1, 2]) {
    const radius = 1 - Math.abs(along) * 0.26;
    const corner = (ring: number, side: number): Point => {
      const [down, around] = [ring * 0.6, (side / 10) * 2 * Math.PI];
      const reach = Math.sin(down) * radius;
      const z = Math.sin(along * 4) * 0.3;
      return [
        along * 0.8 + Math.sin(around) * reach,
        (Math.cos(down) + 0.2) * radius * 0.85,
        z + Math.cos(around) * reach,
      ];
    };
    for (let ring = 0; ring < 3; ring++) {
      for (let side = 0; side < 10; side++) {
        const corners = [
          corner(ring, side),
          corner(ring + 1, side),
          corner(ring + 1, side + 1),
          corner(ring, side + 1),
        ];
        faces.add(
          corners.slice(0, ring === 0 ? 3 : 4),
          [0, 1, 1, 0].map((down) => tones[ring + down]!),
          // Unlit, so one normal does for all, and neighbours share their corners.
          corners.map((): Point => [0, 1, 0]),
        );
      }
    }
  }
  return faces.finish("cloud");
}

export const SHAPES = {
  cloud: cloud(),
  marble: marble(),
  arch: arch(),
  post: new Faces()
    .lathe(6, [
      [0, 1.75, deep],
      [0.2, 1.7, deep],
      [0.08, 1.5, cream],
      [0.11, 0.7, deep],
      [0.26, 0.55, deep],
      [0.26, 0],
    ])
    .finish("post"),
  gem: new Faces()
    .lathe(6, [
      [0, 0.34],
      [0.22, 0.34],
      [0.38, 0.1],
      [0, -0.42],
    ])
    .finish("gem"),
  bumper: new Faces()
    .lathe(14, [
      [0, 0.85, gold],
      [0.3, 0.83, cream],
      [0.46, 0.75, coral],
      [0.6, 0.6, coral],
      [0.6, 0.3, cream],
      [0.48, 0.25, cream],
      [0.55, 0],
    ])
    .finish("bumper"),
  /** A square of side 1 whose top is at 0. */
  raft: new Faces()
    .lathe(4, [
      [0, 0, coral],
      [0.2, 0, cream],
      [0.32, 0, coral],
      [0.62, 0, cream],
      [Math.SQRT1_2, 0, cream],
      [Math.SQRT1_2, -0.12, coral],
      [Math.SQRT1_2, -0.5, coral],
      [0, -1.2],
    ])
    .finish("raft"),
  pillar: new Faces()
    .lathe(6, [
      [1.1, -0.6, deep],
      [0.6, -1.6, deep],
      [0.5, -2, lilac],
      [0.1, -7],
    ])
    .finish("pillar"),
  islet: new Faces()
    .lathe(7, [
      [0, 0, cream],
      [1, 0, teal],
      [1.04, -0.16, deep],
      [0.94, -0.3, rose],
      [0.75, -0.75, lilac],
      [0.4, -1.1, lilac],
      [0, -1.8],
    ])
    .finish("islet"),
  tree: new Faces()
    .lathe(6, [
      [0, 2.6, teal],
      [0.55, 1.5, deep],
      [0.3, 1.5, teal],
      [0.8, 0.5, deep],
      [0.14, 0.5, ink],
      [0.14, 0],
    ])
    .finish("tree"),
};
