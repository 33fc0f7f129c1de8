/** Turns a pass's uses into Vulkan's terms: stages, accesses and layouts. */
import type { BufferRoot } from "../../vk/buffer-range.ts";
import { choose } from "../../vk/checks.ts";
import { formatInfo } from "../../vk/formats.ts";
import { VK } from "../../vk/generated/constants.ts";
import { type ImageRoot, ImageSlice } from "../../vk/image-slice.ts";
import { sampledLayout, Touch } from "../../vk/touch.ts";
import type { Need } from "./hazards.ts";
import { PreviousImage } from "./managed.ts";
import type { Use } from "./uses.ts";

export type Root = ImageRoot | BufferRoot;

export interface Access extends Need {
  readonly use: Use;
  readonly root: Root;
  /** Undefined for a buffer, which is tracked as a whole. */
  readonly slice: ImageSlice | undefined;
  /** The subresources touched, as `layer * mips + mip`. A buffer has the one cell 0. */
  readonly cells: readonly number[];
  readonly touch: number;
  /** `VkShaderStageFlags` */
  readonly shaderStages: number;
  /** `VkImageUsageFlags` */
  readonly imageUsage: number;
  /** It makes no sense unless something was written before. */
  readonly reads: boolean;
  /** It leaves nothing of the earlier content. */
  readonly replaces: boolean;
  /** It is the target of this access's multisample resolve. */
  readonly resolves?: Use;
}

const GRAPHICS_STAGES = {
  vertex: [VK.SHADER_STAGE_VERTEX_BIT, VK.PIPELINE_STAGE_2_VERTEX_SHADER_BIT],
  fragment: [VK.SHADER_STAGE_FRAGMENT_BIT, VK.PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT],
  both: [
    VK.SHADER_STAGE_VERTEX_BIT | VK.SHADER_STAGE_FRAGMENT_BIT,
    VK.PIPELINE_STAGE_2_VERTEX_SHADER_BIT | VK.PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
  ],
} as const;
const COMPUTE_STAGE = [VK.SHADER_STAGE_COMPUTE_BIT, VK.PIPELINE_STAGE_2_COMPUTE_SHADER_BIT] as const;

const TRANSFER = VK.PIPELINE_STAGE_2_ALL_TRANSFER_BIT;
const DEPTH_TESTS = VK.PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK.PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT;
const DEPTH_READ = VK.ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT;
const DEPTH_WRITE = VK.ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
const STORAGE_READ = VK.ACCESS_2_SHADER_STORAGE_READ_BIT;
const STORAGE_WRITE = VK.ACCESS_2_SHADER_STORAGE_WRITE_BIT;

export const ATTACHMENTS = Touch.colorAttachment | Touch.depthAttachment;
export const WRITING_TOUCHES = Touch.storageWrite | Touch.transferTo | ATTACHMENTS;

/** Stages (0n: the shader's), access, and for images the layout and usage. */
type Row = readonly [stages: bigint, access: bigint, layout?: number, imageUsage?: number];

const ROWS: Record<number, Row> = {
  [Touch.sampled]: [0n, VK.ACCESS_2_SHADER_SAMPLED_READ_BIT, sampledLayout(false), VK.IMAGE_USAGE_SAMPLED_BIT],
  [Touch.storageRead]: [0n, STORAGE_READ, VK.IMAGE_LAYOUT_GENERAL, VK.IMAGE_USAGE_STORAGE_BIT],
  [Touch.storageWrite]: [0n, STORAGE_WRITE, VK.IMAGE_LAYOUT_GENERAL, VK.IMAGE_USAGE_STORAGE_BIT],
  [Touch.storageRead | Touch.storageWrite]: [
    0n,
    STORAGE_READ | STORAGE_WRITE,
    VK.IMAGE_LAYOUT_GENERAL,
    VK.IMAGE_USAGE_STORAGE_BIT,
  ],
  [Touch.uniform]: [0n, VK.ACCESS_2_UNIFORM_READ_BIT],
  [Touch.vertices]: [VK.PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT, VK.ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT],
  [Touch.indices]: [VK.PIPELINE_STAGE_2_INDEX_INPUT_BIT, VK.ACCESS_2_INDEX_READ_BIT],
  [Touch.indirect]: [VK.PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, VK.ACCESS_2_INDIRECT_COMMAND_READ_BIT],
  [Touch.hostRead]: [VK.PIPELINE_STAGE_2_HOST_BIT, VK.ACCESS_2_HOST_READ_BIT],
  [Touch.transferFrom]: [
    TRANSFER,
    VK.ACCESS_2_TRANSFER_READ_BIT,
    VK.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    VK.IMAGE_USAGE_TRANSFER_SRC_BIT,
  ],
  [Touch.transferTo]: [
    TRANSFER,
    VK.ACCESS_2_TRANSFER_WRITE_BIT,
    VK.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
    VK.IMAGE_USAGE_TRANSFER_DST_BIT,
  ],
  [Touch.colorAttachment]: [
    VK.PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
    VK.ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK.ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
    VK.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
  ],
  [Touch.depthAttachment]: [
    DEPTH_TESTS,
    DEPTH_READ | DEPTH_WRITE,
    VK.IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    VK.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
  ],
};

