/** Runs an app as a program: flags, signals, output files and the exit status. */
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { backbuffer } from "../../scheduler/passes/managed.ts";
import type { Pixels } from "../../scheduler/ring/readbacks.ts";
import { Recorder, Replay } from "../replay/index.ts";
import { userDataFolder } from "../save/index.ts";
import type { App } from "./app.ts";
import { FLAGS, FlagValues, helpText, UsageError } from "./flags.ts";
import { prepareOutput, statsJson, writeOutput } from "./outputs.ts";
import { exitWithFailure } from "./report.ts";
import { Session } from "./session.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The first signal ends the game in good order; a second one does not wait. */
class Interruption implements Disposable {
  status: number | undefined;

  constructor() {
    for (const signal of SIGNALS) process.on(signal, this.hear);
  }

  [Symbol.dispose](): void {
    for (const signal of SIGNALS) process.off(signal, this.hear);
  }

  private readonly hear = (signal: NodeJS.Signals): void => {
    if (this.status !== undefined) process.exit(this.status);
    this.status = 128 + constants.signals[signal];
  };
}

function openReplay(flags: FlagValues): Replay | undefined {
  const path = flags.get(FLAGS.replay);
  if (path === undefined) return undefined;
  if (flags.get(FLAGS.seed) !== undefined)
    throw new UsageError("--seed cannot go with --replay, which has the seed it was recorded with.");
  const replay = new Replay(path);
  if (!replay.complete)
    console.warn(`${path} was not closed properly. Playing the ${replay.frameCount} frames that it has.`);
  return replay;
}

/** Watching a replay must not overwrite the player's saves, so it works on a copy. */
function copyOfSaves(folder: string, cleanUp: DisposableStack): string {
  const copy = mkdtempSync(join(tmpdir(), "framewheel-replay-"));
  cleanUp.defer(() => rmSync(copy, { recursive: true, force: true }));
  if (existsSync(folder)) cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Plays until the last frame, and returns its picture if that is wanted. */
async function play(
  session: Session,
  frames: number,
  interruption: Interruption,
  capture: boolean,
): Promise<Pixels | undefined> {
  const { gpu, assets } = session.context;
  let over = frames === 0;
  let picture: Promise<Pixels> | undefined;
  const update = (): void => {
    session.simulate();
    over = session.quitting || interruption.status !== undefined || gpu.frames + 1 >= frames;
    if (over && capture) {
      picture = gpu.read(backbuffer);
      // If this frame fails, that error is the one to report.
      picture.catch(() => {});
    }
    if (over || session.mustWaitForAssets) gpu.stop();
  };
  await session.start();
  while (!over) {
    if (session.mustWaitForAssets) await assets.store.settle();
    await gpu.run({ update });
  }
  gpu.finish();
  // A short run must not pass just because it ended before a bad file was read.
  await assets.store.settle();
  assets.store.throwFailure();
  return picture;
}

async function runWithFlags(app: App, flags: FlagValues, interruption: Interruption): Promise<void> {
  const [screenshot, stats, trace, record] = [FLAGS.screenshot, FLAGS.stats, FLAGS.trace, FLAGS.record].map((it) =>
    flags.get(it),
  );
  for (const path of [screenshot, stats, trace]) if (path) prepareOutput(path);
  const replay = openReplay(flags);
  const savesFolder = (): string => userDataFolder(app.options.title ?? "Framewheel");
  using cleanUp = new DisposableStack();
  using session = new Session(app, {
    display: flags.get(FLAGS.headless) ? "headless" : "window",
    flags,
    savesFolder: replay ? () => copyOfSaves(savesFolder(), cleanUp) : savesFolder,
    size: flags.get(FLAGS.size),
    overlap: flags.get(FLAGS.overlap),
    presentMode: flags.get(FLAGS.present),
    gpu: flags.get(FLAGS.gpu),
    validate: flags.get(FLAGS.validate) || undefined,
    seed: replay?.seed ?? flags.get(FLAGS.seed),
  });
  const { context } = session;
  const { timings } = context.gpu;
  session.replay = replay;
  if (record) session.recorder = cleanUp.use(new Recorder(record, context.random.seed));
  if (stats) timings.enabled = true;
  if (trace) timings.startTrace();

  const frames = Math.min(
    flags.get(FLAGS.frames) ?? Number.POSITIVE_INFINITY,
    replay?.frameCount ?? Number.POSITIVE_INFINITY,
  );
  const picture = await play(session, frames, interruption, screenshot !== undefined);
  if (screenshot && picture) writeOutput(screenshot, (await import("../../scheduler/png.ts")).encodePng(picture));
  if (stats) writeOutput(stats, statsJson(context));
  if (trace) writeOutput(trace, timings.traceJson());
}

export async function runFromCommandLine(app: App, words = process.argv.slice(2)): Promise<void> {
  using interruption = new Interruption();
  try {
    const { flags: own = [], title = "Framewheel" } = app.options;
    const known = [...(own || []), ...Object.values(FLAGS)];
    const twice = known.find(({ name }, i) => known.findIndex((other) => other.name === name) !== i);
    if (twice) throw new Error(`The flag --${twice.name} is defined twice. Give the game's own another name.`);
    const flags = new FlagValues(own ? words : [], known);
    if (flags.get(FLAGS.help)) console.log(helpText(title, known));
    else await runWithFlags(app, flags, interruption);
  } catch (error) {
    exitWithFailure(error);
  }
  if (interruption.status !== undefined) process.exit(interruption.status);
}
