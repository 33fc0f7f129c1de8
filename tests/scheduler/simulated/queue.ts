/** The queue, which finishes work as late as it likes, and the rules of fences and binary semaphores. */
import { VK } from "../../../src/vk/index.ts";
import { meets, type SimCommands, type SimQueries } from "./commands.ts";
import { decode } from "./decode.ts";
import { SimImage } from "./memory.ts";
import { type Address, type Functions, handleAt, SimObject, type State, viewAt } from "./state.ts";

/** What passes on the GPU's clock from one timestamp to the next. */
export const NANOSECONDS_PER_STEP = 500_000;
const LONGEST_WAIT = 1_000_000_000n;

export class SimSemaphore extends SimObject {
  /** A signal was ordered and no wait has been. */
  signaled = false;
  /** The image whose acquire signals it. */
  acquires: SimImage | undefined;
  /** The present that waits for it, until that present's image is known to be back. */
  heldByPresent = 0;
}

class SimFence extends SimObject {
  /** The submit that signals it: 0 if it was made signalled, undefined if nothing will. */
  signalAt: number | undefined;
}

export interface Submit {
  readonly serial: number;
  readonly work: (() => unknown)[];
  readonly clock: () => number;
}

export class Queue {
  submits = 0;
  finished = 0;
  idleWaits = 0;
  /** The chance that a wait runs out before the work is done. */
  slowness = 0.3;
  /** So many more waits run out, whatever the dice say. Infinity is a hang. */
  stalledWaits = 0;
  /** Starts just short of the 36-bit wrap. */
  private ticks = 2 ** 36 - 20 * NANOSECONDS_PER_STEP;
  private readonly pending: Submit[] = [];
  /** For each unproven submit, the present that its acquire shows to be over. */
  private readonly provesPresent = new Map<number, number>();

  constructor(private readonly state: State) {}

  /** Queues work behind all that was submitted. */
  afterSubmitted(effect: () => void): void {
    if (this.pending.length === 0) effect();
    else this.pending.at(-1)!.work.push(effect);
  }

  /** The GPU may get some way ahead at any call, without the program knowing. */
  drift(): void {
    if (this.stalledWaits === 0 && this.state.random.chance(0.2)) this.runUpTo(this.finished + 1);
  }

  waitIdle(): void {
    if (this.stalledWaits === Number.POSITIVE_INFINITY) this.state.fail("Waiting for a hung GPU to idle never ends.");
    this.idleWaits++;
    this.prove(this.submits);
  }

  functions(): Functions {
    const { state } = this;
    const fenceOf = (handle: bigint): SimFence => state.get("Fence", handle);
    return {
      vkCreateFence(_: number, address: number, _allocator: null, out: number) {
        state.add(new SimFence("Fence"), out).signalAt = decode("VkFenceCreateInfo", address).flags ? 0 : undefined;
      },
      vkResetFences(_: number, _count: number, list: Address) {
        state.requireIdle(fenceOf(handleAt(list)), "reset");
        fenceOf(handleAt(list)).signalAt = undefined;
      },
      vkGetFenceStatus: (_: number, handle: bigint) => {
        const { signalAt = Number.POSITIVE_INFINITY } = fenceOf(handle);
        if (signalAt > this.finished) return VK.NOT_READY;
        this.prove(signalAt);
        return VK.SUCCESS;
      },
      vkWaitForFences: (_: number, _count: number, list: Address, _all: number, timeout: bigint) => {
        const fence = fenceOf(handleAt(list));
        if (timeout > LONGEST_WAIT) state.fail("A wait for a fence has no useful timeout.");
        if (fence.signalAt === undefined) return state.fail(`${fence} is waited for, and nothing will signal it.`);
        if (fence.signalAt > this.finished) {
          const stalled = this.stalledWaits > 0;
          if (stalled) this.stalledWaits--;
          if (stalled || state.random.chance(timeout ? this.slowness : 0.8)) return VK.TIMEOUT;
        }
        this.prove(fence.signalAt);
        return VK.SUCCESS;
      },
      vkCreateSemaphore: (_: number, _info: number, _allocator: null, out: number) =>
        void state.add(new SimSemaphore("Semaphore"), out),
      vkDestroySemaphore(_: number, handle: bigint) {
        const semaphore = state.get<SimSemaphore>("Semaphore", handle);
        if (semaphore.heldByPresent > state.provenPresent && !state.lost)
          state.fail(`${semaphore} was destroyed while a present may wait for it.`);
        if (semaphore.acquires && !state.lost) state.fail(`${semaphore} was destroyed while an acquire may signal it.`);
        state.remove(semaphore);
      },
      vkQueueSubmit2: (queue: number, _count: number, address: number, fence: bigint) => {
        if (state.get("Queue", queue).name !== "draws") state.fail("Work went to a queue that cannot draw.");
        this.submit(address, fence ? fenceOf(fence) : undefined);
      },
      vkGetQueryPoolResults(_: number, pool: bigint, first: number, count: number, bytes: number, out: Address) {
        const ticks = state.get<SimQueries>("QueryPool", pool).ticks.slice(first, first + count);
        if (ticks.length < count || ticks.some((it) => typeof it !== "number")) return VK.NOT_READY;
        for (const [i, value] of ticks.entries()) viewAt(out, bytes).setBigUint64(i * 8, BigInt(value!), true);
        return VK.SUCCESS;
      },
    };
  }

