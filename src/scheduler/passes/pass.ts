import { ExpectedError } from "../../vk/checks.ts";
import type { CommandBuffer } from "../../vk/command-buffer.ts";
import type { Frame } from "../ring/frame.ts";
import { type Access, accessesOf } from "./access.ts";
import type { Use } from "./uses.ts";

/** What a pass records with. */
export interface PassContext {
  /** Valid until `record` returns. */
  readonly cmd: CommandBuffer;
  /** The frame that is being made. */
  readonly frame: Frame;
}

/** Another pass, or its name. */
export type PassRef = string | { readonly name: string };

/** Options of `pass`. */
export interface PassOptions<Context = PassContext> {
  /** Unique among a scheduler's passes. Shown in errors, timings and RenderDoc. */
  name: string;
  /** Every resource that the pass touches, apart from those that only uploads ever write. */
  uses: readonly Use[];
  /** Leave it out where the uses say it all, as in a pass that only clears. */
  record?: ((context: Context) => void) | undefined;
  /** Passes run in the order added, unless these say otherwise. */
  before?: PassRef | readonly PassRef[] | undefined;
  /** The counterpart of `before`. */
  after?: PassRef | readonly PassRef[] | undefined;
  /** Asked each frame; the pass is left out while it answers false. */
  when?: ((context: Omit<Context, "cmd">) => boolean) | undefined;
  /** Runs it even when nothing uses what it writes. */
  keep?: boolean | undefined;
  /** Calls `record` once and replays the commands, until an image or buffer that they refer to is replaced. */
  recordOnce?: boolean | undefined;
}

/** The passes and their uses do not add up. The message names the pass and the fix. */
export class PlanError extends ExpectedError {
  override readonly name = "PlanError";
}

/** A piece of GPU work and the resources that it uses. It holds no state, so several schedulers can share it. */
export class Pass<Context = PassContext> {
  /** As it was given. */
  readonly name: string;
  /** @internal */
  readonly options: PassOptions<Context>;
  /** @internal */
  readonly accesses: readonly Access[];

  /** @internal */
  constructor(options: PassOptions<Context>) {
    if (!options.name || !Array.isArray(options.uses)) {
      throw new TypeError("A pass needs a name and a list of uses, such as [colorAttachment(backbuffer)].");
    }
    this.name = options.name;
    this.options = options;
    this.accesses = accessesOf(options.uses, (problem) => {
      throw new PlanError(`Pass "${options.name}" ${problem}`);
    });
  }
}

/** Any pass, where its context does not matter. */
export type AnyPass = Pass<PassContext>;

/** Describes a pass, to be added to a `FrameScheduler` or to an app's `render` stage. */
export function pass<Context extends PassContext = PassContext>(options: PassOptions<Context>): Pass<Context> {
  return new Pass(options);
}
