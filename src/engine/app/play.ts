/** Plays an app as its flags ask: the replay, the frames and the output files. */
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { backbuffer } from "../../scheduler/passes/managed.ts";
import type { Pixels } from "../../scheduler/ring/readbacks.ts";
import { Recorder, Replay } from "../replay/index.ts";
import { userDataFolder } from "../save/index.ts";
import type { App } from "./app.ts";
import type { Context } from "./context.ts";
import { FLAGS, type FlagValues, UsageError } from "./flags.ts";
import type { Interruption } from "./interruption.ts";
import { prepareOutput, statsJson, writeOutput } from "./outputs.ts";
import { Session, type SessionSettings } from "./session.ts";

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

export function settingsFrom(app: App, flags: FlagValues): SessionSettings {
  return {
    display: flags.get(FLAGS.headless) ? "headless" : "window",
    flags,
    savesFolder: () => userDataFolder(app.options.title ?? "Framewheel"),
    size: flags.get(FLAGS.size),
    overlap: flags.get(FLAGS.overlap),
    presentMode: flags.get(FLAGS.present),
    gpu: flags.get(FLAGS.gpu),
    validate: flags.get(FLAGS.validate) || undefined,
    seed: flags.get(FLAGS.seed),
  };
}

/** One would overwrite the other, and a recording cannot be had again. */
function refuseSharedFiles(flags: FlagValues): void {
  const users = new Map<string, string>();
  for (const option of [FLAGS.replay, FLAGS.record, FLAGS.screenshot, FLAGS.stats, FLAGS.trace]) {
    const path = flags.get(option);
    const first = path === undefined ? option.name : users.getOrInsert(resolve(path), option.name);
    if (first !== option.name)
      throw new UsageError(`--${first} and --${option.name} both name ${path}. Give each a file of its own.`);
  }
}

/** Refuses output files that cannot be written. */
export function prepareOutputs(flags: FlagValues): void {
  refuseSharedFiles(flags);
  for (const path of [FLAGS.screenshot, FLAGS.stats, FLAGS.trace].map((it) => flags.get(it)))
    if (path) prepareOutput(path);
}

/** Switches on the measurements that the output files need. */
export function startMeasuring(flags: FlagValues, { gpu }: Context): void {
  if (flags.get(FLAGS.stats)) gpu.timings.enabled = true;
  if (flags.get(FLAGS.trace)) gpu.timings.startTrace();
}

export async function writeOutputs(flags: FlagValues, context: Context, picture: Pixels | undefined): Promise<void> {
  const [screenshot, stats, trace] = [FLAGS.screenshot, FLAGS.stats, FLAGS.trace].map((it) => flags.get(it));
  if (screenshot && picture) writeOutput(screenshot, (await import("../../scheduler/png.ts")).encodePng(picture));
  if (stats) writeOutput(stats, statsJson(context));
  if (trace) writeOutput(trace, context.gpu.timings.traceJson());
}

export async function playWithFlags(app: App, flags: FlagValues, interruption: Interruption): Promise<void> {
  prepareOutputs(flags);
  const replay = openReplay(flags);
  const record = flags.get(FLAGS.record);
  const settings = settingsFrom(app, flags);
  using cleanUp = new DisposableStack();
  using session = new Session(
    app,
    replay
      ? { ...settings, seed: replay.seed, savesFolder: () => copyOfSaves(settings.savesFolder(), cleanUp) }
      : settings,
  );
  const { context } = session;
  session.replay = replay;
  if (record) session.recorder = cleanUp.use(new Recorder(record, context.random.seed));
  startMeasuring(flags, context);

  const frames = Math.min(
    flags.get(FLAGS.frames) ?? Number.POSITIVE_INFINITY,
    replay?.frameCount ?? Number.POSITIVE_INFINITY,
  );
  const picture = await play(session, frames, interruption, flags.get(FLAGS.screenshot) !== undefined);
  await writeOutputs(flags, context, picture);
}
