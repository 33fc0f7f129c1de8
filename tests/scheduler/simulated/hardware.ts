/** What a simulated machine offers. Every variation is one that the specification allows. */
import type { Random } from "../../../src/engine/time/index.ts";
import { VK } from "../../../src/vk/index.ts";

export const LOCAL = VK.MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
export const VISIBLE = VK.MEMORY_PROPERTY_HOST_VISIBLE_BIT;
export const COHERENT = VK.MEMORY_PROPERTY_HOST_COHERENT_BIT;
export const CACHED = VK.MEMORY_PROPERTY_HOST_CACHED_BIT;
export const MIB = 1 << 20;
export const ALL_WORK = VK.QUEUE_GRAPHICS_BIT | VK.QUEUE_COMPUTE_BIT | VK.QUEUE_TRANSFER_BIT;
export const PORTABILITY = "VK_KHR_portability_subset";

const DRAW = VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
const COPY = VK.IMAGE_USAGE_TRANSFER_SRC_BIT | VK.IMAGE_USAGE_TRANSFER_DST_BIT;

export const USUAL_GPU = {
  name: "Simulated GPU",
  type: VK.PHYSICAL_DEVICE_TYPE_DISCRETE_GPU as number,
  minorVersion: 3,
  extensions: ["VK_KHR_swapchain"],
  families: [{ flags: ALL_WORK, presents: true }],
};

export const USUAL_HARDWARE = {
  gpus: [USUAL_GPU],
  timestampBits: 64,

  heaps: [1024 * MIB, 1024 * MIB],
  memoryTypes: [
    { propertyFlags: LOCAL as number, heapIndex: 0 },
    { propertyFlags: VISIBLE | COHERENT, heapIndex: 1 },
  ],
  /** The memory types that images may live in, as bits. */
  imageTypes: 0xffff,
  alignment: 16,
  atom: 64,
  granularity: 1,
  maxAllocations: 4096,

  minImages: 2,
  maxImages: 8,
  /** How many more images a swapchain gets than were asked for. */
  extraImages: 0,
  formats: [VK.FORMAT_B8G8R8A8_SRGB, VK.FORMAT_B8G8R8A8_UNORM] as number[],
  presentModes: [VK.PRESENT_MODE_FIFO_KHR, VK.PRESENT_MODE_MAILBOX_KHR, VK.PRESENT_MODE_IMMEDIATE_KHR] as number[],
  surfaceUsage: DRAW | COPY,
  compositeAlpha: VK.COMPOSITE_ALPHA_OPAQUE_BIT_KHR as number,
  /** As on Wayland: the surface has no size of its own, and never complains of a resize. */
  sizeless: false,
  maxExtent: 4096,
  /** What acquire and present say of a swapchain whose size is no longer the window's. */
  whenResized: VK.ERROR_OUT_OF_DATE_KHR as number,
  alwaysSuboptimal: false,
};

export type Hardware = typeof USUAL_HARDWARE;

const MEMORIES: Partial<Hardware>[] = [
  {},
  { heaps: [512 * MIB], memoryTypes: [{ propertyFlags: LOCAL | VISIBLE | COHERENT | CACHED, heapIndex: 0 }] },
  {
    heaps: [256 * MIB, 256 * MIB, 8 * MIB],
    imageTypes: 0b001,
    memoryTypes: [
      { propertyFlags: LOCAL, heapIndex: 0 },
      { propertyFlags: VISIBLE | CACHED, heapIndex: 1 },
      { propertyFlags: LOCAL | VISIBLE | COHERENT, heapIndex: 2 },
    ],
  },
  // The specification promises a coherent type, but not that there is room in it.
  {
    heaps: [512 * MIB, 1024],
    memoryTypes: [
      { propertyFlags: LOCAL | VISIBLE | CACHED, heapIndex: 0 },
      { propertyFlags: VISIBLE | COHERENT, heapIndex: 1 },
    ],
  },
];

export const NON_COHERENT = MEMORIES[3]!;

export const PRESENTS_ELSEWHERE = [
  { flags: VK.QUEUE_TRANSFER_BIT as number, presents: true },
  { flags: ALL_WORK, presents: false },
];

export function randomHardware(random: Random): Hardware {
  const minImages = random.int(1, 4);
  const gpu = {
    ...USUAL_GPU,
    extensions: random.chance(0.25) ? ["VK_KHR_swapchain", PORTABILITY] : USUAL_GPU.extensions,
    families: random.chance(0.3) ? PRESENTS_ELSEWHERE : USUAL_GPU.families,
  };
  return {
    ...USUAL_HARDWARE,
    ...random.pick(MEMORIES),
    gpus: [gpu],
    timestampBits: random.pick([0, 36, 64]),
    alignment: random.pick([4, 256, 65536]),
    atom: random.pick([1, 64, 256]),
    granularity: random.pick([1, 1024, 131072]),
    maxAllocations: random.pick([32, 4096]),
    minImages,
    maxImages: random.pick([0, minImages, minImages + 1, 8]),
    extraImages: random.int(0, 3),
    formats: random.pick([
      USUAL_HARDWARE.formats,
      [VK.FORMAT_R16G16B16A16_SFLOAT, VK.FORMAT_R8G8B8A8_UNORM],
      [VK.FORMAT_B8G8R8A8_SRGB],
      [VK.FORMAT_A2B10G10R10_UNORM_PACK32],
    ]),
    presentModes: USUAL_HARDWARE.presentModes.filter((mode) => mode === VK.PRESENT_MODE_FIFO_KHR || random.chance(0.5)),
    surfaceUsage: random.chance(0.25) ? DRAW : DRAW | COPY,
    compositeAlpha: random.chance(0.2) ? VK.COMPOSITE_ALPHA_INHERIT_BIT_KHR : 0b11,
    sizeless: random.chance(0.3),
    maxExtent: random.pick([24, 4096]),
    whenResized: random.pick([VK.ERROR_OUT_OF_DATE_KHR, VK.SUBOPTIMAL_KHR]),
    alwaysSuboptimal: random.chance(0.15),
  };
}
