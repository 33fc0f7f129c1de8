import { expect, test } from "bun:test";
import { Device, VK } from "../../src/vk/index.ts";
import { SimulatedDriver } from "../scheduler/simulated/driver.ts";
import { ALL_WORK, USUAL_GPU } from "../scheduler/simulated/hardware.ts";

const cpu = { ...USUAL_GPU, name: "llvmpipe (LLVM 15)", type: VK.PHYSICAL_DEVICE_TYPE_CPU };
const integrated = { ...USUAL_GPU, name: "Small Iris", type: VK.PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU };
const discrete = { ...USUAL_GPU, name: "Big Radeon" };
const unusable = [
  { ...discrete, name: "Old", minorVersion: 1 },
  { ...discrete, name: "Number cruncher", families: [{ flags: VK.QUEUE_COMPUTE_BIT, presents: true }] },
  { ...discrete, name: "Server", extensions: [] },
  { ...discrete, name: "Unplugged", families: [{ flags: ALL_WORK, presents: false }] },
];

function chosen(gpus, options = {}, prepare = () => {}) {
  const driver = new SimulatedDriver({ gpus });
  prepare(driver);
  try {
    using device = new Device({ ...driver.options, ...options });
    return device.gpu;
  } finally {
    driver.assertClean();
  }
}

test("discrete comes before integrated, and that before the CPU", () => {
  expect(chosen([cpu, integrated, discrete]).name).toBe("Big Radeon");
  expect(chosen([cpu, ...unusable, integrated]).name).toBe("Small Iris");
});

test.each([
  ["IRIS", "Small Iris"],
  ["integrated", "Small Iris"],
  ["lavapipe", "llvmpipe (LLVM 15)"],
])("gpu: %p picks %s", (gpu, name) => {
  expect(chosen([discrete, integrated, cpu], { gpu }).name).toBe(name);
});

test("each refusal has its reason", () => {
  expect(() => chosen(unusable)).toThrow(
    [
      "No GPU is usable:",
      "  Old (discrete): its driver offers Vulkan 1.1 and 1.3 is needed; update the driver",
      "  Number cruncher (discrete): it has no queue for both graphics and compute",
      "  Server (discrete): it lacks VK_KHR_swapchain",
      "  Unplugged (discrete): it cannot present to this window",
    ].join("\n"),
  );
  expect(() => chosen([...unusable, cpu], { gpu: "old" })).toThrow(/No usable GPU matches "old".*llvmpipe.*: usable/s);
  expect(() => chosen([])).toThrow(/Vulkan found no GPU.*mesa-vulkan-drivers/);
});

test("a headless device needs neither a swapchain nor a display", () => {
  expect(chosen([unusable[2], cpu], { surface: undefined }).name).toBe("Server");
});

test("a GPU whose driver fails is passed over", () => {
  const breakFirst = (driver) => driver.script("vkGetPhysicalDeviceSurfaceSupportKHR", VK.ERROR_SURFACE_LOST_KHR);
  expect(chosen([discrete, cpu], {}, breakFirst).kind).toBe("cpu");
  expect(() => chosen([discrete], {}, breakFirst)).toThrow("its driver does not answer: vkGetPhysicalDeviceSurface");
});

test("one queue that draws and presents is preferred to two", () => {
  const families = [false, true].map((presents) => ({ flags: ALL_WORK, presents }));
  expect(chosen([{ ...discrete, families }])).toMatchObject({ queueFamily: 1, presentFamily: 1 });
});

test("the real lavapipe is found by name, and listed when a name or an extension is wrong", () => {
  using device = new Device({ gpu: "lavapipe" });
  expect(device.gpu.kind).toBe("cpu");
  expect(() => new Device({ gpu: "Voodoo 2" })).toThrow(/No usable GPU matches "Voodoo 2".*llvmpipe.*usable/s);
  expect(() => new Device({ extensions: ["VK_NO_such"] })).toThrow("it lacks VK_NO_such");
});