function isDepth(slice: ImageSlice | undefined): boolean {
  return !!slice?.root.format && formatInfo(slice.root.format).kind === "depth";
}

export function cellsOf(slice: ImageSlice | undefined): number[] {
  if (!slice) return [0];
  const cell = (i: number): number =>
    (slice.baseLayer + Math.floor(i / slice.mips)) * slice.root.mips + slice.baseMip + (i % slice.mips);
  return Array.from({ length: slice.mips * slice.layers }, (_, i) => cell(i));
}

export function accessOf(use: Use, graphics: boolean): Access {
  const { resource, touch } = use;
  const slice = resource instanceof ImageSlice ? resource : undefined;
  const [fixedStages, access, layout = 0, imageUsage = 0] = ROWS[touch]!;
  const named = choose<readonly [number, bigint]>(
    "shader stage",
    GRAPHICS_STAGES,
    use.stage ?? (slice ? "fragment" : "both"),
  );
  const [shaderStages, stages] = graphics ? named : COMPUTE_STAGE;
  const writes = (touch & WRITING_TOUCHES) !== 0 && !use.readOnly;
  const readsDepth = isDepth(slice) && (touch === Touch.sampled || use.readOnly);
  return {
    use,
    root: resource.root,
    slice,
    cells: cellsOf(slice),
    touch,
    stages: fixedStages || stages,
    access: use.readOnly ? DEPTH_READ : access,
    layout: !slice ? VK.IMAGE_LAYOUT_UNDEFINED : readsDepth ? sampledLayout(true) : layout,
    shaderStages: fixedStages ? 0 : shaderStages,
    imageUsage: slice ? imageUsage : 0,
    writes,
    reads: !writes || (touch & Touch.storageRead) !== 0,
    replaces: use.clear !== undefined || use.overwrite === true,
  };
}

function checkAlone(access: Access, graphics: boolean, fail: (problem: string) => never): void {
  const { slice, touch, root, writes } = access;
  if (root instanceof PreviousImage && writes)
    fail(`writes "${root.name}", which is read-only. Write "${root.current.name}".`);
  if (graphics && touch & (Touch.transferFrom | Touch.transferTo)) {
    fail(`has attachments and also copies "${root.name}". Give the copy a pass of its own.`);
  }
  if (!graphics && touch & (Touch.vertices | Touch.indices))
    fail(`draws from "${root.name}" but has no attachment. Add colorAttachment(...).`);
  if (!slice || !(touch & ATTACHMENTS)) return;
  if (access.cells.length > 1)
    fail(`draws into "${slice.name}", which has several mips or layers. Pick one with .mip(n) or .layer(n).`);
  if (isDepth(slice) !== (touch === Touch.depthAttachment)) {
    fail(
      `draws into "${slice.name}" as the wrong kind. Depth formats go with depthAttachment, others with colorAttachment.`,
    );
  }
}

export function accessesOf(uses: readonly Use[], fail: (problem: string) => never): Access[] {
  if (uses.some((use) => !use?.resource))
    fail("has an entry in uses that is not a use. Wrap each resource, as in sampled(image).");
  const graphics = uses.some((use) => use.touch & ATTACHMENTS);
  const accesses = uses.flatMap((use): Access[] => {
    if (!use.resolve) return [accessOf(use, graphics)];
    const target = accessOf({ resource: use.resolve, touch: Touch.colorAttachment, overwrite: true }, true);
    return [accessOf(use, true), { ...target, resolves: use }];
  });
  if (uses.filter((use) => use.touch === Touch.depthAttachment).length > 1)
    fail("has two depth attachments. Keep one.");
  for (const [index, access] of accesses.entries()) {
    checkAlone(access, graphics, fail);
    const clashes = (other: Access): boolean =>
      other.root === access.root &&
      (other.layout !== access.layout || (other.touch & access.touch & ATTACHMENTS) !== 0) &&
      other.cells.some((cell) => access.cells.includes(cell));
    if (accesses.slice(0, index).some(clashes)) {
      fail(`uses "${access.slice!.name}" in two ways at once. Read one image and write another, or split the pass.`);
    }
  }
  return accesses;
}
