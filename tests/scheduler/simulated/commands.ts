/** Command buffers. Each command is checked when it is submitted, and takes effect when the GPU gets to it. */
import { type Pointer, read } from "bun:ffi";
import { readStruct, VK, type VkStructs } from "../../../src/vk/index.ts";
import { decode } from "./decode.ts";
import { GARBAGE, type Resident, type SimImage, type SimView } from "./memory.ts";
import type { Submit } from "./queue.ts";
import { type Address, type Functions, handleAt, SimObject, type State, viewAt } from "./state.ts";

const TRANSFER = VK.PIPELINE_STAGE_2_ALL_TRANSFER_BIT;
const FRAGMENT_TESTS = VK.PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK.PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT;

/** For each kind of access: the stages that name it, the usage that allows it, and whether it writes. */
const ACCESSES = {
  clear: [TRANSFER | VK.PIPELINE_STAGE_2_CLEAR_BIT, VK.IMAGE_USAGE_TRANSFER_DST_BIT, true],
  copyTo: [TRANSFER | VK.PIPELINE_STAGE_2_COPY_BIT, VK.IMAGE_USAGE_TRANSFER_DST_BIT, true],
  copyFrom: [TRANSFER | VK.PIPELINE_STAGE_2_COPY_BIT, VK.IMAGE_USAGE_TRANSFER_SRC_BIT, false],
  draw: [VK.PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT, true],
  depth: [FRAGMENT_TESTS, VK.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, true],
  sample: [VK.PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, VK.IMAGE_USAGE_SAMPLED_BIT, false],
} as const;

export function meets(stages: bigint, others: bigint): boolean {
  return (stages & (others | VK.PIPELINE_STAGE_2_ALL_COMMANDS_BIT)) !== 0n && others !== 0n;
}

export class SimCommands extends SimObject {
  status: "initial" | "recording" | "executable" | "spent" = "initial";
  reusable = false;
  steps: ((submit: Submit) => void)[] = [];
  refersTo: SimObject[] = [];
  openLabels = 0;
  target: SimImage | undefined;
  source: SimImage | undefined;

  constructor(readonly pool: SimPool) {
    super("CommandBuffer");
  }
}

class SimPool extends SimObject {
  readonly members: SimObject[] = [];
}

class SimSet extends SimObject {
  sampled: { view: SimView; layout: number } | undefined;

  constructor(readonly pool: SimPool) {
    super("DescriptorSet");
  }
}

class SimEvent extends SimObject {
  isSet = false;
}

export class SimQueries extends SimObject {
  /** Undefined before a reset, and null until the timestamp is written. */
  readonly ticks: (number | null | undefined)[] = [];
}

function colorAt(address: number): number {
  return [0, 1, 2, 3].reduce((word, i) => word + Math.round(read.f32(address as Pointer, i * 4) * 255) * 256 ** i, 0);
}

