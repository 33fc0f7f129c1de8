import { CommandPool, compileShader, Fence, GpuBuffer, VK } from "framewheel/vk";
import { scratchFolder } from "../support/scratch.ts";

/** Compiles GLSL text; `name` gives the stage. */
export function glsl(name, source) {
  using folder = scratchFolder();
  return compileShader(folder.write(name, source));
}

/** The words in bytes, or in an image's pixels. */
export const words = (bytes) => [...new Uint32Array((bytes.data ?? bytes).buffer)];

export const pixelAt = ({ data, width }, x, y) => [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)];

export const TRANSFER = VK.PIPELINE_STAGE_2_ALL_TRANSFER_BIT;
export const WRITTEN = { srcStages: TRANSFER, srcAccess: VK.ACCESS_2_TRANSFER_WRITE_BIT };
export const BEFORE_COPY = { ...WRITTEN, dstStages: TRANSFER, dstAccess: VK.ACCESS_2_TRANSFER_READ_BIT };
export const BEFORE_HOST = {
  ...WRITTEN,
  dstStages: VK.PIPELINE_STAGE_2_HOST_BIT,
  dstAccess: VK.ACCESS_2_HOST_READ_BIT,
};

/** What a test of manual commands needs. The device frees it all. */
export function manualKit(device) {
  const pool = new CommandPool(device);
  const source = new GpuBuffer(device, { name: "source", data: new Uint32Array(1), memory: "upload" });
  const result = new GpuBuffer(device, { name: "result", size: 4, memory: "readback" });
  const copyOut = (cmd = pool.begin()) => {
    cmd.copy(source, result);
    cmd.barrier(BEFORE_HOST);
    return cmd;
  };
  return { pool, source, result, copyOut, fence: new Fence(device, { name: "done" }) };
}

/** Makes one frame and gives what a resource then holds. */
export function readAfterFrame(scheduler, resource) {
  const read = scheduler.read(resource);
  scheduler.frame();
  return read;
}

/** Notes the calls of some device functions as `[name, ...]`, with whatever `describe` makes of the arguments. */
export function watchCalls(device, describers) {
  const calls = [];
  for (const [name, describe] of Object.entries(describers)) {
    const call = device.vk[name];
    device.vk[name] = (...parameters) => {
      calls.push(describe ? describe(...parameters) : name);
      return call(...parameters);
    };
  }
  return calls;
}
