/** One seeded life of a program on a random machine, with all that can happen to it happening often. */
import { Random } from "../../../src/engine/time/index.ts";
import {
  backbuffer,
  depthAttachment,
  type Frame,
  FrameScheduler,
  GpuError,
  PassError,
  type Pixels,
  pass,
  transferFrom,
  transferTo,
  transientImage,
} from "../../../src/scheduler/index.ts";
import { Device, GpuBuffer, GpuImage, VK } from "../../../src/vk/index.ts";
import { SimulatedDriver } from "./driver.ts";
import { randomHardware } from "./hardware.ts";
import { numberIn, paintNumber } from "./scene.ts";

const { TIMEOUT, NOT_READY, SUBOPTIMAL_KHR, ERROR_OUT_OF_DATE_KHR, ERROR_SURFACE_LOST_KHR, ERROR_DEVICE_LOST } = VK;
const NO_MEMORY = [VK.ERROR_OUT_OF_HOST_MEMORY, VK.ERROR_OUT_OF_DEVICE_MEMORY];
const odds = (chance: number, ...results: number[]) => results.map((result) => [result, chance] as const);

/** Every result that the loop has to carry on through. */
export const SETBACKS = {
  vkAcquireNextImageKHR: odds(0.005, TIMEOUT, NOT_READY, SUBOPTIMAL_KHR, ERROR_OUT_OF_DATE_KHR, ERROR_SURFACE_LOST_KHR),
  vkQueuePresentKHR: odds(0.005, SUBOPTIMAL_KHR, ERROR_OUT_OF_DATE_KHR, ERROR_SURFACE_LOST_KHR),
  vkCreateSwapchainKHR: odds(
    0.02,
    ERROR_OUT_OF_DATE_KHR,
    ERROR_SURFACE_LOST_KHR,
    VK.ERROR_INITIALIZATION_FAILED,
    VK.ERROR_NATIVE_WINDOW_IN_USE_KHR,
  ),
  vkGetPhysicalDeviceSurfaceCapabilitiesKHR: odds(0.02, ERROR_SURFACE_LOST_KHR),
  vkGetQueryPoolResults: odds(0.02, NOT_READY),
};

const LOSE_THE_DEVICE = ["vkQueueSubmit2", "vkWaitForFences", "vkAcquireNextImageKHR", "vkQueuePresentKHR"];
const RUN_OUT = [
  ...LOSE_THE_DEVICE,
  ...["vkCreateSwapchainKHR", "vkGetSwapchainImagesKHR", "vkCreateSemaphore", "vkCreateFence", "vkCreateEvent"],
  ...["vkCreateImage", "vkCreateImageView", "vkCreateBuffer", "vkBindImageMemory", "vkBindBufferMemory"],
  ...["vkBeginCommandBuffer", "vkEndCommandBuffer", "vkResetCommandPool", "vkResetFences", "vkAllocateCommandBuffers"],
];

function check(condition: boolean, message: string): void {
  if (!condition) throw new Error(message);
}

function firstPixel({ data }: Pixels): number {
  return new Uint32Array(data.buffer)[0]!;
}

class Storm {
  readonly driver: SimulatedDriver;
  shown = 0;
  reads = 0;
  private readonly random: Random;
  private readonly device: Device;
  private readonly scheduler: FrameScheduler;
  /** Each with what it should hold. */
  private readonly buffers: { buffer: GpuBuffer; model: Uint8Array }[] = [];
  private readonly images: { image: GpuImage; color: number }[] = [];
  /** Written by a pass in each frame, from upload memory. */
  private readonly stamp: GpuBuffer;
  private readonly spoilt = new Set<number>();
  private readonly problems: unknown[] = [];
  private lastShown = -1;
  private unsettled = 0;
  private throwIn: string | undefined;
  private calm = false;
  private doomed = false;
  private extras = true;

  constructor(seed: number) {
    this.random = new Random(seed);
    this.driver = new SimulatedDriver(randomHardware(this.random), seed);
    this.device = new Device({ ...this.driver.options, labels: this.random.chance(0.2) });
    this.scheduler = new FrameScheduler({ device: this.device, overlap: this.random.int(1, 4) });
    this.stamp = new GpuBuffer(this.device, { name: "stamp", data: new Uint32Array(1) });
    this.driver.odds = SETBACKS;
    this.driver.window.onShown = (color, present) => {
      const number = numberIn(color);
      // A frame whose pass threw after the acquire is presented as it is.
      if (this.spoilt.delete(present)) return;
      check(number !== undefined && number > this.lastShown, `Frame ${number} was shown after ${this.lastShown}.`);
      this.lastShown = number!;
      this.shown++;
    };
    this.addPasses();
  }

