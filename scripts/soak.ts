/** Makes 100,000 frames on the real driver while resources come and go, and fails if objects or memory grow. */
import { parseArgs } from "node:util";
import { Random } from "../src/engine/time/index.ts";
import {
  backbuffer,
  colorAttachment,
  type Frame,
  FrameScheduler,
  type Pass,
  pass,
  transferFrom,
  transferTo,
  transientImage,
} from "../src/scheduler/index.ts";
import { type Driver, systemDriver } from "../src/vk/driver.ts";
import { GpuBuffer, GpuImage } from "../src/vk/index.ts";

const ROUNDS = 10;
/** The first rounds fill the JIT's, the collector's and the driver's caches. */
const WARM_ROUNDS = 3;
const ALLOWED_GROWTH_MIB = 16;

const { values } = parseArgs({
  options: { frames: { type: "string", default: "100000" }, validate: { type: "boolean" } },
});
const framesPerRound = Math.ceil(Number(values.frames) / ROUNDS);
if (!(framesPerRound > 0)) {
  console.error("usage: bun scripts/soak.ts [--frames N] [--validate]");
  process.exit(2);
}

/** Counted at the driver's door, so that what the engine has lost track of counts too. */
let liveObjects = 0;
const real = systemDriver();
const counting: Driver = {
  instanceFunction: real.instanceFunction,
  deviceFunction(instance, device, name) {
    const call = real.deviceFunction(instance, device, name);
    const change = /^vk(Create|AllocateMemory)/.test(name)
      ? 1
      : /^vk(Destroy(?!Device)|FreeMemory)/.test(name)
        ? -1
        : 0;
    if (!call || change === 0) return call;
    return (...parameters) => {
      liveObjects += change;
      return call(...parameters);
    };
  },
};

const random = new Random(1);
const scheduler = new FrameScheduler({ driver: counting, size: [64, 64], validate: values.validate ?? false });
const { device } = scheduler;
const resources: (GpuBuffer | GpuImage)[] = [];
const noise = new Uint8Array(1 << 20).map(() => random.int(0, 255));
let visitor: Pass | undefined;
let reads = 0;

const scene = transientImage({ name: "scene" });
scheduler.timings.enabled = true;
scheduler.add(
  pass({ name: "scene", uses: [colorAttachment(scene, { clear: "teal" })] }),
  pass({
    name: "show",
    uses: [transferFrom(scene), transferTo(backbuffer)],
    record: ({ cmd }) => cmd.copy(scene, backbuffer),
  }),
);

function addResource(): void {
  const side = random.int(1, 64);
  const data = noise.subarray(0, random.chance(0.01) ? noise.length : side * side * 4);
  const asImage = data.length < noise.length && random.chance(0.5);
  const resource = asImage
    ? new GpuImage(device, { size: [side, side], mips: "all", data })
    : new GpuBuffer(device, { data });
  resources.push(resource);
  if (!random.chance(0.1)) return;
  const read = resource instanceof GpuImage ? scheduler.read(resource).then((it) => it.data) : scheduler.read(resource);
  read.then((bytes) => {
    if (!Buffer.from(bytes).equals(data)) throw new Error("A read gave other bytes than were written.");
    reads++;
  });
}

function replaceVisitor(): void {
  if (visitor) scheduler.remove(visitor);
  const image = transientImage({ name: "visitor", scale: random.range(0.2, 2) });
  visitor = pass({
    name: "visitor",
    uses: [transferTo(image)],
    keep: true,
    recordOnce: true,
    record: ({ cmd }) => cmd.clear(image, 1),
  });
  scheduler.add(visitor);
}

function churn(frame: Frame): void {
  frame.allocate(random.chance(0.001) ? 2 << 20 : 1024);
  if (random.chance(0.5)) addResource();
  if (resources.length > 50) resources.splice(random.int(0, 50), 1)[0]!.dispose();
  if (random.chance(0.005)) replaceVisitor();
  if (random.chance(0.005)) scheduler.resize(random.int(16, 128), random.int(16, 128));
  if (random.chance(0.002)) scheduler.overlap = random.int(1, 4);
}

/** Returns to one known state, where any difference between rounds is a leak. */
async function rest(): Promise<{ objects: number; gpuKiB: number; residentMiB: number }> {
  for (const resource of resources.splice(0)) resource.dispose();
  if (visitor) scheduler.remove(visitor);
  scheduler.resize(64, 64);
  scheduler.overlap = 4;
  await scheduler.run({ frames: 300, update: (frame) => frame.allocate(16) });
  scheduler.finish();
  Bun.gc(true);
  return {
    objects: liveObjects,
    gpuKiB: device.memory.used >> 10,
    residentMiB: Math.round(process.memoryUsage.rss() / 2 ** 20),
  };
}

const rounds: Awaited<ReturnType<typeof rest>>[] = [];
for (let round = 0; round < ROUNDS; round++) {
  await scheduler.run({ frames: framesPerRound, update: churn });
  rounds.push(await rest());
}
console.table(rounds);
scheduler.dispose();

const [warm, last] = [rounds[WARM_ROUNDS]!, rounds.at(-1)!];
const failures = [
  last.objects > Math.max(...rounds.slice(0, ROUNDS / 2).map(({ objects }) => objects)) && "Vulkan objects grew.",
  last.gpuKiB > Math.max(...rounds.slice(0, ROUNDS / 2).map(({ gpuKiB }) => gpuKiB)) && "GPU memory grew.",
  last.residentMiB > warm.residentMiB + ALLOWED_GROWTH_MIB && "Resident memory grew.",
  liveObjects !== 0 && `${liveObjects} Vulkan objects outlived the device.`,
].filter(Boolean);
console.log(`${scheduler.frames} frames, ${reads} reads checked. ${failures.join(" ") || "Nothing grew."}`);
process.exit(failures.length > 0 ? 1 : 0);
