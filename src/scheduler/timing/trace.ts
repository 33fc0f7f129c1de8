import type { Series } from "./timings.ts";

const MAX_SPANS = 1_000_000;
const CPU_TRACK = 1;
const GPU_TRACK = 2;

interface Span {
  name: string;
  cat: string;
  tid: number;
  start: number;
  end: number;
  frame: number;
}

/** A timeline of spans, written out in Chrome's trace format with one track each for the CPU and the GPU. */
export class Trace {
  private readonly series: Series[] = [];
  /** Start, end and frame of each span. */
  private readonly numbers: number[] = [];

  add(series: Series, start: number, end: number, frame: number): void {
    if (this.series.length === MAX_SPANS) return;
    this.series.push(series);
    this.numbers.push(start, end, frame);
  }

  toJson(gpuOffset: number): string {
    const spans = this.series.map(({ kind, name }, i): Span => {
      const [start = 0, end = 0, frame = 0] = this.numbers.slice(i * 3, i * 3 + 3);
      const offset = kind === "gpu" ? gpuOffset : 0;
      const tid = kind === "gpu" ? GPU_TRACK : CPU_TRACK;
      const label = kind === "frame" ? `frame ${frame}` : kind === "wait" ? `wait for ${name}` : name;
      return { name: label, cat: kind, tid, start: start + offset, end: end + offset, frame };
    });
    const gpuFrames = Map.groupBy(
      spans.filter(({ tid }) => tid === GPU_TRACK),
      ({ frame }) => frame,
    );
    for (const [frame, passes] of gpuFrames)
      spans.push({ ...passes[0]!, name: `frame ${frame}`, cat: "frame", end: passes.at(-1)!.end });
    // Viewers nest by order where two spans start together, so the outer one goes first.
    spans.sort((a, b) => a.start - b.start || Number(b.cat === "frame") - Number(a.cat === "frame"));

    const microseconds = (milliseconds: number): number => Math.round(milliseconds * 1000);
    const track = (tid: number, name: string): object => ({
      ph: "M",
      name: "thread_name",
      pid: 1,
      tid,
      args: { name },
    });
    const events = spans.map(({ name, cat, tid, start, end, frame }) => {
      const ts = microseconds(start);
      return { ph: "X", name, cat, pid: 1, tid, ts, dur: microseconds(end) - ts, args: { frame } };
    });
    return JSON.stringify({
      displayTimeUnit: "ms",
      traceEvents: [track(CPU_TRACK, "CPU"), track(GPU_TRACK, "GPU"), ...events],
    });
  }
}
