/**
 * One side of a comparison: a program that does the work and prints a `Sample` as a line of JSON. It may then exit, or
 * print another for each line on its standard input (see `serve`), which lets contenders take much shorter turns.
 */
export interface Contender {
  name: string;
  command: string[];
  env?: Record<string, string>;
}

/** What one turn of a contender measured. */
export interface Sample {
  /** Milliseconds for one unit of the case's work. */
  ms: number;
  /** What the work came to. It has to be the same for every contender that reports one. */
  result?: unknown;
}

/** One comparison. */
export interface Case {
  name: string;
  ours: Contender;
  peers: Contender[];
  /** Which peer counts. Default: the fastest. */
  against?: "fastest" | "slowest";
  /** How many turns each contender takes in a round. Default: 30. */
  turns?: number;
  /** The least speed-up that is wanted, if there is one. */
  target?: number;
  /** Runs once before the case, to build a peer or to say how to install it. */
  prepare?(): Promise<void> | void;
}
