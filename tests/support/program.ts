// Runs the project's programs as a user would: as processes, from the checkout.
import { join } from "node:path";
import { envWithoutDisplay } from "./display.ts";
import { scratchFolder } from "./scratch.ts";

export const CHECKOUT = join(import.meta.dir, "../..");

/** Starts a program. It gets no display unless `env` has one, saves of its own, and validation only by flag. */
export function start(words: (string | number)[], { env = envWithoutDisplay(), cwd = CHECKOUT } = {}) {
  const data = scratchFolder();
  const child = Bun.spawn([process.execPath, ...words.map(String)], {
    cwd,
    env: { SDL_AUDIO_DRIVER: "dummy", ...env, XDG_DATA_HOME: data.root, NODE_ENV: undefined },
    stderr: "pipe",
  });
  let output = "";
  const reading = (async () => {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) output += text;
  })();
  const ended = Promise.all([child.exited, child.stderr.text(), reading]).then(([status, errors]) => {
    data[Symbol.dispose]();
    return { status, output, errors };
  });
  return {
    child,
    ended,
    /** What it has printed so far. */
    output: () => output,
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await ended;
    },
  };
}

export function run(...call: Parameters<typeof start>) {
  return start(...call).ended;
}
