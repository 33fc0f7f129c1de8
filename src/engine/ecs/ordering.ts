import { EcsError } from "./errors.ts";

/** A system as `before` and `after` name it: the function itself, or its name. */
export type SystemRef = string | ((context: never) => void);

export interface Ordered {
  readonly name: string;
  readonly system: SystemRef;
  readonly before: readonly SystemRef[];
  readonly after: readonly SystemRef[];
  /** Lower ranks run first. */
  readonly rank: number;
}

/** Sorts systems by rank, then as they were added, pulling a system forward only where a constraint asks for it. */
export function orderSystems<Entry extends Ordered>(entries: readonly Entry[], stage: string): Entry[] {
  const ranked = entries.toSorted((a, b) => a.rank - b.rank);
  const earlier = new Map(ranked.map((entry) => [entry, new Set<Entry>()]));
  const find = (entry: Entry, relation: string, ref: SystemRef): Entry[] => {
    const found = ranked.filter((other) => other.system === ref || other.name === ref);
    if (found.length > 0) return found;
    const name = typeof ref === "string" ? ref : ref?.name;
    throw new EcsError(
      `System "${entry.name}" is to run ${relation} "${name}", which is not in ${stage}. Add it there, or drop the constraint.`,
    );
  };
  for (const entry of ranked) {
    for (const ref of entry.after) for (const other of find(entry, "after", ref)) earlier.get(entry)!.add(other);
    for (const ref of entry.before) for (const other of find(entry, "before", ref)) earlier.get(other)!.add(entry);
  }

  const sorted = new Set<Entry>();
  const place = (entry: Entry, waiting: readonly Entry[]): void => {
    if (sorted.has(entry)) return;
    if (waiting.includes(entry)) {
      const cycle = [...waiting.slice(waiting.indexOf(entry)), entry].map(({ name }) => name).join(" after ");
      throw new EcsError(`The systems of ${stage} wait for one another: ${cycle}. Drop one of these constraints.`);
    }
    for (const other of ranked) if (earlier.get(entry)!.has(other)) place(other, [...waiting, entry]);
    sorted.add(entry);
  };
  for (const entry of ranked) place(entry, []);
  return [...sorted];
}
