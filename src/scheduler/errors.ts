import { ExpectedError } from "../vk/checks.ts";
import { failedWith, isOutOfMemory } from "../vk/errors.ts";
import { VK } from "../vk/generated/constants.ts";

const REMEDIES = {
  "device-lost":
    "The driver has reset the GPU. Start again; if it repeats, run with validation on and update the driver.",
  "out-of-memory": "Close other programs, or use smaller or fewer images and buffers.",
  hang: "Look for an endless loop in a shader, or raise hangLimit if the frame is really that long.",
};

/** The GPU cannot go on. */
export class GpuError extends ExpectedError {
  override readonly name = "GpuError";

  constructor(
    readonly kind: keyof typeof REMEDIES,
    readonly frame: number,
    /** The last pass that was recorded in that frame. */
    readonly pass: string | undefined,
    detail: string,
    options?: ErrorOptions,
  ) {
    const what = { "device-lost": "was lost", "out-of-memory": "ran out of memory", hang: "hung" }[kind];
    super(
      `The GPU ${what} in frame ${frame}${pass ? `, last pass "${pass}"` : ""}: ${detail} ${REMEDIES[kind]}`,
      options,
    );
  }
}

/** A `GpuError` for the failures that are the GPU's; any other error as it is. */
export function classify(error: unknown, frame: number, pass: string | undefined): unknown {
  if (isOutOfMemory(error)) return new GpuError("out-of-memory", frame, pass, error.message, { cause: error });
  if (failedWith(error, VK.ERROR_DEVICE_LOST))
    return new GpuError("device-lost", frame, pass, error.message, { cause: error });
  return error;
}

/** A pass's own code threw. The original is the `cause`. */
export class PassError extends Error {
  override readonly name = "PassError";

  constructor(
    readonly pass: string,
    cause: unknown,
  ) {
    super(`Pass "${pass}" threw: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }

  /** @internal */
  get expected(): boolean {
    return this.cause instanceof Error && "expected" in this.cause && this.cause.expected === true;
  }
}