  async run(frames: number): Promise<void> {
    const { scheduler, driver, random } = this;
    while (scheduler.frames < frames) {
      this.turn();
      if (scheduler.frames % 64 === 0) await this.settle();
    }
    await this.recover();
    if (random.chance(0.5)) this.meetDisaster();
    try {
      scheduler.dispose();
    } catch (error) {
      if (!this.doomed || !(error instanceof GpuError)) throw error;
    }
    await this.settle();
    check(this.unsettled === 0, "A read was neither resolved nor rejected.");
    for (const own of [this.stamp, ...this.buffers.map((it) => it.buffer), ...this.images.map((it) => it.image)])
      own.dispose();
    check(this.device.undisposed.length === 0, `The scheduler left ${this.device.undisposed.join(", ")}.`);
    this.device.dispose();
    driver.assertClean();
  }

  private addPasses(): void {
    const scratch = transientImage({ name: "scratch" });
    const depth = transientImage({ name: "depth", format: "depth32float" });
    const copy = transientImage({ name: "copy", size: [2, 2] });
    const mayThrow = (name: string): void => {
      if (this.throwIn !== name) return;
      const { held, presents } = this.driver.window;
      if (held > 0) this.spoilt.add(presents + 1);
      throw new Error("on purpose");
    };
    const when = (): boolean => this.extras;
    this.scheduler.add(
      pass({
        name: "stamp",
        uses: [transferTo(this.stamp), transferTo(copy)],
        record: ({ cmd, frame }) => {
          cmd.copy(frame.upload(Uint32Array.of(frame.number)), this.stamp);
          paintNumber(cmd, copy, frame.number);
          if (this.random.chance(0.05)) this.changeResources();
          mayThrow("stamp");
        },
      }),
      pass({ name: "depth", uses: [depthAttachment(depth, { clear: 1 })], keep: true, when }),
      pass({
        name: "replayed",
        uses: [transferTo(scratch)],
        record: ({ cmd }) => paintNumber(cmd, scratch, 0),
        recordOnce: true,
        keep: true,
        when,
      }),
      // Independent work lies between this and its writer, so the barrier is split.
      pass({ name: "reader", uses: [transferFrom(copy)], when }),
      pass({
        name: "paint",
        uses: [transferTo(backbuffer)],
        record: ({ cmd, frame }) => {
          mayThrow("paint");
          paintNumber(cmd, backbuffer, frame.number);
        },
      }),
    );
  }

  private turn(): void {
    const { random, scheduler } = this;
    if (!this.calm && random.chance(0.06)) this.disturb();
    this.throwIn = !this.calm && random.chance(0.01) ? random.pick(["update", "stamp", "paint"]) : undefined;
    try {
      scheduler.frame(this.update);
    } catch (error) {
      const cause = error instanceof PassError && error.pass === this.throwIn ? error.cause : error;
      if ((cause as Error).message !== "on purpose") throw error;
    }
    check(this.driver.window.held === 0, "An acquired image was not presented.");
  }

  private readonly update = (frame: Frame): void => {
    const { random, scheduler } = this;
    const { number } = frame;
    if (this.throwIn === "update") throw new Error("on purpose");
    if (random.chance(0.15)) this.changeResources();
    if (random.chance(0.005)) frame.allocate(random.int(0, 600_000));
    if (random.chance(0.02)) frame.onRetired(() => this.calm || this.disturb());
    if (this.throwIn || !random.chance(0.04)) return;
    this.expectRead(scheduler.read(backbuffer), (pixels) => numberIn(firstPixel(pixels)) === number);
    this.expectRead(scheduler.read(this.stamp), (bytes) => new Uint32Array(bytes.buffer)[0] === number);
  };

  private disturb(): void {
    const { random, scheduler } = this;
    const { window } = this.driver;
    const side = (): number => random.int(1, 32);
    random.pick<() => unknown>([
      () => window.resize(side(), side()),
      () => window.resize(side(), side()),
      () => window.resize(random.chance(0.3) ? 0 : side(), side()),
      () => (window.surfaceSize = { width: random.chance(0.3) ? 0 : side(), height: side() }),
      () => (window.visible = random.chance(0.8)),
      () => (window.visible = true),
      () => window.loseSurface(),
      () => (scheduler.overlap = random.int(1, 4)),
      () => (scheduler.presentMode = random.pick(["fifo", "mailbox", "immediate"] as const)),
      () => (scheduler.lowLatency = random.chance(0.2)),
      () => (scheduler.timings.enabled = random.chance(0.3)),
      () => (this.extras = random.chance(0.5)),
      () => (this.driver.queue.stalledWaits = random.int(0, 30)),
      () => scheduler.finish(),
    ])();
  }

