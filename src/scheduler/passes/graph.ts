/** The order of the passes, and which of them matter. */
import type { Access, Root } from "./access.ts";
import { ManagedImage } from "./managed.ts";
import { type AnyPass, type PassRef, PlanError } from "./pass.ts";

function namesIn(refs: PassRef | readonly PassRef[] | undefined): string[] {
  return [refs ?? []].flat().map((ref) => (typeof ref === "string" ? ref : ref.name));
}

/** The order added, with each pass pulled ahead of those that must follow it. */
export function orderPasses(passes: readonly AnyPass[]): AnyPass[] {
  const earlier = new Map(passes.map((pass) => [pass, new Set<AnyPass>()]));
  const named = (pass: AnyPass, relation: string, name: string): AnyPass => {
    const other = passes.find((it) => it.name === name);
    if (other) return other;
    const known = passes.map((it) => `"${it.name}"`).join(", ");
    throw new PlanError(
      `Pass "${pass.name}" is to run ${relation} "${name}", which was not added. Add it, or name one of: ${known}.`,
    );
  };
  for (const pass of passes) {
    for (const name of namesIn(pass.options.after)) earlier.get(pass)!.add(named(pass, "after", name));
    for (const name of namesIn(pass.options.before)) earlier.get(named(pass, "before", name))!.add(pass);
  }
  const ordered = new Set<AnyPass>();
  const place = (pass: AnyPass, waiting: readonly AnyPass[]): void => {
    if (ordered.has(pass)) return;
    if (waiting.includes(pass)) {
      const cycle = [...waiting.slice(waiting.indexOf(pass)), pass].map((it) => `"${it.name}"`).join(" after ");
      throw new PlanError(`The passes wait for each other: ${cycle}. Remove one of their before or after entries.`);
    }
    for (const other of passes) if (earlier.get(pass)!.has(other)) place(other, [...waiting, pass]);
    ordered.add(pass);
  };
  for (const pass of passes) place(pass, []);
  return [...ordered];
}

export interface LivePass {
  readonly pass: AnyPass;
  /** The writes whose result is used later. */
  readonly stored: ReadonlySet<Access>;
}

/** Walks back from what outlives the frame, dropping the passes whose output nobody uses. */
export function livePasses(enabled: readonly AnyPass[]): LivePass[] {
  const needs = new Map<Root, boolean[]>();
  const neededCells = (root: Root): boolean[] => needs.getOrInsert(root, []);
  const outlivesFrame = (root: Root): boolean => !(root instanceof ManagedImage && root.lifetime === "transient");
  const needed = ({ root, cells }: Access): boolean =>
    cells.some((cell) => neededCells(root)[cell] ?? outlivesFrame(root));
  const mark = ({ root, cells }: Access, value: boolean): void => {
    for (const cell of cells) neededCells(root)[cell] = value;
  };

  const live: LivePass[] = [];
  for (const pass of enabled.toReversed()) {
    const writes = pass.accesses.filter((access) => access.writes);
    const stored = new Set(writes.filter(needed));
    // A pass that declares no write exists for some effect that we cannot see.
    if (stored.size === 0 && writes.length > 0 && !pass.options.keep) continue;
    for (const access of pass.accesses) mark(access, !access.replaces);
    live.push({ pass, stored });
  }
  return live.reverse();
}
