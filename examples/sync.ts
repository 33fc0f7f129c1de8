// Fences, semaphores and events with no scheduler. Each orders a write before a copy, and the data read back shows it.
import { CommandPool, Device, Fence, GpuBuffer, GpuEvent, Semaphore, TimelineSemaphore, VK } from "framewheel/vk";
import { flags } from "./support/command-line.ts";

// It draws nothing, so of the usual flags only these two matter.
if (flags.screenshot || flags.stats || flags.trace) console.warn("This example has no frames, so it writes no file.");
using device = new Device({ validate: flags.validate, gpu: flags.gpu });
using pool = new CommandPool(device);
using source = new GpuBuffer(device, { size: 4, memory: "upload" });
using result = new GpuBuffer(device, { size: 4, memory: "readback" });
using fence = new Fence(device);

const transfer = VK.PIPELINE_STAGE_2_ALL_TRANSFER_BIT;
const host = VK.PIPELINE_STAGE_2_HOST_BIT;
const written = { srcStages: transfer, srcAccess: VK.ACCESS_2_TRANSFER_WRITE_BIT };
const beforeCopy = { ...written, dstStages: transfer, dstAccess: VK.ACCESS_2_TRANSFER_READ_BIT };

function copyOut(cmd = pool.begin()): ReturnType<CommandPool["begin"]> {
  cmd.copy(source, result);
  cmd.barrier({ ...written, dstStages: host, dstAccess: VK.ACCESS_2_HOST_READ_BIT });
  return cmd;
}

async function report(title: string): Promise<void> {
  if (!(await fence.waitAsync(10))) throw new Error(`${title}: the GPU did not finish`);
  console.log(`${title}: ${new Uint32Array(result.read().buffer)[0]}`);
  fence.reset();
  pool.reset();
}

// A binary semaphore orders two submits.
using filled = new Semaphore(device);
const first = pool.begin();
first.fill(source, 1);
first.submit({ signal: [{ semaphore: filled, stages: transfer }] });
copyOut().submit({ wait: [{ semaphore: filled, stages: transfer }], fence });
await report("binary semaphore");

// An event splits a barrier in two; unrelated commands could run between the halves.
using event = new GpuEvent(device);
const split = pool.begin();
split.fill(source, 2);
split.setEvent(event, beforeCopy);
split.waitEvent(event, beforeCopy);
split.resetEvent(event, transfer);
copyOut(split).submit({ fence });
await report("event set by commands");

// The CPU can set an event too, before the submit that waits for it.
source.write(Uint32Array.of(3));
event.set();
const released = pool.begin();
released.waitEvent(event, { ...beforeCopy, srcStages: host, srcAccess: VK.ACCESS_2_HOST_WRITE_BIT });
copyOut(released).submit({ fence });
await report("event set by the CPU");
const wasSet = event.isSet;
event.reset();
console.log(`event is set: ${wasSet}, after a reset: ${event.isSet}`);

// A timeline semaphore holds a submit back until the CPU signals it.
using timeline = new TimelineSemaphore(device);
const held = pool.begin();
held.fill(source, 4);
held.barrier(beforeCopy);
copyOut(held).submit({ wait: [{ semaphore: timeline, value: 1 }], signal: [{ semaphore: timeline, value: 2 }], fence });
using finished = new Fence(device, { signaled: true });
const all = Fence.wait([fence, finished], { timeout: 0.02 });
const any = Fence.wait([fence, finished], { timeout: 0.02, until: "any" });
console.log(`before the signal, all fences: ${all}, any fence: ${any}`);
timeline.signal(1);
await timeline.waitAsync(2, 10);
await report("timeline semaphore");
