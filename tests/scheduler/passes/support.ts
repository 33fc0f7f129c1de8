import * as S from "framewheel/scheduler";

export const smallScheduler = (options) => new S.FrameScheduler({ size: [4, 4], ...options });

/** A pass that declares and records nothing more, and is never dropped. */
export const declares = (name, ...uses) => S.pass({ name, uses, keep: true });

export const clears = (name, image, options, red = () => 1) =>
  S.pass({ name, uses: [S.transferTo(image)], record: ({ cmd, frame }) => cmd.clear(image, red(frame)), ...options });

export const copies = (name, from, to, options) =>
  S.pass({ name, uses: [S.transferFrom(from), S.transferTo(to)], record: ({ cmd }) => cmd.copy(from, to), ...options });

/** The plan's lines for one pass, or for `end`. */
export function linesOf(scheduler, pass) {
  const lines = scheduler.plan.toText().split("\n");
  const after = lines.slice(lines.findIndex((line) => line === pass || line.startsWith(`pass ${pass} (`)) + 1);
  const next = after.findIndex((line) => !line.startsWith("  "));
  return after.slice(0, next < 0 ? undefined : next).map((line) => line.trim());
}

export function runFrames(scheduler, count) {
  for (let i = 0; i < count; i++) scheduler.frame();
}
