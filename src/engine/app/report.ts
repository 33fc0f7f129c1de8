import { UsageError } from "./flags.ts";

/** The first of the errors that `using` has wrapped into one: later ones are only what the clean-up ran into. */
export function firstError(error: unknown): unknown {
  return error instanceof SuppressedError ? firstError(error.suppressed) : error;
}

/** An expected failure's message, or a bug's with the trace of where it was thrown. */
export function describeFailure(error: unknown): string {
  if (error instanceof SuppressedError)
    return `${describeFailure(error.suppressed)}\nThen: ${describeFailure(error.error)}`;
  if (!(error instanceof Error)) return String(error);
  if ("expected" in error && error.expected === true) return error.message;
  let origin = error;
  while (origin.cause instanceof Error) origin = origin.cause;
  const trace = (origin.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
  return [error.message, ...trace].join("\n");
}

export function exitWithFailure(error: unknown): never {
  console.error(describeFailure(error));
  process.exit(firstError(error) instanceof UsageError ? 2 : 1);
}
