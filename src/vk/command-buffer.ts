import type { GpuBuffer } from "./buffer.ts";
import { type BufferRange, type BufferRef, requireAligned } from "./buffer-range.ts";
import type { DescriptorPools } from "./descriptor-pools.ts";
import { Descriptors } from "./descriptors.ts";
import type { Device } from "./device.ts";
import { VK } from "./generated/constants.ts";
import type { DeviceFunctions, VkBuffer, VkCommandBuffer } from "./generated/types.ts";
import { GraphicsPipeline } from "./graphics-pipeline.ts";
import { type ImageRef, ImageSlice } from "./image-slice.ts";
import { ComputePipeline, type Pipeline, type TargetFormats } from "./pipeline.ts";
import type { PipelineLayout } from "./pipeline-layout.ts";
import { Sampler } from "./sampler.ts";
import { type ResourceScope, uncheckedScope } from "./scope.ts";
import { Touch } from "./touch.ts";
import { packedSize, Transfers } from "./transfers.ts";

/** The attachments that are being drawn into. */
export interface RenderTarget extends TargetFormats {
  readonly key: string;
  readonly width: number;
  readonly height: number;
  readonly depthReadOnly: boolean;
}

const DRAW_ARGUMENT_BYTES = 16;
const INDEXED_ARGUMENT_BYTES = 20;
const DISPATCH_ARGUMENT_BYTES = 12;

function requireKnownFormat({ root }: ImageSlice): void {
  if (root.format) return;
  throw new Error(
    `The byte order of "${root.name}" depends on the window. Copy through a transientImage, or use scheduler.read.`,
  );
}

/** Records draws, dispatches and copies. No method allocates. `handle` and `device.vk` serve any other command. */
export class CommandBuffer {
  /** @internal */
  readonly raw: VkCommandBuffer;
  /** @internal Undefined while it is not recording. */
  scope: ResourceScope | undefined = uncheckedScope;
  private readonly vk: DeviceFunctions;
  private readonly descriptors: Descriptors;
  private target: RenderTarget | undefined;
  private pipeline: Pipeline | undefined;
  private layout: PipelineLayout | undefined;
  /** Nothing has changed since the last draw's checks. */
  private readyToDraw = false;
  private boundVertexBuffers = 0;
  private boundIndices = 0;
  private viewportStale = true;
  private scissorStale = true;
  private readonly viewport = Float32Array.of(0, 0, 0, 0, 0, 1);
  private readonly scissor = new Int32Array(4);
  private readonly vertexBuffer = new BigUint64Array(1);
  private readonly vertexOffset = new Uint32Array(2);
  private lazyTransfers: Transfers | undefined;

  /** @internal */
  constructor(
    readonly device: Device,
    handle: VkCommandBuffer,
    pools: DescriptorPools,
  ) {
    this.descriptors = new Descriptors(device, pools);
    this.raw = handle;
    this.vk = device.vk;
  }

  /** The `VkCommandBuffer`, while it is recording. */
  get handle(): VkCommandBuffer {
    this.openScope();
    return this.raw;
  }

  /** Resources must be bound again after a change to another pipeline. */
  bindPipeline(pipeline: GraphicsPipeline | ComputePipeline): void {
    const scope = this.openScope();
    if (pipeline === this.pipeline) return;
    const { target } = this;
    if (pipeline instanceof GraphicsPipeline) {
      if (pipeline.writesDepth && target?.depthReadOnly) {
        throw new Error(`"${pipeline.name}" writes depth, and this pass's is read-only. Give it depthWrite: false.`);
      }
      // Fixed state overwrites the dynamic one.
      this.viewportStale ||= pipeline.fixedViewport;
      this.scissorStale ||= pipeline.fixedScissor;
    } else {
      this.requireNoTarget("A compute pipeline");
    }
    const variant = pipeline.variantFor(this.device, target, target?.key ?? "");
    scope.depend(variant.pipeline);
    if (variant.narrow !== 0) this.device.narrow.bindPipeline(this.raw, pipeline.bindPoint, variant.narrow);
    else this.vk.vkCmdBindPipeline(this.raw, pipeline.bindPoint, variant.pipeline.raw);
    this.pipeline = pipeline;
    this.layout = variant.layout;
    this.descriptors.start(variant.layout);
    this.readyToDraw = false;
  }

