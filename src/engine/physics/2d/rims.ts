/** Joins polygons that share edges, so that no seam is left for a sliding body to catch on. */
import type { Point } from "../../collision/shape.ts";
import { windingArea } from "./outlines.ts";

interface Edge {
  readonly from: Point;
  readonly to: Point;
}

/** An end of an edge on a line: how far along that it is, and how it changes the count of edges there. */
interface Stop {
  readonly at: Point;
  readonly along: number;
  readonly change: number;
}

/** Corners are snapped to this many parts of a pixel, so that those which should meet do. */
const PRECISION = 64;

const snap = (value: number): number => Math.round(value * PRECISION);
const keyOf = ({ x, y }: Point): string => `${x},${y}`;

function commonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : commonDivisor(b, a % b);
}

/** The angle by which a path turns from one edge to the next: positive is to the right, on the screen. */
function turn(first: Edge, second: Edge): number {
  const [ax, ay] = [first.to.x - first.from.x, first.to.y - first.from.y];
  const [bx, by] = [second.to.x - second.from.x, second.to.y - second.from.y];
  return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
}

export class Rims {
  private readonly lines = new Map<string, Stop[]>();

  addPolygon(points: readonly Point[]): void {
    const clockwise = windingArea(points.flatMap(({ x, y }) => [x, y])) > 0 ? points : points.toReversed();
    for (const [i, from] of clockwise.entries()) this.addEdge(from, clockwise[(i + 1) % points.length]!);
  }

  /** Adds an edge that has solid ground on its right. Edges must form closed paths in the end. */
  addEdge(start: Point, end: Point): void {
    const [from, to] = [start, end].map(({ x, y }) => ({ x: snap(x), y: snap(y) })) as [Point, Point];
    const divisor = commonDivisor(to.x - from.x, to.y - from.y) * Math.sign(to.x - from.x || to.y - from.y);
    if (divisor === 0) return;
    const [x, y] = [(to.x - from.x) / divisor, (to.y - from.y) / divisor];
    this.lines
      .getOrInsert(`${x},${y},${x * from.y - y * from.x}`, [])
      .push(
        { at: from, along: from.x * x + from.y * y, change: 1 },
        { at: to, along: to.x * x + to.y * y, change: -1 },
      );
  }

  /** The closed borders, as x and y in turn. */
  trace(): number[][] {
    const leaving = Map.groupBy(this.outerEdges(), ({ from }) => keyOf(from));
    const rims: number[][] = [];
    for (const starts of leaving.values()) {
      for (let first = starts.pop(); first; first = starts.pop()) {
        const path = [first];
        for (let edge = first; keyOf(edge.to) !== keyOf(first.from); path.push(edge)) {
          const last = edge;
          // Where two corners meet, the sharpest right turn stays with the same piece of ground.
          edge = leaving
            .get(keyOf(last.to))!
            .sort((a, b) => turn(last, a) - turn(last, b))
            .pop()!;
        }
        const corners = path.filter((edge, i) => turn(path.at(i - 1)!, edge) !== 0);
        rims.push(corners.flatMap(({ from }) => [from.x / PRECISION, from.y / PRECISION]));
      }
    }
    return rims;
  }

  /** Where two polygons meet, their edges run against each other and cancel. */
  private *outerEdges(): Generator<Edge> {
    for (const stops of this.lines.values()) {
      stops.sort((a, b) => a.along - b.along);
      let count = 0;
      for (const [i, { at, along, change }] of stops.entries()) {
        count += change;
        const next = stops[i + 1];
        if (!next || next.along === along) continue;
        for (let n = 0; n < Math.abs(count); n++)
          yield count > 0 ? { from: at, to: next.at } : { from: next.at, to: at };
      }
    }
  }
}
