/** The course from start to finish, as plain data. */
import type { Point } from "./parts.ts";
import { beside, type Spot, Track } from "./track.ts";

/** A moving platform: the two places of its top's middle, and the seconds for there and back. */
export interface Raft {
  readonly from: Point;
  readonly to: Point;
  readonly period: number;
  readonly phase: number;
}

export const RAFT_SIZE = 3.6;

const track = new Track(5);
const gems: Point[] = [];
const bumpers: Point[] = [];
const sweepers: Point[] = [];
const rafts: Raft[] = [];
/** The first is the start, and the last the finish. */
const gates: Spot[] = [];

function scatter(spots: readonly Spot[], count: number, right = 0): void {
  for (let i = 0; i < count; i++) gems.push(beside(spots[Math.floor(((i + 0.5) / count) * spots.length)]!, right, 0.6));
}

function ahead(right: number, up: number, on: number): Point {
  const [x, y, z] = track.end.at;
  return [x + right, y + up, z - on];
}

const gate = (): number => gates.push(track.run(5, { rails: true })[4]!);
const BERTH = RAFT_SIZE / 2 + 0.05;

// A slope and some bends, between rails.
gates.push(track.run(7, { rails: true })[6]!);
scatter(track.run(12, { rise: -2.2, rails: true }), 3);
track.run(7, { turn: 55, rails: true });
scatter(track.run(13, { turn: -110, rise: -1, rails: true }), 3, 1);
track.run(7, { turn: 55, width: 4, rails: true });
gate();

// The ferry, and then bumpers and a sweeper in the open.
rafts.push({ from: ahead(0, 0, BERTH), to: ahead(0, 0, 10 - BERTH), period: 6, phase: 0.4 });
gems.push(ahead(0, 0.6, 5));
track.gap(10, { width: 6 });
track.run(4);
bumpers.push(ahead(-1.9, 0, 0), ahead(1.9, 0, 0), ahead(0, 0, 3.5));
gems.push(ahead(0, 0.6, 0), ahead(-1.9, 0.6, 3.5), ahead(1.9, 0.6, 3.5));
track.run(9);
sweepers.push(ahead(0, 0, 0));
gems.push(ahead(-1.9, 0.6, 0), ahead(1.9, 0.6, 0));
track.run(4);
track.run(4, { width: 4 });
gate();

// The jump, and the narrow bridge.
scatter(track.run(12, { rise: -3, rails: true }), 2);
track.run(3, { rise: 0.6, jump: true, rails: true });
gems.push(ahead(0, 1.1, 1.6));
track.gap(3, { rise: -1.4, width: 4 });
track.run(8, { rails: true });
gate();
track.run(5, { turn: -40, width: 2.2 });
scatter(track.run(11, { turn: 80, rise: 1 }), 3);
track.run(5, { turn: -40, width: 4 });
gate();

// Two rafts that cross, and the lift.
for (const [i, side] of [-1, 1].entries()) {
  const on = BERTH * (1 + 2 * i);
  rafts.push({ from: ahead(0, 0, on), to: ahead(side * 4, 0, on), period: 4.5, phase: -0.14 * i });
}
gems.push(ahead(0, 0.6, 2 * BERTH));
track.gap(4 * BERTH);
gate();
rafts.push({ from: ahead(0, 0, BERTH), to: ahead(0, 3, BERTH), period: 5, phase: 0 });
gems.push(ahead(0, 3.6, BERTH));
track.gap(2 * BERTH, { rise: 3, width: 5 });

// The run home.
track.run(3);
scatter(track.run(10, { turn: 45, rise: -1.5 }), 2, -1);
scatter(track.run(10, { turn: -45, rise: -2 }), 2, 1);
gates.push(track.run(13, { rails: true })[9]!);
track.gap(0);

export const COURSE = {
  line: track.line,
  islands: track.islands,
  pieces: track.pieces,
  gems,
  bumpers,
  sweepers,
  rafts,
  gates,
};