  /** Binds a resource by the name of its variable or block in the shader. Images default to a linear, clamped sampler. */
  bind(name: string, resource: ImageRef | BufferRef | Sampler, sampler?: Sampler): void {
    const layout = this.layout ?? this.needPipeline("bind");
    const slot = layout.slotNamed(name);
    if (!slot) {
      const names = layout.slots.map((it) => `"${it.names[0]}"`).join(", ");
      throw new Error(`${layout.name} has no resource named "${name}". It has: ${names || "none"}.`);
    }
    this.descriptors.bind(slot, resource instanceof Sampler ? resource : resource.whole, sampler, this.scope!);
    this.readyToDraw = false;
  }

  /** Sets the bound pipeline's push constants, from byte `offset` on. */
  push(data: ArrayBufferView, offset = 0): void {
    const layout = this.layout ?? this.needPipeline("push");
    const size = data.byteLength;
    if (offset + size > layout.pushBytes || offset < 0 || size === 0 || (offset | size) & 3) {
      throw new RangeError(
        `${layout.name} has ${layout.pushBytes} bytes of push constants, set 4 at a time; ${size} at ${offset} do not fit.`,
      );
    }
    if (layout.narrow !== 0)
      this.device.narrow.push(this.raw, layout.narrow, layout.pushStages, offset | 0, size | 0, data);
    else this.vk.vkCmdPushConstants(this.raw, layout.raw, layout.pushStages, offset | 0, size | 0, data);
  }

  /** Binds the pipeline's vertex buffer number `index`. */
  bindVertices(buffer: BufferRef, index = 0): void {
    const { root, offset } = buffer.whole;
    this.vertexBuffer[0] = this.openScope().buffer(root, Touch.vertices, 0).raw;
    this.vertexOffset[0] = offset;
    this.vertexOffset[1] = offset / 2 ** 32;
    this.vk.vkCmdBindVertexBuffers(this.raw, index | 0, 1, this.vertexBuffer, this.vertexOffset);
    this.boundVertexBuffers |= 1 << index;
  }

  /** Binds the indices of `drawIndexed`. */
  bindIndices(buffer: BufferRef, type: "uint16" | "uint32"): void {
    const { root, offset, size } = buffer.whole;
    const bytes = type === "uint16" ? 2 : 4;
    const { raw } = this.openScope().buffer(root, Touch.indices, 0);
    requireAligned(root, offset, bytes);
    this.vk.vkCmdBindIndexBuffer(
      this.raw,
      raw,
      offset,
      type === "uint16" ? VK.INDEX_TYPE_UINT16 : VK.INDEX_TYPE_UINT32,
    );
    this.boundIndices = Math.floor(size / bytes);
  }

  /** In pixels from the top left, until the end of the pass. */
  setViewport(x: number, y: number, width: number, height: number): void {
    const { viewport } = this;
    viewport[0] = x;
    viewport[1] = y;
    viewport[2] = width;
    viewport[3] = height;
    this.viewportStale = true;
    this.readyToDraw = false;
  }

  /** The rectangle is cut to the target. */
  setScissor(x: number, y: number, width: number, height: number): void {
    const { scissor, target } = this;
    scissor[0] = Math.max(0, x);
    scissor[1] = Math.max(0, y);
    scissor[2] = Math.max(0, Math.min(x + width, target?.width ?? 0) - scissor[0]);
    scissor[3] = Math.max(0, Math.min(y + height, target?.height ?? 0) - scissor[1]);
    this.scissorStale = true;
    this.readyToDraw = false;
  }

  /** Draws with the bound pipeline. */
  draw(vertices: number, instances = 1, firstVertex = 0, firstInstance = 0): void {
    if (!this.readyToDraw) this.prepareDraw();
    // Unless the JIT knows an argument to be an integer, which a default hides, bun:ffi converts it on a slow path.
    this.vk.vkCmdDraw(this.raw, vertices | 0, instances | 0, firstVertex | 0, firstInstance | 0);
  }

  /** Draws with the bound pipeline and indices. */
  drawIndexed(indices: number, instances = 1, firstIndex = 0, vertexOffset = 0, firstInstance = 0): void {
    if (!this.readyToDraw) this.prepareDraw();
    this.requireIndices(firstIndex + indices);
    this.vk.vkCmdDrawIndexed(this.raw, indices | 0, instances | 0, firstIndex | 0, vertexOffset | 0, firstInstance | 0);
  }

