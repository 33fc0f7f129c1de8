/** Where each frame's time went. All times are in milliseconds. */
import type { Device } from "../../vk/device.ts";
import { GpuClock } from "./gpu-clock.ts";
import { Trace } from "./trace.ts";

export type SeriesKind = "frame" | "wait" | "system" | "pass" | "gpu";

/** The times of one thing, such as a pass. */
export class Series {
  count = 0;
  total = 0;
  max = 0;
  last = 0;

  constructor(
    readonly kind: SeriesKind,
    readonly name: string,
  ) {}
}

/** The times of one system, pass or wait, for each time that it ran. */
export interface TimeSummary {
  count: number;
  mean: number;
  max: number;
  last: number;
}

/** Times in milliseconds that 50%, 90%, 99%, 99.9% and all of the frames stayed within. */
export interface Percentiles {
  p50: number;
  p90: number;
  p99: number;
  p999: number;
  max: number;
}

/** What `timings.report()` gives, in milliseconds. */
export interface TimingReport {
  /** From the start of one frame to the start of the next. */
  frameTime: Percentiles;
  /** A frame's own work, without its waits. */
  cpuTime: Percentiles;
  /** Blocked on the slot's fence, on acquire, and in present. */
  waits: Record<string, TimeSummary>;
  systems: Record<string, TimeSummary>;
  /** `cpu` is the time to record it. `gpu` is missing on a GPU without timestamps. */
  passes: Record<string, { cpu: TimeSummary; gpu?: TimeSummary }>;
}

/** Percentiles cover this many of the latest frames: 18 minutes at 60 a second. */
const KEPT_FRAMES = 1 << 16;

class Samples {
  private values: Float32Array | undefined;
  private count = 0;

  add(value: number): void {
    this.values ??= new Float32Array(KEPT_FRAMES);
    this.values[this.count++ % KEPT_FRAMES] = value;
  }

  percentiles(): Percentiles {
    const sorted = this.values?.slice(0, this.count).sort() ?? [];
    const at = (share: number): number => rounded(sorted[Math.ceil(sorted.length * share) - 1] ?? 0);
    return { p50: at(0.5), p90: at(0.9), p99: at(0.99), p999: at(0.999), max: at(1) };
  }
}

function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 1e4) / 1e4;
}

function summarize({ count, total, max, last }: Series): TimeSummary {
  return { count, mean: rounded(total / count), max: rounded(max), last: rounded(last) };
}

/** A scheduler's measurements. While `enabled` is false, nothing is measured and nothing is spent. */
export class Timings {
  enabled = false;
  /** @internal */
  readonly gpuClock: GpuClock;
  private readonly byKind: Record<SeriesKind, Map<string, Series>> = {
    frame: new Map(),
    wait: new Map(),
    system: new Map(),
    pass: new Map(),
    gpu: new Map(),
  };
  private readonly frameTimes = new Samples();
  private readonly cpuTimes = new Samples();
  private lastFrameStart = 0;
  private waitedInFrame = 0;
  private trace: Trace | undefined;

  /** @internal */
  constructor(
    device: Device,
    private readonly frameNumber: () => number,
  ) {
    this.gpuClock = new GpuClock(device.limits.timestampPeriod, device.gpu.timestampBits);
  }

  /** Notes that some CPU work ran between two values of `performance.now()`. An app does this for its systems. */
  addSystem(name: string, start: number, end: number): void {
    if (this.enabled) this.add(this.series("system", name), start, end);
  }

  /** Switches the timings on and keeps every span from now on, up to a million. */
  startTrace(): void {
    this.enabled = true;
    this.trace = new Trace();
  }

  /** The spans since `startTrace` in Chrome's trace format, which Perfetto opens. */
  traceJson(): string {
    if (!this.trace) throw new Error("There is no trace. Call timings.startTrace() before the frames to be traced.");
    return this.trace.toJson(this.gpuClock.offset);
  }

  /** What was measured so far. The GPU's times arrive when a frame retires. */
  report(): TimingReport {
    const ran = (kind: SeriesKind): Series[] => [...this.byKind[kind].values()].filter(({ count }) => count > 0);
    const summaries = (kind: SeriesKind): Record<string, TimeSummary> =>
      Object.fromEntries(ran(kind).map((series) => [series.name, summarize(series)]));
    const gpu = summaries("gpu");
    const passes = ran("pass").map((series) => [series.name, { cpu: summarize(series), gpu: gpu[series.name] }]);
    return {
      frameTime: this.frameTimes.percentiles(),
      cpuTime: this.cpuTimes.percentiles(),
      waits: summaries("wait"),
      systems: summaries("system"),
      passes: Object.fromEntries(passes),
    };
  }

  /** @internal */
  series(kind: SeriesKind, name: string): Series {
    const named = this.byKind[kind];
    return named.get(name) ?? named.getOrInsert(name, new Series(kind, name));
  }

  /** @internal */
  add(series: Series, start: number, end: number, frame = this.frameNumber()): void {
    const time = end - start;
    series.count++;
    series.total += time;
    series.max = Math.max(series.max, time);
    series.last = time;
    this.trace?.add(series, start, end, frame);
  }

  /** @internal The time now, or 0 while nothing is measured. */
  now(): number {
    return this.enabled ? performance.now() : 0;
  }

  /** @internal `start` is from `now`. */
  waited(name: "fence" | "acquire" | "present", start: number): void {
    if (start === 0) return;
    const end = performance.now();
    this.add(this.series("wait", name), start, end);
    if (name !== "fence") this.waitedInFrame += end - start;
  }

  /** @internal `start` is from `now`, after the wait for the fence. */
  frameEnded(start: number): void {
    if (start !== 0) {
      const end = performance.now();
      this.add(this.series("frame", "frame"), start, end);
      this.cpuTimes.add(end - start - this.waitedInFrame);
      this.frameTimes.add(this.lastFrameStart ? start - this.lastFrameStart : end - start);
    }
    this.lastFrameStart = start;
    this.waitedInFrame = 0;
  }
}
