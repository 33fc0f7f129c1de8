import { expect } from "bun:test";
import { join } from "node:path";
import type { WindowOptions } from "../../src/sdl/index.ts";
import { waitFor } from "../support/display.ts";
import type { Scope } from "./puppet-process.ts";

/** Opens a window in a child process, since SDL reads its display from the environment that a process starts with. */
export async function startPuppet(env: Record<string, string | undefined>, options?: WindowOptions) {
  let reply = Promise.withResolvers<{ value?: unknown; error?: string }>();
  const child = Bun.spawn([process.execPath, join(import.meta.dir, "puppet-process.ts")], {
    env,
    stderr: "pipe",
    ipc: (message) => reply.resolve(message),
  });
  const errors = child.stderr.text();
  const ended = child.exited.then(async (status) => ({ error: `The child exited with ${status}: ${await errors}` }));

  /** Runs a function in the child, then a frame. It travels as text, so it can use nothing around it. */
  async function run<T, Argument>(code: (scope: Scope, argument: Argument) => T, argument?: Argument) {
    reply = Promise.withResolvers();
    child.send({ code: code.toString(), argument });
    const answer: Awaited<typeof reply.promise> = await Promise.race([reply.promise, ended]);
    if (answer.error) throw new Error(answer.error);
    return answer.value as T;
  }

  /** Expects the function to give this value, sooner or later. */
  async function sees(code: (scope: Scope) => unknown, expected: unknown) {
    let value: unknown;
    const matches = async () => {
      value = await run(code);
      return Bun.deepEquals(value, expected);
    };
    await waitFor(code.toString(), matches, 20).catch((error) => {
      if (value === undefined) throw error;
    });
    expect(value).toEqual(expected);
  }

  if (options) await run(({ open }, given) => void open(given), options);
  return {
    child,
    run,
    sees,
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await child.exited;
    },
  };
}