  /** Draws with `count` tightly packed `VkDrawIndirectCommand`s from a buffer. */
  drawIndirect(buffer: BufferRef, count = 1): void {
    if (!this.readyToDraw) this.prepareDraw();
    const handle = this.argumentBuffer(buffer.whole, count * DRAW_ARGUMENT_BYTES);
    const perCall = this.device.features.multiDrawIndirect ? count : 1;
    for (let first = 0; first < count; first += perCall) {
      this.vk.vkCmdDrawIndirect(
        this.raw,
        handle,
        buffer.whole.offset + first * DRAW_ARGUMENT_BYTES,
        perCall,
        DRAW_ARGUMENT_BYTES,
      );
    }
  }

  /** Draws with `count` tightly packed `VkDrawIndexedIndirectCommand`s from a buffer. */
  drawIndexedIndirect(buffer: BufferRef, count = 1): void {
    if (!this.readyToDraw) this.prepareDraw();
    this.requireIndices(1);
    const handle = this.argumentBuffer(buffer.whole, count * INDEXED_ARGUMENT_BYTES);
    const perCall = this.device.features.multiDrawIndirect ? count : 1;
    for (let first = 0; first < count; first += perCall) {
      const offset = buffer.whole.offset + first * INDEXED_ARGUMENT_BYTES;
      this.vk.vkCmdDrawIndexedIndirect(this.raw, handle, offset, perCall, INDEXED_ARGUMENT_BYTES);
    }
  }

  /** Runs this many workgroups. */
  dispatch(x: number, y = 1, z = 1): void {
    this.prepareDispatch();
    const most = this.device.limits.maxComputeWorkGroupCount;
    if (!(Math.min(x, y, z) >= 0 && x <= most[0]! && y <= most[1]! && z <= most[2]!))
      throw new RangeError(`A dispatch has from 0 to ${most.join("x")} workgroups, not ${x}x${y}x${z}.`);
    this.vk.vkCmdDispatch(this.raw, x, y, z);
  }

  /** Runs enough workgroups for at least this many invocations. */
  dispatchOver(x: number, y = 1, z = 1): void {
    const { workgroup } = this.prepareDispatch();
    this.dispatch(Math.ceil(x / workgroup[0]), Math.ceil(y / workgroup[1]), Math.ceil(z / workgroup[2]));
  }

  /** Runs the workgroups that a `VkDispatchIndirectCommand` in a buffer asks for. */
  dispatchIndirect(buffer: BufferRef): void {
    this.prepareDispatch();
    this.vk.vkCmdDispatchIndirect(
      this.raw,
      this.argumentBuffer(buffer.whole, DISPATCH_ARGUMENT_BYTES),
      buffer.whole.offset,
    );
  }

  /** Fills an image with a colour, or a depth image with `r`. */
  clear(image: ImageRef, r: number, g = 0, b = 0, a = 1): void {
    this.requireNoTarget("cmd.clear");
    this.transfers.clear(this.openScope().image(image.whole, Touch.transferTo, 0), image.whole, r, g, b, a);
  }

  /** Fills a buffer with a 32-bit word. */
  fill(buffer: BufferRef, word: number): void {
    this.requireNoTarget("cmd.fill");
    const { root, offset, size } = buffer.whole;
    if (offset % 4 !== 0 || size % 4 !== 0)
      throw new RangeError(`To fill "${root.name}", its offset and size must be multiples of 4.`);
    if (size > 0)
      this.vk.vkCmdFillBuffer(this.raw, this.openScope().buffer(root, Touch.transferTo, 0).raw, offset, size, word);
  }

