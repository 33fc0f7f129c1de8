/** A tile map's solid parts as outlines. */
import type { Point } from "../../collision/shape.ts";
import type { TiledMap } from "../../tilemap/map.ts";
import { mapSolids, type SolidGrid } from "../../tilemap/solids.ts";
import type { Outline } from "./outlines.ts";
import { Rims } from "./rims.ts";

/** Each side of a cell: the step to its neighbour, and the corners that it runs between, clockwise. */
const SIDES = [
  { dx: 0, dy: -1, from: [0, 0], to: [1, 0] },
  { dx: 1, dy: 0, from: [1, 0], to: [1, 1] },
  { dx: 0, dy: 1, from: [1, 1], to: [0, 1] },
  { dx: -1, dy: 0, from: [0, 1], to: [0, 0] },
] as const;

function addGrid(grid: SolidGrid, map: TiledMap, ground: Rims, platformAt: (top: number) => Rims): void {
  const { columns, rows, cellWidth, cellHeight } = grid;
  const cells = grid.cells.slice();
  const corner = (i: number, [x, y]: readonly [number, number]): Point => ({
    x: grid.x + ((i % columns) + x) * cellWidth,
    y: grid.y + (Math.floor(i / columns) + y) * cellHeight,
  });
  const hasOneWay = map.tiles.some((tile) => tile?.properties.oneWay === true);
  for (let i = 0; i < cells.length && hasOneWay; i++) {
    if (cells[i] === 0) continue;
    const { x, y } = corner(i, [0.5, 0.5]);
    if (!map.layers.some(({ name }) => map.tileAt(x, y, name)?.properties.oneWay === true)) continue;
    cells[i] = 0;
    platformAt(y - cellHeight / 2).addPolygon(SIDES.map(({ from }) => corner(i, from)));
  }
  const isSolid = (x: number, y: number): boolean => x >= 0 && x < columns && y < rows && cells[y * columns + x] === 1;
  for (let i = 0; i < cells.length; i++) {
    if (cells[i] === 0) continue;
    for (const { dx, dy, from, to } of SIDES) {
      if (!isSolid((i % columns) + dx, Math.floor(i / columns) + dy)) ground.addEdge(corner(i, from), corner(i, to));
    }
  }
}

function rimOf(paths: readonly number[][], oneWay: boolean): Outline {
  const points = paths.flat();
  const edges = new Uint32Array(points.length);
  let first = 0;
  for (const { length } of paths) {
    const count = length / 2;
    for (let i = 0; i < count; i++) edges.set([first + i, first + ((i + 1) % count)], (first + i) * 2);
    first += count;
  }
  return { form: "rim", points, edges, radius: 0, oneWay };
}

export function mapOutlines(map: TiledMap, layers: string): Outline[] {
  const { grids, shapes } = mapSolids(map, layers === "" ? undefined : layers);
  const ground = new Rims();
  // A one-way collider has one top, so only those that are level with each other are joined.
  const platforms = new Map<number, Rims>();
  const platformAt = (top: number): Rims => platforms.getOrInsertComputed(top, () => new Rims());
  const outlines: Outline[] = [];
  for (const grid of grids) addGrid(grid, map, ground, platformAt);
  for (const shape of shapes) {
    const oneWay = shape.properties.oneWay === true;
    if (shape.kind === "circle")
      outlines.push({ form: "round", points: [shape.x, shape.y], radius: shape.radius, oneWay });
    else if (shape.kind === "polyline") {
      outlines.push({ form: "line", points: shape.points.flatMap(({ x, y }) => [x, y]), radius: 0, oneWay });
    } else (oneWay ? platformAt(Math.min(...shape.points.map(({ y }) => y))) : ground).addPolygon(shape.points);
  }
  // Caves must be in one collider with the ground around them, or Rapier takes them for solid.
  const borders = ground.trace();
  if (borders.length > 0) outlines.push(rimOf(borders, false));
  for (const rims of platforms.values()) for (const path of rims.trace()) outlines.push(rimOf([path], true));
  return outlines;
}
