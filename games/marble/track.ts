/** Lays a track as a pen draws a line: go on, turn, rise, leave a gap. */
import type { Geometry } from "framewheel/3d";
import { COLORS, type Point } from "./parts.ts";
import { Faces } from "./shapes.ts";

/** A place on the track's middle line. At a `heading` of 0 it runs along -z, and more turns it left. */
export interface Spot {
  readonly at: Point;
  readonly heading: number;
  readonly width: number;
}

interface Stretch {
  /** Degrees to the left. */
  turn?: number;
  rise?: number;
  /** The width at its end. */
  width?: number;
  rails?: boolean;
  /** It ends at its steepest, to throw the ball. */
  jump?: boolean;
}

const RAIL = { width: 0.3, height: 0.42 };
/** Metres between cross-sections. Two make a row of tiles. */
const STEP = 0.5;
/** Cross-sections in a piece. */
const PIECE = 20;

/** The point that is so far to the right of a spot, and above it. */
export function beside({ at: [x, y, z], heading }: Spot, right: number, up = 0): Point {
  return [x + Math.cos(heading) * right, y + up, z - Math.sin(heading) * right];
}

/** A cross-section from left to right over the top, and back underneath: right, up, and the next face's colour. */
type Section = (readonly [right: number, up: number, color: string])[];

function deck({ width }: Spot, tiles: number, row: number, trim: string = COLORS.teal): Section {
  const { cream, sand, teal, deep } = COLORS;
  const edge = width / 2 + RAIL.width;
  return [
    [-edge, 0, trim],
    ...Array.from({ length: tiles }, (_, i) => [(i / tiles - 0.5) * width, 0, (i + row) % 2 ? cream : sand] as const),
    [width / 2, 0, trim],
    [edge, 0, teal],
    [edge, -0.5, deep],
    [0, -1, deep],
    [-edge, -0.5, teal],
    [-edge, 0, teal],
  ];
}

function rail({ width }: Spot, side: number): Section {
  const [middle, half] = [(side * (width + RAIL.width)) / 2, RAIL.width / 2];
  const outline = [
    [-half, 0],
    [-half, RAIL.height],
    [half, RAIL.height],
    [half, 0],
  ] as const;
  return outline.map(([right, up]) => [middle + right, up, COLORS.teal]);
}

export class Track {
  /** The middle line, gaps and all. */
  readonly line: Spot[];
  /** Each unbroken part is one geometry, so the ball meets no seam. */
  readonly islands: Geometry[] = [];
  /** The same faces in short pieces, for drawing: most are out of view, or too far for shadows. */
  readonly pieces: Geometry[] = [];
  private faces: Faces | undefined;
  private piece = new Faces();
  private pieceStart = 0;
  private tiles = 0;
  private rails = false;

  constructor(width: number) {
    this.line = [{ at: [0, 0, 0], heading: 0, width }];
  }

  get end(): Spot {
    return this.line.at(-1)!;
  }

  /** Adds so many whole metres, and returns their spots. */
  run(
    length: number,
    { turn = 0, rise = 0, width = this.end.width, rails = false, jump = false }: Stretch = {},
  ): Spot[] {
    const start = this.end;
    const steps = length / STEP;
    if (!this.faces) this.open();
    this.setRails(rails);
    for (let step = 1; step <= steps; step++) {
      const [from, share] = [this.end, step / steps];
      const eased = share * share * (3 - 2 * share);
      const heading = start.heading + (share * turn * Math.PI) / 180;
      const way = (from.heading + heading) / 2;
      const y = start.at[1] + rise * (jump ? share * share : eased);
      const at: Point = [from.at[0] - Math.sin(way) * STEP, y, from.at[2] - Math.cos(way) * STEP];
      const row = (this.line.length - 1) >> 1;
      this.line.push({ at, heading, width: start.width + (width - start.width) * eased });
      // A level straight needs only a cross-section for each row of tiles.
      const plain = turn === 0 && rise === 0;
      if (plain && step % 2 === 1) continue;
      const back = plain ? this.line.at(-3)! : from;
      this.join(back, (spot) => deck(spot, this.tiles, row, rails ? COLORS.teal : COLORS.coral));
      for (const side of rails ? [-1, 1] : []) this.join(back, (spot) => rail(spot, side));
      if (this.line.length - this.pieceStart >= PIECE) this.endPiece();
    }
    return this.line.slice(-steps);
  }

  /** Ends an island. The next begins so many metres on. */
  gap(length: number, { rise = 0, width = this.end.width }: Stretch = {}): void {
    this.setRails(false);
    this.cap(deck(this.end, 1, 0).slice(0, -1), COLORS.deep, false);
    this.islands.push(this.faces!.finish(`island ${this.islands.length}`));
    this.faces = undefined;
    this.endPiece();
    const { at, heading } = this.end;
    const [x, z] = [at[0] - Math.sin(heading) * length, at[2] - Math.cos(heading) * length];
    this.line.push({ at: [x, at[1] + rise, z], heading, width });
  }

  private addFace(corners: readonly Point[], color: string): void {
    this.faces!.add(corners, color);
    this.piece.add(corners, color);
  }

  private endPiece(): void {
    this.pieces.push(this.piece.finish(`piece ${this.pieces.length}`));
    this.piece = new Faces();
    this.pieceStart = this.line.length;
  }

  private open(): void {
    this.faces = new Faces();
    this.tiles = Math.round(this.end.width);
    this.cap(deck(this.end, 1, 0).slice(0, -1), COLORS.deep, true);
  }

  private setRails(rails: boolean): void {
    if (rails !== this.rails) for (const side of [-1, 1]) this.cap(rail(this.end, side), COLORS.teal, rails);
    this.rails = rails;
  }

  private cap(section: Section, color: string, opening: boolean): void {
    // From the last corner, which is in line with no two others.
    const corners = section.map(([right, up]) => beside(this.end, right, up)).reverse();
    this.addFace(opening ? corners : [corners[0]!, ...corners.slice(1).reverse()], color);
  }

  private join(from: Spot, sectionAt: (spot: Spot) => Section): void {
    const section = sectionAt(from);
    const near = section.map(([right, up]) => beside(from, right, up));
    const far = sectionAt(this.end).map(([right, up]) => beside(this.end, right, up));
    for (let i = 0; i + 1 < section.length; i++)
      this.addFace([near[i]!, near[i + 1]!, far[i + 1]!, far[i]!], section[i]![2]);
  }
}