  /**
   * Copies between buffers and images in any combination. Of an image, the first mip named is copied, and lies in a
   * buffer tightly packed. Between images of different sizes or formats, the picture is scaled and converted.
   */
  copy(from: ImageRef | BufferRef, to: ImageRef | BufferRef): void {
    this.requireNoTarget("cmd.copy");
    const scope = this.openScope();
    const { transfers } = this;
    const source = from.whole;
    const target = to.whole;
    if (source instanceof ImageSlice !== target instanceof ImageSlice)
      requireKnownFormat(source instanceof ImageSlice ? source : (target as ImageSlice));
    if (source instanceof ImageSlice) {
      const image = scope.image(source, Touch.transferFrom, 0);
      if (target instanceof ImageSlice) {
        transfers.copyImage(image, source, scope.image(target, Touch.transferTo, 0), target);
      } else {
        const buffer = this.sized(target, packedSize(image, source), Touch.transferTo);
        transfers.imageToBuffer(image, transfers.regionOf(image, source), buffer, target.offset);
      }
    } else if (target instanceof ImageSlice) {
      const image = scope.image(target, Touch.transferTo, 0);
      const buffer = this.sized(source, packedSize(image, target), Touch.transferFrom);
      transfers.bufferToImage(buffer, source.offset, image, transfers.regionOf(image, target));
    } else if (source.size > 0) {
      const buffer = scope.buffer(source.root, Touch.transferFrom, 0);
      transfers.copyBuffer(
        buffer,
        source.offset,
        this.sized(target, source.size, Touch.transferTo),
        target.offset,
        source.size,
      );
    }
  }

  /** @internal */
  get transfers(): Transfers {
    this.lazyTransfers ??= new Transfers(this.device, this.raw);
    return this.lazyTransfers;
  }

  /** @internal Starts a stretch of commands with nothing bound, or with `undefined` refuses all further ones. */
  enter(scope: ResourceScope | undefined, target?: RenderTarget): void {
    this.scope = scope;
    this.target = target;
    this.pipeline = undefined;
    this.layout = undefined;
    this.readyToDraw = false;
    this.boundVertexBuffers = 0;
    this.boundIndices = 0;
    if (!target) return;
    this.setViewport(0, 0, target.width, target.height);
    this.setScissor(0, 0, target.width, target.height);
  }

  private openScope(): ResourceScope {
    if (this.scope) return this.scope;
    throw new Error("This command buffer is no longer recording. Use cmd only while its pass runs, without awaiting.");
  }

  private needPipeline(command: string): never {
    this.openScope();
    throw new Error(`cmd.${command} needs a suitable pipeline. Call cmd.bindPipeline first.`);
  }

  private requireNoTarget(what: string): void {
    if (this.target)
      throw new Error(`${what} cannot be used in a pass that has attachments. Give it a pass of its own.`);
  }

  private requireIndices(count: number): void {
    if (count > this.boundIndices)
      throw new RangeError(`The draw needs ${count} indices, and cmd.bindIndices gave ${this.boundIndices}.`);
  }

  private sized(range: BufferRange, bytes: number, touch: number): GpuBuffer {
    if (range.size < bytes)
      throw new RangeError(`This needs ${bytes} bytes of "${range.root.name}", and was given ${range.size}.`);
    return this.openScope().buffer(range.root, touch, 0);
  }

  private argumentBuffer(range: BufferRange, bytes: number): VkBuffer {
    requireAligned(range.root, range.offset, 4);
    return this.sized(range, bytes, Touch.indirect).raw;
  }

  private prepareDraw(): void {
    const { pipeline } = this;
    if (!(pipeline instanceof GraphicsPipeline)) this.needPipeline("draw");
    const needed = (1 << pipeline.vertexBufferCount) - 1;
    if ((this.boundVertexBuffers & needed) !== needed) {
      throw new Error(
        `"${pipeline.name}" reads ${pipeline.vertexBufferCount} vertex buffer(s). Call cmd.bindVertices for each.`,
      );
    }
    this.layout!.assertAlive();
    this.descriptors.flush(this.raw, pipeline.bindPoint, this.layout!);
    if (this.viewportStale && !pipeline.fixedViewport) {
      this.vk.vkCmdSetViewport(this.raw, 0, 1, this.viewport);
      this.viewportStale = false;
    }
    if (this.scissorStale && !pipeline.fixedScissor) {
      this.vk.vkCmdSetScissor(this.raw, 0, 1, this.scissor);
      this.scissorStale = false;
    }
    this.readyToDraw = true;
  }

  private prepareDispatch(): ComputePipeline {
    const { pipeline } = this;
    if (!(pipeline instanceof ComputePipeline)) this.needPipeline("dispatch");
    this.layout!.assertAlive();
    this.descriptors.flush(this.raw, pipeline.bindPoint, this.layout!);
    return pipeline;
  }
}
