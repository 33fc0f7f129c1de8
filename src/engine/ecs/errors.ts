/** A misuse of the ECS. It is a bug in the calling code, so its stack is worth printing. */
export class EcsError extends Error {
  override readonly name = "EcsError";
}

/** Wraps whatever a system or its run condition threw. The original is in `cause`. */
export class SystemError extends Error {
  override readonly name = "SystemError";
  /** True when the cause is an expected failure, whose message says all there is to say. */
  readonly expected: boolean;

  constructor(
    /** The name of the system that threw. */
    readonly system: string,
    /** The stage that it ran in. */
    readonly stage: string,
    cause: unknown,
  ) {
    super(`System "${system}" failed in ${stage}: ${messageOf(cause)}`, { cause });
    this.expected = cause instanceof Error && "expected" in cause && cause.expected === true;
  }
}

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
