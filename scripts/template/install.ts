/** Puts the template, with the packed engine in it, where `bun create framewheel` looks. */
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { version } from "../../package.json";
import { exitWithFailure } from "../../src/engine/app/report.ts";
import { ExpectedError } from "../../src/vk/checks.ts";
import { CHECKOUT, templateFiles } from "./assemble.ts";

function isReplaceable(folder: string): boolean {
  if (!existsSync(folder) || readdirSync(folder).length === 0) return true;
  return [...new Bun.Glob("vendor/framewheel-*.tgz").scanSync(folder)].length > 0;
}

async function packEngine(): Promise<Uint8Array> {
  const work = mkdtempSync(join(tmpdir(), "framewheel-pack-"));
  try {
    const tarball = join(work, "engine.tgz");
    const packing = await Bun.$`${process.execPath} pm pack --filename ${tarball}`.cwd(CHECKOUT).quiet().nothrow();
    if (packing.exitCode !== 0)
      throw new ExpectedError(`The engine could not be packed. Mend this first:\n${packing.stderr}`);
    return await Bun.file(tarball).bytes();
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

async function install(): Promise<void> {
  const target = resolve(process.env.BUN_CREATE_DIR || join(homedir(), ".bun-create"), "framewheel");
  if (!isReplaceable(target))
    throw new ExpectedError(`${target} holds something else. Move it away, or set BUN_CREATE_DIR to another folder.`);
  const engine = await packEngine();
  // The version stays the same from commit to commit, so the name tells two engines apart for Bun's cache.
  const vendored = `vendor/framewheel-${version}-${Bun.SHA256.hash(engine, "hex").slice(0, 8)}.tgz`;
  const files = { [vendored]: engine, ...templateFiles(`file:./${vendored}`) };
  rmSync(target, { recursive: true, force: true });
  for (const [path, content] of Object.entries(files)) await Bun.write(join(target, path), content);
  console.log(`The template is in ${target}. Now, in any folder:\n\n  bun create framewheel my-game`);
}

await install().catch((error: unknown) => {
  const isRefusal = error instanceof Error && "syscall" in error;
  exitWithFailure(
    isRefusal ? new ExpectedError(`${error.message}. Set BUN_CREATE_DIR to a folder that you can write.`) : error,
  );
});
