// The simulated driver checks alignment, overlap, granularity, heap sizes and the count of allocations.
import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { Device, GpuBuffer, GpuImage, VK } from "../../src/vk/index.ts";
import { SimulatedDriver } from "../scheduler/simulated/driver.ts";
import { CACHED, COHERENT, LOCAL, MIB, NON_COHERENT, VISIBLE } from "../scheduler/simulated/hardware.ts";

function machine(hardware) {
  const driver = new SimulatedDriver(hardware);
  const device = new Device({ driver, validate: false });
  return {
    driver,
    device,
    buffer: (size, memory) => new GpuBuffer(device, { size, memory }),
    resident: ({ raw }) => driver.state.objects.get(raw),
    [Symbol.dispose]() {
      device.dispose();
      driver.assertClean();
    },
  };
}

test("any sequence of making and freeing keeps the rules, and gives all back", () => {
  const step = fc.record({
    kind: fc.constantFrom("device", "upload", "readback", "image", "free", "free"),
    size: fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 3 * MIB })),
  });
  const steps = fc.array(step, { maxLength: 60, size: "max" });
  const property = fc.property(fc.constantFrom(4, 256, 65536), steps, (alignment, actions) => {
    using it = machine({
      alignment,
      granularity: 131072,
      memoryTypes: [{ propertyFlags: LOCAL | VISIBLE, heapIndex: 0 }],
    });
    const live = [];
    for (const { kind, size } of actions) {
      if (kind === "free") live.splice(size % live.length, 1)[0]?.dispose();
      else if (kind === "image") live.push(new GpuImage(it.device, { size: [1 + (size % 500), 33] }));
      else live.push(it.buffer(size, kind));
    }
    for (const resource of live) resource.dispose();
    expect(it.device.memory.used).toBe(0);
    // One spare block for each of: device buffers, mapped buffers, images.
    expect(it.device.memory.reserved).toBeLessThanOrEqual(12 * MIB);
  });
  fc.assert(property, { numRuns: 25 });
});

test("freed neighbours join, so their room serves one large buffer", () => {
  using it = machine();
  const quarters = [0, 1, 2, 3].map(() => it.buffer(MIB));
  for (const index of [0, 2, 1]) quarters[index].dispose();
  it.buffer(3 * MIB);
  expect(it.driver.count("vkAllocateMemory")).toBe(1);
});

test("thousands of buffers on lavapipe take a few allocations and keep their own bytes", () => {
  using device = new Device();
  const buffers = Array.from(
    { length: 5000 },
    (_, i) => new GpuBuffer(device, { data: Uint32Array.of(i), memory: "upload" }),
  );
  expect(buffers.map((buffer) => new Uint32Array(buffer.read().buffer)[0])).toEqual([...buffers.keys()]);
  expect(device.memory.reserved).toBe(4 * MIB);
});

test("each kind of memory gets its best type, and the next when that is full", () => {
  const memoryTypes = [
    { propertyFlags: LOCAL | VISIBLE | COHERENT, heapIndex: 2 },
    { propertyFlags: LOCAL | VK.MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT, heapIndex: 0 },
    { propertyFlags: LOCAL, heapIndex: 0 },
    { propertyFlags: VISIBLE | COHERENT | CACHED, heapIndex: 1 },
    { propertyFlags: VISIBLE | COHERENT, heapIndex: 1 },
  ];
  using it = machine({ memoryTypes, heaps: [8 * MIB, 64 * MIB, 8 * MIB] });
  const typeOf = (size, kind) => it.resident(it.buffer(size, kind)).memory.type;
  expect([typeOf(16, "upload"), typeOf(16, "readback")]).toEqual([4, 3]);
  expect([0, 1, 2].map(() => typeOf(6 * MIB, "device"))).toEqual([2, 0, 3]);
  expect(() => it.buffer(100 * MIB)).toThrow("VK_ERROR_OUT_OF_DEVICE_MEMORY");
  expect(it.device.undisposed).toHaveLength(5);
});

test("the limit on allocations is never passed, and a spare block makes way", () => {
  using it = machine({ maxAllocations: 2 });
  it.buffer(16, "upload").dispose();
  it.buffer(9 * MIB);
  it.buffer(9 * MIB);
  expect(() => it.buffer(9 * MIB)).toThrow("VK_ERROR_OUT_OF_DEVICE_MEMORY");
});

test.each([
  ["vkAllocateMemory", VK.ERROR_OUT_OF_DEVICE_MEMORY],
  ["vkMapMemory", VK.ERROR_MEMORY_MAP_FAILED],
])("when %s refuses a roomy block, one of the exact size is tried", (call, result) => {
  using it = machine();
  it.driver.script(call, result);
  it.buffer(1024, "upload");
  expect(it.device.memory).toEqual({ used: 1024, reserved: 1024 });
});

test("non-coherent neighbours share no atom, so a flush of one cannot undo the GPU's write to the other", () => {
  using it = machine({ ...NON_COHERENT, heaps: [64 * MIB, 1], atom: 256, alignment: 4 });
  const [first, second] = [it.buffer(20, "readback"), it.buffer(20, "readback")];
  it.resident(second).bytes("onDevice", 0, 20).fill(7);
  first.write(Uint8Array.of(1), 19);
  expect([it.resident(first).bytes("onDevice", 19, 1)[0], second.read()[0]]).toEqual([1, 7]);
});