  /** Makes, rewrites, reads or drops a buffer or an image. Whatever is read is dropped, so its content is settled. */
  private changeResources(): void {
    const { random, device, scheduler, buffers, images } = this;
    const noise = (size: number): Uint8Array => new Uint8Array(size).fill(random.int(1, 255));
    const action = random.int(0, 6);
    if (action === 0 && buffers.length < 8) {
      const model = new Uint8Array(random.chance(0.03) ? random.int(1, 700_000) : random.int(1, 300));
      buffers.push({ buffer: new GpuBuffer(device, { size: model.length }), model });
      model[0] = 1;
      buffers.at(-1)!.buffer.write(model.subarray(0, 1));
    } else if (action <= 2 && buffers.length > 0) {
      const { buffer, model } = random.pick(buffers);
      const offset = random.int(0, model.length - 1);
      const data = noise(random.int(1, model.length - offset));
      buffer.write(data, offset);
      model.set(data, offset);
    } else if (action === 3 && buffers.length > 0) {
      const { buffer, model } = buffers.splice(random.int(0, buffers.length - 1), 1)[0]!;
      this.expectRead(scheduler.read(buffer), (bytes) => Buffer.from(bytes).equals(model));
      buffer.dispose();
    } else if (action === 4 || action === 5) {
      if (images.length === 0 || (action === 4 && images.length < 4))
        images.push({ image: new GpuImage(device, { size: [4, 4] }), color: 0 });
      const entry = images.at(-1)!;
      const data = noise(64);
      entry.image.write(data);
      entry.color = data[0]! * 0x01010101;
    } else if (images.length > 0) {
      const { image, color } = images.shift()!;
      this.expectRead(scheduler.read(image), (pixels) => firstPixel(pixels) === color);
      image.dispose();
    }
  }

  private expectRead<T>(read: Promise<T>, isRight: (result: T) => boolean): void {
    const frame = this.scheduler.frames;
    this.unsettled++;
    const settled = (problem: unknown): void => {
      this.unsettled--;
      if (problem && !this.doomed) this.problems.push(problem);
    };
    read.then((result) => {
      this.reads++;
      settled(!isRight(result) && new Error(`A read asked for in frame ${frame} gave the wrong data.`));
    }, settled);
  }

  private async settle(): Promise<void> {
    // Only microtasks: a timer would bring the real clock in.
    for (let i = 0; i < 4; i++) await undefined;
    if (this.problems.length > 0) throw this.problems[0];
  }

  /** Once the trouble stops, every frame is shown again, at the window's size, and nothing old is kept. */
  private async recover(): Promise<void> {
    const { driver, scheduler } = this;
    Object.assign(driver.window, { visible: true }).resize(20, 10);
    driver.odds = {};
    this.calm = true;
    for (let i = 0; i < 40; i++) this.turn();
    scheduler.finish();
    const before = this.shown;
    for (let i = 0; i < 10; i++) this.turn();
    scheduler.finish();
    await this.settle();
    check(this.shown === before + 10, "Frames are not shown again after the trouble.");
    check(Bun.deepEquals(driver.window.newest?.imageExtent, { width: 20, height: 10 }), "The last resize was missed.");
    check(driver.state.all("SwapchainKHR").length === 1, "Old swapchains are kept.");
  }

  /** A failure that may end the program must do so with a `GpuError`, and leave it able to shut down. */
  private meetDisaster(): void {
    const { random, driver } = this;
    const lost = random.chance(0.3);
    const call = random.pick(lost ? LOSE_THE_DEVICE : RUN_OUT);
    const fine = new Array<number>(random.int(0, 5)).fill(VK.SUCCESS);
    driver.script(call, ...fine, lost ? ERROR_DEVICE_LOST : random.pick(NO_MEMORY));
    this.calm = false;
    this.doomed = true;
    driver.window.onShown = () => {};
    for (let i = 0; i < 30; i++) {
      try {
        this.scheduler.frame(i % 4 === 0 ? this.resizeAndUpdate : this.update);
      } catch (error) {
        if (!(error instanceof GpuError)) throw error;
        check(error.kind === (lost ? "device-lost" : "out-of-memory"), `${call} was reported as ${error.kind}.`);
      }
    }
  }

  private readonly resizeAndUpdate = (frame: Frame): void => {
    this.driver.window.resize(this.random.int(1, 32), 8);
    this.scheduler.overlap = this.random.int(1, 4);
    this.update(frame);
  };
}

/** Throws an error that names the seed if anything goes wrong. */
export async function runStorm(seed: number, frames: number): Promise<Pick<Storm, "driver" | "shown" | "reads">> {
  try {
    const storm = new Storm(seed);
    await storm.run(frames);
    return storm;
  } catch (cause) {
    const again = `bun scripts/simulate.ts --seed ${seed} --runs 1 --frames ${frames}`;
    throw new Error(`Seed ${seed} failed: ${(cause as Error).message}\nRun it again with: ${again}`, { cause });
  }
}