/** `labels` receives the names of the debug labels as they are recorded. */
export function commandFunctions(state: State, labels: Set<string>): Functions {
  const recording = (handle: number): SimCommands => {
    const commands = state.get<SimCommands>("CommandBuffer", handle);
    if (commands.status !== "recording") state.fail("A command was given to a buffer that is not recording.");
    return commands;
  };
  const refer = <T extends SimObject>(commands: SimCommands, kind: string, handle: bigint): T => {
    commands.refersTo.push(state.get(kind, handle));
    return commands.refersTo.at(-1) as T;
  };
  const later = (commands: SimCommands, effect: () => void): void => {
    commands.steps.push((submit) => submit.work.push(effect));
  };
  const requireOwned = (image: SimImage): void => {
    if (image.swapchain && !image.acquired) state.fail(`${image} was used without being acquired.`);
    if (image.swapchain && image.acquireStages === undefined)
      state.fail(`${image} was used without waiting for its acquire.`);
  };

  const access = (commands: SimCommands, handle: bigint, kind: keyof typeof ACCESSES, layout: number): SimImage => {
    const image = refer<SimImage>(commands, "Image", handle);
    const [stages, usage, writes] = ACCESSES[kind];
    if (!(image.usage & usage)) state.fail(`${image} lacks the usage for "${kind}".`);
    commands.steps.push(({ serial }) => {
      requireOwned(image);
      if (image.layout !== layout) state.fail(`${image} is in layout ${image.layout}, and is used in ${layout}.`);
      if (image.unordered && (writes || image.wrote) && image.accessedIn > state.provenSubmit)
        state.fail(`No barrier orders two uses of ${image}.`);
      Object.assign(image, { unordered: stages, wrote: writes, accessedIn: serial, finishedBy: undefined });
    });
    return image;
  };

  const barrier = (commands: SimCommands, info: VkStructs["VkDependencyInfo"]): void => {
    for (const { buffer } of info.pBufferMemoryBarriers) refer(commands, "Buffer", buffer);
    for (const { image: handle, srcStageMask, dstStageMask, oldLayout, newLayout } of info.pImageMemoryBarriers) {
      const image = refer<SimImage>(commands, "Image", handle);
      commands.steps.push(({ work }) => {
        requireOwned(image);
        if (image.acquireStages && !meets(srcStageMask, image.acquireStages))
          state.fail(`The first barrier on ${image} does not start where the submit waits for its acquire.`);
        if (image.unordered && image.accessedIn > state.provenSubmit && !meets(srcStageMask, image.unordered))
          state.fail(`A barrier on ${image} does not wait for its last use.`);
        if (oldLayout && oldLayout !== image.layout)
          state.fail(`${image} is in layout ${image.layout}, and a barrier takes it from ${oldLayout}.`);
        if (!oldLayout) work.push(() => Object.assign(image, { color: GARBAGE }));
        Object.assign(image, { layout: newLayout, unordered: 0n, acquireStages: 0n, presentStages: dstStageMask });
      });
    }
  };

  /** The GPU must find the bytes that the CPU had written by the time of the submit. */
  const readBuffer = (commands: SimCommands, buffer: Resident, offset: number, size: number): (() => Uint8Array) => {
    if (offset + size > buffer.size) state.fail(`A copy reads past the end of ${buffer}.`);
    commands.steps.push(({ work }) => {
      const meant = Buffer.from(buffer.bytes("onHost", offset, size));
      work.push(() => {
        if (buffer.writtenByGpu || meant.equals(buffer.bytes("onDevice", offset, size))) return;
        const unflushed = meant.equals(buffer.bytes("onHost", offset, size));
        state.fail(`${buffer} was ${unflushed ? "not flushed" : "rewritten while a submit reads it"}.`);
      });
    });
    return () => buffer.bytes("onDevice", offset, size);
  };

  const writable = (buffer: Resident, offset: number, size: number): Buffer => {
    if (offset + size > buffer.size) state.fail(`A command writes past the end of ${buffer}.`);
    buffer.writtenByGpu = true;
    const bytes = buffer.bytes("onDevice", offset, size);
    return Buffer.from(bytes.buffer, bytes.byteOffset, size);
  };

  const create = (make: () => SimObject) => (_: number, _info: number, _allocator: null, out: number) => {
    state.add(make(), out);
  };
  const empty = (kind: string, destroy: boolean) => (_: number, handle: bigint) => {
    const pool = state.get<SimPool>(kind, handle);
    state.requireIdle(pool, destroy ? "destroyed" : "reset");
    for (const member of pool.members.splice(0)) state.remove(member);
    if (destroy) state.remove(pool);
  };

  return {
    vkCreateCommandPool: create(() => new SimPool("CommandPool")),
    vkDestroyCommandPool: empty("CommandPool", true),
    vkResetCommandPool(_: number, handle: bigint) {
      const pool = state.get<SimPool>("CommandPool", handle);
      state.requireIdle(pool, "reset");
      for (const commands of pool.members as SimCommands[]) commands.status = "initial";
    },
    vkAllocateCommandBuffers(_: number, address: number, out: number) {
      const pool = state.get<SimPool>("CommandPool", decode("VkCommandBufferAllocateInfo", address).commandPool);
      pool.members.push(state.add(new SimCommands(pool), out, true));
    },
    vkBeginCommandBuffer(handle: number, address: number) {
      const commands = state.get<SimCommands>("CommandBuffer", handle);
      if (commands.status !== "initial") state.fail("A command buffer was begun without a reset.");
      const reusable = decode("VkCommandBufferBeginInfo", address).flags & VK.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT;
      Object.assign(commands, { status: "recording", reusable: reusable !== 0, steps: [], refersTo: [commands.pool] });
    },
    vkEndCommandBuffer(handle: number) {
      if (recording(handle).openLabels !== 0) state.fail("A debug label was left open.");
      recording(handle).status = "executable";
    },
    vkCmdExecuteCommands(handle: number, _count: number, list: Address) {
      const secondary = state.get<SimCommands>("CommandBuffer", Number(handleAt(list)));
      if (secondary.status !== "executable" || !secondary.reusable) state.fail("A recording cannot be replayed.");
      recording(handle).steps.push(...secondary.steps);
      recording(handle).refersTo.push(...secondary.refersTo);
    },

    vkCreateDescriptorPool: create(() => new SimPool("DescriptorPool")),
    vkDestroyDescriptorPool: empty("DescriptorPool", true),
    vkResetDescriptorPool: empty("DescriptorPool", false),
    vkAllocateDescriptorSets(_: number, address: number, out: number) {
      const { descriptorPool } = decode("VkDescriptorSetAllocateInfo", address);
      const pool = state.get<SimPool>("DescriptorPool", descriptorPool);
      pool.members.push(state.add(new SimSet(pool), out));
    },
    vkUpdateDescriptorSets(_: number, count: number, address: number) {
      for (let i = 0; i < count; i++) {
        const write = decode("VkWriteDescriptorSet", address, i);
        if (write.descriptorType !== VK.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) continue;
        const { imageView, imageLayout: layout } = write.pImageInfo[0]!;
        state.get<SimSet>("DescriptorSet", write.dstSet).sampled = { view: state.get("ImageView", imageView), layout };
      }
    },
    vkCmdBindDescriptorSets(handle: number, _point: number, _layout: bigint, _first: number, _n: number, sets: number) {
      const commands = recording(handle);
      const { pool, sampled } = refer<SimSet>(commands, "DescriptorSet", handleAt(sets));
      commands.refersTo.push(pool, ...(sampled ? [sampled.view] : []));
      commands.source = sampled && access(commands, sampled.view.image.handle as bigint, "sample", sampled.layout);
    },
    vkCmdBindPipeline: (handle: number, _: number, pipeline: bigint) =>
      void refer(recording(handle), "Pipeline", pipeline),
    vkCmdPushConstants: (handle: number) => void recording(handle),
    vkCmdSetViewport: (handle: number) => void recording(handle),
    vkCmdSetScissor: (handle: number) => void recording(handle),
    vkCmdEndRendering: (handle: number) => void recording(handle),

    vkCmdBeginRendering(handle: number, address: number) {
      const commands = recording(handle);
      const info = decode("VkRenderingInfo", address);
      const attach = (it: VkStructs["VkRenderingAttachmentInfo"], kind: "draw" | "depth"): SimImage => {
        const { image } = refer<SimView>(commands, "ImageView", it.imageView);
        const { width, height } = info.renderArea.extent;
        if (width > image.width || height > image.height) state.fail(`The render area is larger than ${image}.`);
        return access(commands, image.handle as bigint, kind, it.imageLayout);
      };
      if (info.pDepthAttachment) attach(info.pDepthAttachment, "depth");
      commands.target = info.pColorAttachments.map((it) => attach(it, "draw"))[0];
    },
    /** Every draw is taken to show what it samples. */
    vkCmdDraw(handle: number) {
      const { source, target } = recording(handle);
      if (source && target) later(recording(handle), () => Object.assign(target, { color: source.color }));
    },
    vkCmdClearColorImage(handle: number, imageHandle: bigint, layout: number, value: number) {
      const image = access(recording(handle), imageHandle, "clear", layout);
      const color = colorAt(value);
      later(recording(handle), () => Object.assign(image, { color }));
    },
    vkCmdFillBuffer(handle: number, bufferHandle: bigint, offset: number, size: number | bigint, word: number) {
      const buffer = refer<Resident>(recording(handle), "Buffer", bufferHandle);
      const bytes = size === VK.WHOLE_SIZE ? (buffer.size - offset) & ~3 : Number(size);
      const pattern = new Uint8Array(Uint32Array.of(word).buffer);
      later(recording(handle), () => writable(buffer, offset, bytes).fill(pattern));
    },
    vkCmdCopyBuffer(handle: number, from: bigint, to: bigint, _count: number, region: number) {
      const commands = recording(handle);
      const { srcOffset, dstOffset, size } = decode("VkBufferCopy", region);
      const source = readBuffer(commands, refer(commands, "Buffer", from), srcOffset, size);
      const target = refer<Resident>(commands, "Buffer", to);
      later(commands, () => writable(target, dstOffset, size).set(source()));
    },
    vkCmdCopyBufferToImage(handle: number, from: bigint, to: bigint, layout: number, _count: number, region: number) {
      const commands = recording(handle);
      const { bufferOffset, imageExtent } = decode("VkBufferImageCopy", region);
      const size = imageExtent.width * imageExtent.height * 4;
      const source = readBuffer(commands, refer(commands, "Buffer", from), bufferOffset, size);
      const image = access(commands, to, "copyTo", layout);
      later(commands, () => Object.assign(image, { color: viewAt(source(), 4).getUint32(0, true) }));
    },
    vkCmdCopyImageToBuffer(handle: number, from: bigint, layout: number, to: bigint, _count: number, region: number) {
      const image = access(recording(handle), from, "copyFrom", layout);
      const buffer = refer<Resident>(recording(handle), "Buffer", to);
      const { bufferOffset } = decode("VkBufferImageCopy", region);
      later(recording(handle), () => {
        const pixel = new Uint8Array(Uint32Array.of(image.color).buffer);
        if (image.format === VK.FORMAT_B8G8R8A8_UNORM) pixel.subarray(0, 3).reverse();
        writable(buffer, bufferOffset, image.size).fill(pixel);
      });
    },
    vkCmdPipelineBarrier2: (handle: number, info: number) =>
      barrier(recording(handle), decode("VkDependencyInfo", info)),

    vkCreateEvent: create(() => new SimEvent("Event")),
    vkResetEvent(_: number, handle: bigint) {
      const event = state.get<SimEvent>("Event", handle);
      state.requireIdle(event, "reset");
      event.isSet = false;
    },
    vkCmdSetEvent2(handle: number, eventHandle: bigint) {
      const event = refer<SimEvent>(recording(handle), "Event", eventHandle);
      recording(handle).steps.push(() => {
        if (event.isSet) state.fail(`${event} was set again without a reset.`);
        event.isSet = true;
      });
    },
    vkCmdResetEvent2(handle: number, eventHandle: bigint) {
      const event = refer<SimEvent>(recording(handle), "Event", eventHandle);
      recording(handle).steps.push(() => Object.assign(event, { isSet: false }));
    },
    vkCmdWaitEvents2(handle: number, count: number, events: number, infos: number) {
      const commands = recording(handle);
      for (let i = 0; i < count; i++) {
        const event = refer<SimEvent>(commands, "Event", handleAt(events, i));
        commands.steps.push(() => event.isSet || state.fail(`Nothing sets ${event}, so the GPU waits for ever.`));
        barrier(commands, decode("VkDependencyInfo", infos, i));
      }
    },

    vkCreateQueryPool: create(() => new SimQueries("QueryPool")),
    vkCmdResetQueryPool(handle: number, pool: bigint, first: number, count: number) {
      const { ticks } = refer<SimQueries>(recording(handle), "QueryPool", pool);
      later(recording(handle), () => {
        for (let i = first; i < first + count; i++) ticks[i] = null;
      });
    },
    vkCmdWriteTimestamp2(handle: number, _stage: bigint, pool: bigint, query: number) {
      const { ticks } = refer<SimQueries>(recording(handle), "QueryPool", pool);
      if (state.hardware.timestampBits === 0) state.fail("This queue has no timestamps.");
      recording(handle).steps.push(({ work, clock }) =>
        work.push(() => {
          if (ticks[query] !== null) state.fail("A timestamp was written without a reset.");
          ticks[query] = clock();
        }),
      );
    },
    vkCmdBeginDebugUtilsLabelEXT(handle: number, address: number) {
      recording(handle).openLabels++;
      labels.add(readStruct("VkDebugUtilsLabelEXT", address).pLabelName);
    },
    vkCmdEndDebugUtilsLabelEXT: (handle: number) => void recording(handle).openLabels--,
  };
}
