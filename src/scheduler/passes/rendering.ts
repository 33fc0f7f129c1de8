/** A graphics pass's `VkRenderingInfo`, with the load and store operations that follow from its uses. */
import type { RenderTarget } from "../../vk/command-buffer.ts";
import { type Format, formatInfo } from "../../vk/formats.ts";
import { VK } from "../../vk/generated/constants.ts";
import type { VkImageView, VkRenderingAttachmentInfo } from "../../vk/generated/types.ts";
import type { GpuImage } from "../../vk/image.ts";
import { type NativeArena, type NativeBlock, offsetOf, type StructInit, sizeOf } from "../../vk/native.ts";
import { targetKey } from "../../vk/pipeline.ts";
import { Touch } from "../../vk/touch.ts";
import type { TargetShape } from "../present/target.ts";
import { type Access, ATTACHMENTS } from "./access.ts";
import type { Bindings } from "./bindings.ts";
import type { DerivedPass } from "./derive.ts";
import { PlanError } from "./pass.ts";

export interface Attachment {
  readonly access: Access;
  readonly width: number;
  readonly height: number;
  readonly format: Format;
  readonly samples: number;
  /** Undefined for the image that is yet to be acquired. */
  readonly view: VkImageView | undefined;
  readonly loadOp: number;
  readonly storeOp: number;
}

function describe(pass: DerivedPass, access: Access, bindings: Bindings, shape: TargetShape): Attachment {
  const binding = bindings.of(access.root);
  const image = binding.kind === "acquired" ? undefined : (binding.resource as GpuImage);
  const { baseMip } = access.slice!;
  const fresh =
    access.use.overwrite && !access.use.clear ? VK.ATTACHMENT_LOAD_OP_DONT_CARE : VK.ATTACHMENT_LOAD_OP_CLEAR;
  const unused = access.writes ? VK.ATTACHMENT_STORE_OP_DONT_CARE : VK.ATTACHMENT_STORE_OP_NONE;
  return {
    access,
    width: image?.widthAt(baseMip) ?? shape.width,
    height: image?.heightAt(baseMip) ?? shape.height,
    format: image?.format ?? shape.format,
    samples: image?.samples ?? 1,
    view: image?.view(access.slice),
    loadOp: pass.loaded.has(access) ? VK.ATTACHMENT_LOAD_OP_LOAD : fresh,
    storeOp: pass.stored.has(access) ? VK.ATTACHMENT_STORE_OP_STORE : unused,
  };
}

function checkAgreement(pass: string, drawn: readonly Attachment[], resolves: readonly Attachment[]): void {
  const first = drawn[0]!;
  const describeShape = (it: Attachment): string =>
    `"${it.access.slice!.name}" (${it.width}x${it.height}, ${it.format}, ${it.samples}x)`;
  const sameSize = (it: Attachment): boolean => it.width === first.width && it.height === first.height;
  const odd = drawn.find((it) => !sameSize(it) || it.samples !== first.samples);
  if (odd) {
    throw new PlanError(
      `Pass "${pass}" draws into ${describeShape(first)} and ${describeShape(odd)}. Give them the same size and samples.`,
    );
  }
  for (const target of resolves) {
    const source = drawn.find(({ access }) => access.use === target.access.resolves)!;
    const formatsAgree = target.access.slice!.root.format === source.format;
    if (source.samples > 1 && target.samples === 1 && sameSize(target) && formatsAgree) continue;
    throw new PlanError(
      `Pass "${pass}" cannot resolve ${describeShape(source)} to ${describeShape(target)}. Resolve a multisampled image ` +
        "to a single-sampled one of its size and format; for the backbuffer, resolve to a transientImage and copy that.",
    );
  }
}

export class Rendering {
  readonly attachments: Attachment[];
  readonly target: RenderTarget;
  /** The address of the `VkRenderingInfo`. */
  readonly info: number;
  private readonly clears: { block: NativeBlock; values: ArrayLike<number>; integer: boolean }[] = [];

  /** `acquiredView` receives the places where the acquired image's view has to go. */
  constructor(
    pass: DerivedPass,
    bindings: Bindings,
    shape: TargetShape,
    arena: NativeArena,
    acquiredView: NativeBlock[],
  ) {
    const all = pass.pass.accesses
      .filter(({ touch }) => touch & ATTACHMENTS)
      .map((it) => describe(pass, it, bindings, shape));
    const resolves = all.filter(({ access }) => access.resolves);
    const colors = all.filter(({ access }) => access.touch === Touch.colorAttachment && !access.resolves);
    const depth = all.find(({ access }) => access.touch === Touch.depthAttachment);
    this.attachments = depth ? [...colors, depth] : colors;
    checkAgreement(pass.pass.name, this.attachments, resolves);

    const inits = this.attachments.map(
      ({ access, view, loadOp, storeOp, format }): StructInit<VkRenderingAttachmentInfo> => {
        const resolve = resolves.find((it) => it.access.resolves === access.use);
        const resolveMode =
          formatInfo(format).kind === "uint" ? VK.RESOLVE_MODE_SAMPLE_ZERO_BIT : VK.RESOLVE_MODE_AVERAGE_BIT;
        return {
          imageView: view,
          imageLayout: access.layout,
          loadOp,
          storeOp,
          clearValue: access.touch === Touch.depthAttachment ? { depthStencil: { depth: 1 } } : undefined,
          ...(resolve && { resolveMode, resolveImageView: resolve.view, resolveImageLayout: resolve.access.layout }),
        };
      },
    );
    const pColorAttachments = arena.structs("VkRenderingAttachmentInfo", inits);
    const member = (index: number, name: keyof VkRenderingAttachmentInfo): NativeBlock =>
      arena.block(
        pColorAttachments + index * sizeOf("VkRenderingAttachmentInfo") + offsetOf("VkRenderingAttachmentInfo", name),
      );
    for (const [index, { access, view, format }] of this.attachments.entries()) {
      const values = access.use.clear;
      if (!view) acquiredView.push(member(index, "imageView"));
      if (values)
        this.clears.push({ block: member(index, "clearValue"), values, integer: formatInfo(format).kind === "uint" });
    }

    const { width, height, samples } = this.attachments[0]!;
    const formats = { colors: colors.map(({ format }) => format), depth: depth?.format, samples };
    this.target = { ...formats, key: targetKey(formats), width, height, depthReadOnly: depth?.access.writes === false };
    this.info = arena.struct("VkRenderingInfo", {
      flags:
        pass.pass.options.recordOnce && pass.pass.options.record
          ? VK.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
          : 0,
      renderArea: { extent: { width, height } },
      layerCount: 1,
      colorAttachmentCount: colors.length,
      pColorAttachments,
    });
    if (depth)
      arena
        .block(this.info)
        .setSize(offsetOf("VkRenderingInfo", "pDepthAttachment"), member(colors.length, "sType").address);
  }

  /** Copies in the clear values, which their owners may change from frame to frame. */
  refreshClears(): void {
    for (let i = 0; i < this.clears.length; i++) {
      const { block, values, integer } = this.clears[i]!;
      for (let channel = 0; channel < 4; channel++) {
        const value = channel < values.length ? values[channel]! : channel === 3 ? 1 : 0;
        if (integer) block.setU32(channel * 4, value);
        else block.setF32(channel * 4, value);
      }
    }
  }
}
