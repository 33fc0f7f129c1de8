/** Runs a random graph on the GPU. */
import { spyOn } from "bun:test";
import * as S from "framewheel/scheduler";
import { GpuImage, NativeArena, VK } from "framewheel/vk";
import { TransientMemory } from "../../../src/scheduler/passes/aliasing.ts";
import { words } from "../../vk/support.ts";
import { CLEAR_VALUE, isOn, saltOf } from "./graph-model.ts";
import { pipelineFor } from "./graph-shaders.ts";

const arena = new NativeArena();
const [stages, access] = [
  VK.PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
  VK.ACCESS_2_MEMORY_READ_BIT | VK.ACCESS_2_MEMORY_WRITE_BIT,
];
const FULL_BARRIER = {
  pMemoryBarriers: [{ srcStageMask: stages, srcAccessMask: access, dstStageMask: stages, dstAccessMask: access }],
};
const depth = S.transientImage({ name: "depth", format: "depth32float" });

function create(device, { kind, name, side, mips, layers }) {
  const options = { name, size: [side, side], format: "r32uint", mips, layers };
  if (kind === "backbuffer") return S.backbuffer;
  if (kind === "buffer") return S.persistentBuffer({ name, size: 64 });
  if (kind === "image") return new GpuImage(device, { ...options, usage: ["sampled", "storage", "attachment"] });
  return kind === "history" ? S.historyImage(options) : S.transientImage(options);
}

function shaderWork(pass, from, to) {
  const { work, storage, target } = pass;
  const reading = pass.source.kind === "buffer" ? (storage ? "buffer" : "uniform") : storage ? "image" : "sampled";
  const uses = [
    { buffer: S.storageRead, image: S.storageRead, uniform: S.uniforms, sampled: S.sampled }[reading](from),
  ];
  let writing = target.kind === "backbuffer" ? "backbuffer" : "attachment";
  if (work === "draw") {
    uses.push(S.colorAttachment(to, { clear: pass.clear ? [CLEAR_VALUE, 0, 0, 0] : undefined }));
    if (pass.depth) uses.push(S.depthAttachment(depth, { clear: pass.clear ? 1 : undefined }));
  } else {
    writing = (target.kind === "buffer" ? "buffer" : "image") + (work === "add" ? "Add" : "");
    uses.push(work === "add" ? S.storageReadWrite(to) : S.storageWrite(to));
  }
  const record = ({ cmd, frame }) => {
    cmd.bindPipeline(pipelineFor(reading, writing));
    cmd.bind("source", from);
    cmd.push(Uint32Array.of(saltOf(pass, frame.number), target.side, pass.partial ? 2 : 1));
    if (work === "draw") return cmd.draw(3);
    cmd.bind("target", to);
    cmd.dispatch(target.side ** 2);
  };
  return { uses, record };
}

function workOf(pass, from, to) {
  if (pass.work === "copy")
    return { uses: [S.transferFrom(from), S.transferTo(to)], record: ({ cmd }) => cmd.copy(from, to) };
  if (pass.work !== "clear") return shaderWork(pass, from, to);
  const command = pass.target.kind === "buffer" ? "fill" : "clear";
  return { uses: [S.transferTo(to)], record: ({ cmd, frame }) => cmd[command](to, saltOf(pass, frame.number)) };
}

/** Gives every transient image its own memory, until it is disposed. */
function withoutAliasing() {
  const { place } = TransientMemory.prototype;
  return spyOn(TransientMemory.prototype, "place").mockImplementation(function (lifetimes) {
    return lifetimes.flatMap((lifetime) => place.call(this, [lifetime]));
  });
}

/** The words of every read, and every frame's plan. A `cautious` run has full barriers, no events and no aliasing. */
export async function runGraph(device, graph, cautious) {
  using _ = cautious ? withoutAliasing() : undefined;
  device.supportsEvents = !cautious;
  using scheduler = new S.FrameScheduler({ device, size: [4, 4], overlap: graph.overlap });
  using owned = new DisposableStack();
  const roots = new Map(graph.resources.map((resource) => [resource, create(device, resource)]));
  for (const root of roots.values()) if (root instanceof GpuImage) owned.use(root);
  const refOf = ({ resource, kind, mip, layer }) => {
    const root = roots.get(resource);
    return kind === "buffer" ? root : (kind === "previous" ? root.previous : root).mip(mip).layer(layer);
  };
  for (const pass of graph.passes) {
    const { name, once: recordOnce } = pass;
    const when = ({ frame }) => isOn(pass, frame.number);
    scheduler.add(S.pass({ name, recordOnce, when, ...workOf(pass, refOf(pass.source), refOf(pass.target)) }));
    const record = ({ cmd }) =>
      device.vk.vkCmdPipelineBarrier2(cmd.handle, arena.struct("VkDependencyInfo", FULL_BARRIER));
    if (cautious) scheduler.add(S.pass({ name: `after ${name}`, uses: [], record }));
  }
  arena.reset();
  const reads = [];
  const plans = [];
  for (const frame of graph.frames) {
    for (const { cell, data } of frame.uploads) {
      const root = roots.get(cell.resource);
      if (cell.kind === "buffer") scheduler.buffer(root).write(data);
      else root.write(data, { mip: cell.mip, layer: cell.layer });
    }
    for (const cell of frame.reads) reads.push(scheduler.read(refOf(cell)).then(words, String));
    scheduler.frame();
    plans.push(scheduler.plan.toText());
  }
  scheduler.finish();
  return { reads: await Promise.all(reads), plans };
}
