// Shows a test card in a real window, once for each name on the command line, through a driver that offers less.
// Each stays up until a line arrives on standard input.
import { backbuffer, FrameScheduler, PassError, pass, transferFrom, transferTo } from "../../../src/scheduler/index.ts";
import { Window } from "../../../src/sdl/index.ts";
import { type Driver, type NativeFunction, systemDriver } from "../../../src/vk/driver.ts";
import { GpuImage, readStruct, VK } from "../../../src/vk/index.ts";
import { put, putAll } from "../simulated/state.ts";
import { CARD_SIZE, testCard } from "./test-card.ts";

type Overrides = Record<string, (real: NativeFunction, parameters: number[]) => unknown>;

const onlyFormat = (format: number): Overrides => ({
  vkGetPhysicalDeviceSurfaceFormatsKHR(real, parameters) {
    real(parameters[0], parameters[1], new Uint32Array(1), null);
    putAll(parameters[2]!, parameters[3]!, "VkSurfaceFormatKHR", [{ format, colorSpace: 0 }]);
    return VK.SUCCESS;
  },
});

const capabilities = (change: object): Overrides => ({
  vkGetPhysicalDeviceSurfaceCapabilitiesKHR(real, parameters) {
    const result = real(...parameters);
    put(parameters[2]!, "VkSurfaceCapabilitiesKHR", {
      ...readStruct("VkSurfaceCapabilitiesKHR", parameters[2]!),
      ...change,
    });
    return result;
  },
});

function troubles(): Overrides {
  const { TIMEOUT, NOT_READY, SUBOPTIMAL_KHR, ERROR_OUT_OF_DATE_KHR, ERROR_SURFACE_LOST_KHR } = VK;
  const spaced = (results: number[]) => results.flatMap((result) => [0, 0, 0, result]);
  const acquires = spaced([TIMEOUT, NOT_READY, ERROR_OUT_OF_DATE_KHR, ERROR_SURFACE_LOST_KHR]);
  const presents = [
    ...acquires.map(() => 0),
    ...spaced([SUBOPTIMAL_KHR, ERROR_OUT_OF_DATE_KHR, ERROR_SURFACE_LOST_KHR]),
  ];
  return {
    vkAcquireNextImageKHR: (real, parameters) => acquires.shift() || real(...parameters),
    vkQueuePresentKHR: (real, parameters) => real(...parameters) || (presents.shift() ?? 0),
  };
}

const SURFACES: Record<string, Overrides> = {
  usual: {},
  srgb: onlyFormat(VK.FORMAT_B8G8R8A8_SRGB),
  rgba: onlyFormat(VK.FORMAT_R8G8B8A8_UNORM),
  "draw-only": capabilities({ supportedUsageFlags: VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT }),
  translucent: capabilities({ supportedCompositeAlpha: VK.COMPOSITE_ALPHA_INHERIT_BIT_KHR }),
  troubled: troubles(),
};

function narrowed(overrides: Overrides): Driver {
  const real = systemDriver();
  const wrap = (name: string, call: NativeFunction | undefined): NativeFunction | undefined =>
    call && overrides[name] ? (...parameters) => overrides[name]!(call, parameters as number[]) : call;
  return {
    instanceFunction: (instance, name) => wrap(name, real.instanceFunction(instance, name)),
    deviceFunction: (instance, device, name) => wrap(name, real.deviceFunction(instance, device, name)),
  };
}

const lines = console[Symbol.asyncIterator]();
using window = new Window({ title: "narrow", size: CARD_SIZE });
for (const [index, name] of process.argv.slice(2).entries()) {
  // Mesa makes RGBA swapchains on X11 without offering them, which the layers would report.
  using scheduler = new FrameScheduler({
    surface: window,
    driver: narrowed(SURFACES[name]!),
    validate: name !== "rgba",
  });
  const card = new GpuImage(scheduler.device, { size: CARD_SIZE, data: testCard(index) });
  const warmUp = name === "troubled" ? 40 : 0;
  scheduler.add(
    pass({
      name: "card",
      uses: [transferFrom(card), transferTo(backbuffer)],
      record({ cmd, frame }) {
        if (frame.number >= warmUp) cmd.copy(card, backbuffer);
        else if (frame.number % 9 === 8) throw new Error("on purpose");
        else cmd.clear(backbuffer, 0);
      },
    }),
  );
  while (scheduler.frames < warmUp) {
    await scheduler.run({ frames: 1, update: () => window.pump() }).catch((error) => {
      if (!(error instanceof PassError)) throw error;
    });
  }
  scheduler.maxFps = 30;
  lines.next().then(() => scheduler.stop());
  await scheduler.run({ update: () => window.pump() });
  console.log(name, scheduler.plan.passes.includes("(present)") ? "redrawn" : "direct");
}
await lines.return?.();
