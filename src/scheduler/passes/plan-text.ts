/** The plan of a frame, for people to read. */
import { constantName } from "../../vk/errors.ts";
import { GpuImage } from "../../vk/image.ts";
import { describePart } from "../../vk/image-slice.ts";
import { Touch } from "../../vk/touch.ts";
import type { BarrierBatch, RangeBarrier } from "./barrier-batch.ts";
import type { Barrier } from "./hazards.ts";
import type { Planner } from "./planner.ts";
import type { Program, Step } from "./program.ts";

function flagNames(prefix: string, flags: bigint): string {
  const names: string[] = [];
  for (let bit = 1n; bit <= flags; bit <<= 1n)
    if (flags & bit) names.push(constantName(prefix, bit)!.replace(/_BIT$/, ""));
  return names.join("|") || "NONE";
}

function masksText({
  srcStageMask,
  srcAccessMask,
  dstStageMask,
  dstAccessMask,
}: Omit<Barrier, "oldLayout" | "newLayout">): string {
  const side = (stages: bigint, access: bigint): string =>
    `${flagNames("PIPELINE_STAGE_2_", stages)} (${flagNames("ACCESS_2_", access)})`;
  return `${side(srcStageMask, srcAccessMask)} -> ${side(dstStageMask, dstAccessMask)}`;
}

function subject(range: RangeBarrier): string {
  return range.resource instanceof GpuImage ? range.name + describePart(range, range.resource) : range.name;
}

function layoutChange({ oldLayout, newLayout }: Barrier): string {
  return oldLayout === newLayout
    ? ""
    : `, ${constantName("IMAGE_LAYOUT_", oldLayout)} -> ${constantName("IMAGE_LAYOUT_", newLayout)}`;
}

function batchLines(batch: BarrierBatch, label: string): string[] {
  const lines = batch.ranges.map(
    (range) => `  ${label} ${subject(range)}: ${masksText(range.barrier)}${layoutChange(range.barrier)}`,
  );
  return batch.memory ? [`  ${label} shared memory: ${masksText(batch.memory)}`, ...lines] : lines;
}

function kindOf({ rendering, derived }: Step): string {
  if (rendering) return "graphics";
  return derived.pass.accesses.some(({ touch }) => touch & ~(Touch.transferFrom | Touch.transferTo | Touch.hostRead))
    ? "compute"
    : "transfer";
}

/** What the last frame did: its passes in order, with every barrier, load and store. */
export class Plan {
  private readonly idle: Planner["idle"];

  /** @internal */
  constructor(
    private readonly program: Program,
    planner: Planner,
  ) {
    this.idle = planner.idle;
  }

  /** The names of the passes that ran, in order. */
  get passes(): string[] {
    return this.program.steps.map(({ derived }) => derived.pass.name);
  }

  /** One line for each pass, barrier, event and attachment. */
  toText(): string {
    const { splits, acquireAt, forHost, forPresent } = this.program.derivation;
    const lines = this.program.steps.flatMap((step, index) => [
      ...(index === acquireAt ? [index > 0 ? "submit, then acquire" : "acquire"] : []),
      `pass ${step.derived.pass.name} (${kindOf(step)})`,
      ...(step.waits?.events ?? []).flatMap((event) => batchLines(splits[event]!.batch, `wait event ${event}`)),
      ...batchLines(step.derived.barriers, "barrier"),
      ...(step.rendering?.attachments ?? []).map(({ access, loadOp, storeOp }) => {
        const store = constantName("ATTACHMENT_STORE_OP_", storeOp);
        return `  attachment ${access.slice!.name}: load ${constantName("ATTACHMENT_LOAD_OP_", loadOp)}, store ${store}`;
      }),
      ...(step.sets ?? []).map(({ event }) => `  set event ${event}`),
    ]);
    const idle = this.idle.map(
      ({ name, reason }) => `left out: ${name} (${reason === "off" ? "switched off" : "nothing uses its output"})`,
    );
    return [...lines, "end", ...batchLines(forHost, "barrier"), ...batchLines(forPresent, "barrier"), ...idle].join(
      "\n",
    );
  }

  /** A flowchart with an arrow for each barrier, from the pass that it waits for. Events are dotted. */
  toMermaid(): string {
    const { steps, derivation } = this.program;
    const quoted = (text: string): string => `"${text.replaceAll('"', "#quot;").replaceAll("->", "→")}"`;
    const arrows = (batch: BarrierBatch, to: string, line: string): string[] =>
      batch.ranges.map((range) => {
        const label = `${subject(range)}${layoutChange(range.barrier)}<br>${masksText(range.barrier)}`;
        return `  ${range.after < 0 ? "start" : `p${range.after}`} ${line}|${quoted(label)}| ${to}`;
      });
    return [
      "flowchart TD",
      '  start(["earlier frames"])',
      ...steps.map((step, index) => `  p${index}[${quoted(`${step.derived.pass.name} (${kindOf(step)})`)}]`),
      '  finish(["end of frame"])',
      ...steps.flatMap((step, index) => arrows(step.derived.barriers, `p${index}`, "-->")),
      ...derivation.splits.flatMap(({ batch, consumer }) => arrows(batch, `p${consumer}`, "-.->")),
      ...[derivation.forHost, derivation.forPresent].flatMap((batch) => arrows(batch, "finish", "-->")),
    ].join("\n");
  }
}
