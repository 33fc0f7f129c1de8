/** The figures that F3 shows. It only reads the game, and exists only while it is shown. */
import type { Series } from "../../scheduler/timing/timings.ts";
import type { Context } from "../app/context.ts";
import { query, resource } from "../ecs/index.ts";
import { WorldRenderer } from "../render2d/renderer.ts";
import { Pen } from "./pen.ts";

const GRAPH_FRAMES = 120;
/** The figures are means over this long, which is also slow enough to read. */
const REFRESH_MS = 500;
const BUDGET_MS = 1000 / 60;
const MOST_LISTED = 7;
/** In real pixels of a window 720 high. */
const [MARGIN, PADDING, WIDTH, ROW, TEXT_SIZE, GRAPH_HEIGHT, COLUMN] = [8, 10, 260, 15, 12, 48, 48];
const COLORS = {
  panel: "#0a0c18e6",
  text: "#f2f4ff",
  heading: "#8fa0d8",
  good: "#4f9e7c",
  slow: "#e8566f",
  cpu: "#ffd166",
};
const everything = query();

/** A name, and figures for up to two columns, from the right. */
interface Row {
  readonly cells: readonly string[];
  readonly heading?: boolean;
}

function megabytes(bytes: number): string {
  return (bytes / 2 ** 20).toFixed(1);
}

export class Overlay {
  rows: Row[] = [];
  private readonly pen = new Pen();
  private readonly frameTimes = new Float32Array(GRAPH_FRAMES);
  private readonly cpuTimes = new Float32Array(GRAPH_FRAMES);
  private frames = 0;
  private lastFrameAt = 0;
  private refreshedAt = 0;
  private refreshedFrame = 0;
  private readonly totals = new Map<Series, number>();
  private readonly wasTimed: boolean;

  constructor(private readonly context: Context) {
    const { timings } = context.gpu;
    this.wasTimed = timings.enabled;
    timings.enabled = true;
  }

  /** Leaves the timings on if `--stats` or the game wanted them. */
  close(): void {
    this.context.gpu.timings.enabled = this.wasTimed;
  }

  update(): void {
    const now = performance.now();
    if (this.frames > 0) {
      const { timings } = this.context.gpu;
      const waited = timings.series("wait", "acquire").last + timings.series("wait", "present").last;
      this.frameTimes[this.frames % GRAPH_FRAMES] = now - this.lastFrameAt;
      this.cpuTimes[this.frames % GRAPH_FRAMES] = timings.series("frame", "frame").last - waited;
    }
    // The early refreshes fill the lists as soon as the first times, and then the GPU's, have arrived.
    if (now - this.refreshedAt > REFRESH_MS || this.frames === 0 || this.frames === 2 || this.frames === 8)
      this.refresh(now);
    this.lastFrameAt = now;
    this.frames++;
    this.draw();
  }

  private refresh(now: number): void {
    const { gpu, world } = this.context;
    const frames = this.frames - this.refreshedFrame;
    const frameTime = frames > 0 ? (now - this.refreshedAt) / frames : 0;
    const perFrame = (kind: Series["kind"], name: string): number => {
      const series = gpu.timings.series(kind, name);
      const spent = series.total - (this.totals.get(series) ?? 0);
      this.totals.set(series, series.total);
      return frames > 0 ? spent / frames : 0;
    };
    const slowest = (entries: [string, ...number[]][]): Row[] =>
      entries
        .map(([name, ...times]) => ({ name, times, sum: times.reduce((a, b) => a + b) }))
        .filter(({ sum }) => sum > 0)
        .sort((a, b) => b.sum - a.sum)
        .slice(0, MOST_LISTED)
        .map(({ name, times }) => ({ cells: [name.slice(0, 24), ...times.map((time) => time.toFixed(2))] }));
    const { systems, passes } = gpu.timings.report();
    const renderer = world.resource(WorldRenderer);
    const { used, reserved } = gpu.device.memory;
    const { heapUsed, rss } = process.memoryUsage();
    this.rows = [
      { cells: [frameTime ? `${Math.round(1000 / frameTime)} fps` : "", `${frameTime.toFixed(1)} ms`] },
      { cells: ["Entities", `${world.count(everything)}`] },
      { cells: ["2D draws / instances", `${renderer?.draws ?? 0} / ${renderer?.instances ?? 0}`] },
      { cells: ["Memory, MB", "total", "in use"], heading: true },
      { cells: ["JS heap / process", megabytes(rss), megabytes(heapUsed)] },
      { cells: ["GPU", megabytes(reserved), megabytes(used)] },
      { cells: ["Systems, ms a frame", "CPU"], heading: true },
      ...slowest(Object.keys(systems).map((name) => [name, perFrame("system", name)])),
      { cells: ["Passes, ms a frame", "GPU", "CPU"], heading: true },
      ...slowest(Object.keys(passes).map((name) => [name, perFrame("gpu", name), perFrame("pass", name)])),
    ];
    this.refreshedAt = now;
    this.refreshedFrame = this.frames;
  }

  private draw(): void {
    const { pen, rows, context } = this;
    const { viewport, scale } = context.screen;
    const height = PADDING * 2.5 + GRAPH_HEIGHT + rows.length * ROW;
    // Sized by the window, so that it is as legible over a 320x180 game as over any other.
    const unit = Math.min(Math.max(1, viewport.height / 720), viewport.height / (height + MARGIN * 2)) / scale;
    const left = (MARGIN + PADDING) * unit;
    const width = (WIDTH - PADDING * 2) * unit;
    const floor = left + GRAPH_HEIGHT * unit;
    pen.begin(context);
    pen.box(MARGIN * unit, MARGIN * unit, WIDTH * unit, height * unit, COLORS.panel, 6 * unit);
    const bar = width / GRAPH_FRAMES;
    const perMs = (GRAPH_HEIGHT * unit) / (BUDGET_MS * 2);
    for (let i = 0; i < GRAPH_FRAMES; i++) {
      const at = (this.frames + i) % GRAPH_FRAMES;
      const whole = Math.min(this.frameTimes[at]!, BUDGET_MS * 2) * perMs;
      const cpu = Math.max(0, Math.min(this.cpuTimes[at]! * perMs, whole));
      pen.box(
        left + i * bar,
        floor - whole,
        bar,
        whole,
        this.frameTimes[at]! > BUDGET_MS * 1.25 ? COLORS.slow : COLORS.good,
      );
      pen.box(left + i * bar, floor - cpu, bar, cpu, COLORS.cpu);
    }
    pen.box(left, floor - BUDGET_MS * perMs, width, unit, COLORS.heading);
    for (let row = 0; row < rows.length; row++) {
      const { cells, heading } = rows[row]!;
      const y = floor + (PADDING / 2 + (row + 0.5) * ROW) * unit;
      for (let cell = 0; cell < cells.length; cell++) {
        const x = cell === 0 ? left : left + width - (cell - 1) * COLUMN * unit;
        pen.text(cells[cell]!, x, y, TEXT_SIZE * unit, heading ? COLORS.heading : COLORS.text, cell === 0 ? 0 : 1);
      }
    }
  }
}

/** Undefined while it is hidden. */
export const WorldOverlay = resource<Overlay | undefined>("framewheel.Overlay", () => undefined, { transient: true });
