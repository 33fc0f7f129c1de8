/** The ring of `FrameData` slots: who is in flight, and waiting for them. */
import type { Device } from "../../vk/device.ts";
import { VK } from "../../vk/generated/constants.ts";
import { classify, GpuError } from "../errors.ts";
import { FrameData } from "./frame-data.ts";

/** No native wait is longer, so that the event loop gets its turn and a hang is noticed. */
const SLICE_SECONDS = 0.004;
const SLICE_NANOSECONDS = BigInt(SLICE_SECONDS * 1e9);

export class Ring {
  private readonly slots: FrameData[] = [];
  private readonly disposedSinceSubmit: { destroy(): void }[] = [];
  /** The callbacks of retired frames. A slot can retire in the middle of a frame, where no user's code may run. */
  private readonly due: (() => void)[] = [];
  private submits = 0;
  /** Summed from the waits themselves, so that a breakpoint or a sleeping laptop is not taken for a hang. */
  private secondsWaited = 0;

  constructor(
    private readonly device: Device,
    /** Slots beyond it drain and are freed; new ones are made when their turn comes. */
    public overlap: number,
    private readonly hangLimit: number,
  ) {}

  get hasDeletions(): boolean {
    return this.disposedSinceSubmit.length > 0;
  }

  /** Whether someone waits for a frame in flight, or for its callbacks. */
  get awaited(): boolean {
    if (this.due.length > 0) return true;
    for (let i = 0; i < this.slots.length; i++) if (this.slots[i]!.inFlight && this.slots[i]!.awaited) return true;
    return false;
  }

  destroyLater(object: { destroy(): void }): void {
    this.disposedSinceSubmit.push(object);
  }

  slotFor(frameNumber: number): FrameData {
    const index = frameNumber % this.overlap;
    while (this.slots.length <= index) this.slots.push(new FrameData(this.device, this.slots.length));
    return this.slots[index]!;
  }

  /** Waits one slice for a slot to be free. False if it is not yet. */
  tryFree(slot: FrameData): boolean {
    // After the overlap has shrunk, the slots that were cut off go first.
    if (this.slots.length > this.overlap) {
      if (!this.tryDrain()) return false;
      for (const surplus of this.slots.splice(this.overlap)) surplus.dispose();
    }
    while (slot.inFlight) if (!this.tryRetireOldest(SLICE_NANOSECONDS, SLICE_SECONDS)) return false;
    return true;
  }

  /** Waits one slice for every frame in flight. */
  tryDrain(): boolean {
    while (this.oldest()) if (!this.tryRetireOldest(SLICE_NANOSECONDS, SLICE_SECONDS)) return false;
    return true;
  }

  /** Retires what has finished, without blocking. `secondsSince` is how long ago it was last asked. */
  poll(secondsSince: number): void {
    while (this.oldest()) if (!this.tryRetireOldest(0n, secondsSince)) return;
  }

  /** Runs the callbacks of retired frames, all of them even if one throws. False if there were none. */
  deliver(): boolean {
    if (this.due.length === 0) return false;
    const errors: unknown[] = [];
    while (this.due.length > 0) {
      try {
        this.due.shift()!();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
    return true;
  }

  /** The slot's fence was submitted. It covers all earlier submits, so whatever is disposed by now goes with it. */
  submitted(slot: FrameData): void {
    slot.inFlight = true;
    slot.serial = ++this.submits;
    if (this.hasDeletions) for (const object of this.disposedSinceSubmit.splice(0)) slot.deletions.push(object);
  }

  /** The device must be idle or lost. */
  dispose(): void {
    this.due.length = 0;
    for (const slot of this.slots) slot.dispose();
    for (const slot of this.slots.toSorted((a, b) => a.serial - b.serial))
      for (const object of slot.deletions) object.destroy();
    for (const object of this.disposedSinceSubmit.splice(0)) object.destroy();
  }

  private oldest(): FrameData | undefined {
    let oldest: FrameData | undefined;
    for (let i = 0; i < this.slots.length; i++) {
      const slot = this.slots[i]!;
      if (slot.inFlight && (!oldest || slot.serial < oldest.serial)) oldest = slot;
    }
    return oldest;
  }

  private tryRetireOldest(timeout: bigint, seconds: number): boolean {
    const slot = this.oldest()!;
    try {
      if (this.device.vk.vkWaitForFences(this.device.handle, 1, slot.fence.list, 1, timeout) === VK.SUCCESS) {
        this.secondsWaited = 0;
        slot.retire();
        while (slot.afterRetiring.length > 0) this.due.push(slot.afterRetiring.shift()!);
        return true;
      }
    } catch (error) {
      throw classify(error, slot.frameNumber, slot.lastPass);
    }
    this.secondsWaited += seconds;
    if (this.secondsWaited < this.hangLimit) return false;
    throw new GpuError("hang", slot.frameNumber, slot.lastPass, `it has not finished after ${this.hangLimit} s.`);
  }
}