  private submit(address: number, fence: SimFence | undefined): void {
    const { state } = this;
    const info = decode("VkSubmitInfo2", address);
    const submit: Submit = { serial: ++this.submits, work: [], clock: this.clock };
    const used: SimObject[] = [];
    for (const { semaphore: handle, stageMask } of info.pWaitSemaphoreInfos)
      used.push(this.wait(state.get("Semaphore", handle), stageMask));
    for (const { commandBuffer } of info.pCommandBufferInfos) {
      const commands = state.get<SimCommands>("CommandBuffer", commandBuffer);
      if (commands.status !== "executable") state.fail(`A command buffer that is ${commands.status} was submitted.`);
      commands.status = "spent";
      for (const object of commands.refersTo) {
        if (object.destroyed) state.fail(`${object} was destroyed before the submit that uses it.`);
        used.push(object);
      }
      for (const step of commands.steps) step(submit);
    }
    for (const { semaphore: handle, stageMask } of info.pSignalSemaphoreInfos) {
      const semaphore = state.get<SimSemaphore>("Semaphore", handle);
      if (semaphore.signaled) state.fail(`${semaphore} is signalled twice with no wait between.`);
      if (semaphore.heldByPresent > state.provenPresent)
        state.fail(`${semaphore} is signalled again while a present may still wait for it.`);
      semaphore.signaled = true;
      for (const image of used)
        if (image instanceof SimImage && !image.unordered && meets(stageMask, image.presentStages))
          image.finishedBy = semaphore;
      used.push(semaphore);
    }
    if (fence) {
      if (fence.signalAt !== undefined) state.fail(`${fence} was submitted without a reset.`);
      fence.signalAt = submit.serial;
      used.push(fence);
    }
    for (const object of used) object.lastUse = submit.serial;
    this.pending.push(submit);
  }

  private wait(semaphore: SimSemaphore, stages: bigint): SimSemaphore {
    if (!semaphore.signaled) this.state.fail(`${semaphore} is waited for, and nothing will signal it.`);
    const image = semaphore.acquires;
    Object.assign(semaphore, { signaled: false, acquires: undefined });
    if (!image) return semaphore;
    image.acquireStages = stages;
    const { lastPresent } = image;
    if (!lastPresent) return semaphore;
    this.provesPresent.set(this.submits, lastPresent.id);
    if (lastPresent.semaphore.heldByPresent === lastPresent.id) lastPresent.semaphore.heldByPresent = 0;
    return semaphore;
  }

  private runUpTo(serial: number): void {
    while (this.finished < serial && this.pending.length > 0) {
      this.finished++;
      for (const effect of this.pending.shift()!.work) effect();
    }
  }

  private prove(serial: number): void {
    const { state } = this;
    this.runUpTo(serial);
    for (; state.provenSubmit < serial; state.provenSubmit++) {
      state.provenPresent = Math.max(state.provenPresent, this.provesPresent.get(state.provenSubmit + 1) ?? 0);
      this.provesPresent.delete(state.provenSubmit + 1);
    }
  }

  private readonly clock = (): number => {
    this.ticks += NANOSECONDS_PER_STEP;
    return this.ticks % 2 ** this.state.hardware.timestampBits;
  };
}
