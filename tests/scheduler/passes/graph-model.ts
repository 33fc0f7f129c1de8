/** Random pass graphs, and what they must compute, worked out on the CPU with no idea of barriers. */
import * as fc from "fast-check";
import { mix } from "./graph-shaders.ts";

const pick = fc.noBias(fc.nat(999));
const few = fc.integer({ min: 1, max: 2 });
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: "max" });
const kinds = fc.constantFrom("transient", "transient", "transient", "history", "image", "buffer");

export const graphs = fc.record({
  overlap: fc.integer({ min: 1, max: 4 }),
  resources: list(fc.record({ kind: kinds, side: fc.constantFrom(2, 4), mips: few, layers: few }), 2, 8),
  passes: list(
    fc.record({
      work: fc.constantFrom("draw", "draw", "compute", "add", "copy", "clear"),
      source: pick,
      target: pick,
      style: pick,
      once: fc.boolean(),
      /** Bit `n` switches it off in frame `n`. */
      off: fc.oneof(fc.constant(0), fc.constant(0), fc.nat(255)),
    }),
    1,
    14,
  ),
  frames: list(fc.record({ uploads: list(pick, 0, 2), reads: list(pick, 0, 2) }), 3, 8),
});

/** Every mip of every layer, and every buffer. The first three resources are always there. */
function cellsOf(graph) {
  const plain = { side: 4, mips: 1, layers: 1 };
  const given = [{ kind: "buffer" }, { kind: "image", ...plain }, { kind: "backbuffer", ...plain }, ...graph.resources];
  const resources = given.map((it, id) => ({ ...it, ...(it.kind === "buffer" && plain), name: `${it.kind}${id}` }));
  const cells = resources.flatMap((resource) =>
    Array.from({ length: resource.mips * resource.layers }, (_, i) => {
      const [mip, layer] = [i % resource.mips, Math.floor(i / resource.mips)];
      const cell = { resource, kind: resource.kind, mip, layer, side: resource.side >> mip };
      return cell.kind === "history" ? [cell, { ...cell, kind: "previous", current: cell }] : [cell];
    }).flat(),
  );
  return { resources, cells };
}

const isKept = ({ kind }) => kind === "buffer" || kind === "image" || kind === "previous";
const choose = (items, index) => items[index % items.length];

function workFor(wanted, source, target, readable) {
  const isBuffer = target.kind === "buffer";
  if (target.kind === "backbuffer") return "draw";
  if (wanted === "draw" && isBuffer) return "compute";
  if (wanted === "add" && !readable.includes(target)) return "compute";
  return wanted === "copy" && !isBuffer && source.kind !== "buffer" && source.side !== target.side ? "draw" : wanted;
}

/** Turns the random numbers into a graph that reads only what is certain to have been written. */
export function resolveGraph(graph) {
  const { resources, cells } = cellsOf(graph);
  const writable = cells.filter(({ kind }) => kind !== "previous");
  const readable = cells.filter(isKept);
  const passes = graph.passes.map((pass, index) => {
    const target = choose(writable, pass.target);
    const others = readable.filter((cell) => cell !== target && cell.kind !== "backbuffer");
    // Mostly what was written lately, which makes chains.
    const source = choose(pass.style % 4 ? others.slice(-3) : others, pass.source);
    const work = workFor(pass.work, source, target, readable);
    if (!pass.off) readable.push(target);
    const flag = (bit) => (pass.style & (1 << bit)) !== 0;
    const flags = { storage: flag(2), partial: flag(3), clear: flag(4), depth: flag(5) && target.side === 4 };
    return { name: `p${index}`, source, target, work, once: pass.once, off: pass.off, ...flags };
  });
  // Writing any other mip would renew those below it.
  const uploadable = writable.filter((cell) => isKept(cell) && cell.mip === cell.resource.mips - 1);
  const frames = graph.frames.map(({ uploads, reads }, number) => ({
    uploads: (number === 0 ? uploadable : uploads.map((index) => choose(uploadable, index))).map((cell) => ({
      cell,
      data: Uint32Array.from({ length: cell.side ** 2 }, (_, i) => mix(cells.indexOf(cell), number * 1000, i)),
    })),
    reads: number === graph.frames.length - 1 ? cells.filter(isKept) : reads.map((index) => choose(readable, index)),
  }));
  return { overlap: graph.overlap, resources, cells, passes, frames };
}

export const saltOf = (pass, frame) => Number(pass.name.slice(1)) * 77 + (pass.once ? 0 : frame);
export const isOn = (pass, frame) => !(pass.off & (1 << frame));
export const CLEAR_VALUE = 1;

function runPass(pass, frame, content, written) {
  const [from, to] = [content.get(pass.source), content.get(pass.target)];
  const salt = saltOf(pass, frame);
  if (pass.work === "draw" && pass.clear) to.fill(pass.target.kind === "backbuffer" ? 255 : CLEAR_VALUE);
  else if (pass.work === "draw" && !isKept(pass.target) && !written.has(pass.target)) to.fill(0);
  written.add(pass.target);
  if (pass.work === "clear") return to.fill(salt);
  if (pass.work === "copy") return to.set(from.subarray(0, to.length));
  for (let i = 0; i < to.length; i += pass.work === "draw" && pass.partial ? 2 : 1)
    to[i] = mix(from[i % from.length], salt, i) + (pass.work === "add" ? to[i] : 0);
}

/** The words of every read, in order. */
export function expectedReads({ cells, passes, frames }) {
  const content = new Map(cells.map((cell) => [cell, new Uint32Array(cell.side ** 2)]));
  return frames.flatMap(({ uploads, reads }, frame) => {
    for (const { cell, data } of uploads) content.get(cell).set(data);
    const written = new Set();
    for (const pass of passes) if (isOn(pass, frame)) runPass(pass, frame, content, written);
    const opaque = (cell) => (cell.kind === "backbuffer" ? 0xff000000 : 0);
    const results = reads.map((cell) => [...content.get(cell).map((word) => word | opaque(cell))]);
    for (const cell of cells) {
      if (!cell.current || ![...written].some(({ resource }) => resource === cell.resource)) continue;
      const older = content.get(cell);
      content.set(cell, content.get(cell.current)).set(cell.current, older);
    }
    return results;
  });
}
