/** SDL3 is missing, or refused something. The message names the cause and the remedy. */
export class SdlError extends Error {
  override readonly name = "SdlError";
  /** An expected failure: the message is enough, without a stack trace. */
  readonly expected = true;
}
