// Copies of the checkout, and commands run as a user would, outside it.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { envWithoutDisplay } from "../support/display.ts";
import { CHECKOUT } from "../support/program.ts";

export type Env = Record<string, string | undefined>;

/** Copies parts of the checkout, and links to its packages. */
export function copyCheckout(to: string, parts: string[]) {
  mkdirSync(to, { recursive: true });
  for (const part of parts) cpSync(join(CHECKOUT, part), join(to, part), { recursive: true });
  symlinkSync(join(CHECKOUT, "node_modules"), join(to, "node_modules"));
}

export async function execute(command: string[], cwd: string, env: Env = envWithoutDisplay()) {
  const settings = { ...env, NO_COLOR: "1", FORCE_COLOR: undefined, NODE_ENV: undefined };
  const child = Bun.spawn(command, { cwd, env: settings, stderr: "pipe", timeout: 280_000, killSignal: "SIGKILL" });
  const [status, output, errors] = await Promise.all([child.exited, child.stdout.text(), child.stderr.text()]);
  return { status, said: output + errors };
}

/** Returns what the command printed, or throws that if it fails. */
export async function succeed(...call: Parameters<typeof execute>) {
  const { status, said } = await execute(...call);
  if (status !== 0) throw new Error(`${call[0].join(" ")} ended with ${status}:\n${said}`);
  return said;
}

/** A machine with a Vulkan driver, and no Bun, shader compiler or cache to be found. */
export function playerEnv(home: string, display: Env = {}): Env {
  mkdirSync(home, { recursive: true });
  const kept = Object.entries({ ...envWithoutDisplay(), ...display }).filter(([name]) =>
    /^(VK_|DISPLAY$|DBUS)/.test(name),
  );
  return { ...Object.fromEntries(kept), HOME: home, TMPDIR: home, PATH: home, SDL_AUDIO_DRIVER: "dummy" };
}

/** Runs a game headless, and returns its last picture's hash, its world's hash and its timing report. */
export async function playHeadless(command: string[], cwd: string, env: Env, frames = 20) {
  const stem = join(cwd, crypto.randomUUID());
  const outputs = ["--screenshot", `${stem}.png`, "--stats", `${stem}.json`];
  await succeed([...command, "--headless", "--validate", "--size=400x300", `--frames=${frames}`, ...outputs], cwd, env);
  const stats = await Bun.file(`${stem}.json`).json();
  const pixels = Bun.SHA256.hash(await Bun.file(`${stem}.png`).bytes(), "hex");
  const systems = Object.keys(stats.systems).sort();
  return { pixels, worldHash: stats.worldHash, systems };
}
