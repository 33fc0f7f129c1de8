/** What the peers need of this machine. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HUGE_PAGED_BYTES, KEPT_BYTES, LARGEST_HEAP_BLOCK } from "../src/vk/heap.ts";

/** Gives a peer the heap settings that Framewheel gives lavapipe. */
export const SAME_HEAP = {
  MALLOC_TRIM_THRESHOLD_: String(KEPT_BYTES),
  MALLOC_MMAP_THRESHOLD_: String(LARGEST_HEAP_BLOCK),
  GLIBC_TUNABLES: `glibc.malloc.hugetlb=1:glibc.malloc.top_pad=${HUGE_PAGED_BYTES}`,
};

let folder: string | undefined;

/** A path in a folder that lasts as long as this process. */
export function scratchPath(name: string): string {
  if (!folder) {
    const made = mkdtempSync(join(tmpdir(), "framewheel-bench-"));
    process.on("exit", () => rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  return join(folder, name);
}

export function requireProgram(program: string, debianPackage: string): void {
  if (!Bun.which(program))
    throw new Error(`${program} is not installed. On Debian and Ubuntu: sudo apt install ${debianPackage}`);
}

/** Runs a command to its end, and returns what it printed. */
export function runToEnd(command: string[], env: Record<string, string> = {}): string {
  const { success, stdout, stderr } = Bun.spawnSync(command, { env: { ...process.env, ...env } });
  if (!success) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  return stdout.toString();
}

/**
 * Other load slows one core and not the next, and a process tends to stay on the one it began on. So contenders move
 * their main threads to the same core. The collector's and the JIT's threads stay free.
 */
export function moveToFirstCore(): void {
  if (process.platform !== "linux" || !Bun.which("taskset")) return;
  const core = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))![1]!;
  runToEnd(["taskset", "--cpu-list", "--pid", core, String(process.pid)]);
}

/** Starts Xvfb where there is no display, for this process's children. */
export async function requireDisplay(): Promise<void> {
  if (process.platform !== "linux" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY) return;
  requireProgram("Xvfb", "xvfb");
  const options = ["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x800x24"];
  const server = Bun.spawn(["Xvfb", ...options], { stderr: "ignore" });
  process.on("exit", () => server.kill());
  const reader = server.stdout.getReader();
  const { value } = await reader.read();
  process.env.DISPLAY = `:${Buffer.from(value ?? [])
    .toString()
    .trim()}`;
  server.unref();
}
