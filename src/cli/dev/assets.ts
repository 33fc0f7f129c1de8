/** Reloads a world's assets as their files are saved. */
import type { Context } from "../../engine/app/context.ts";
import type { Asset } from "../../engine/assets/asset.ts";
import { messageOf } from "../../engine/ecs/index.ts";

/** A file that is missing cannot be watched, so what lacks one is tried again and again. */
function lacksFile(message: string | undefined): boolean {
  return message?.includes("was not found in") === true;
}

export class LiveAssets {
  /** Why each file's last reload failed. */
  readonly problems = new Map<string, string>();

  constructor(private readonly context: Context) {}

  get files(): string[] {
    return this.context.assets.store.files;
  }

  get lacking(): boolean {
    return [...this.problems.values()].some(lacksFile) || this.unfound().length > 0;
  }

  /** Returns the files that were read well. */
  async reload(files: readonly string[]): Promise<string[]> {
    const { assets, audio } = this.context;
    const versions = assets.store.byId.map((asset) => asset?.version);
    // A map and its tileset can break, and mend, each other.
    const all = [...new Set([...files, ...this.problems.keys()])];
    this.problems.clear();
    for (const file of all)
      await assets.store.reload(file).catch((error: unknown) => this.problems.set(file, messageOf(error)));
    for (const asset of assets.store.byId)
      if (asset && asset.version !== versions[asset.id]) audio.mixer?.restartLoops(asset);
    return all.filter((file) => !this.problems.has(file));
  }

  /** Returns what has loaded now that a file has appeared. */
  async retry(): Promise<string[]> {
    const unfound = this.unfound();
    await Promise.allSettled(unfound.map((asset) => this.context.assets.store.retry(asset)));
    const found = unfound.filter(({ loaded }) => loaded).map(({ path }) => path);
    return [...found, ...(await this.reload([]))];
  }

  private unfound(): Asset<unknown>[] {
    return this.context.assets.store.byId.flatMap((asset) => (lacksFile(asset?.failure?.message) ? [asset!] : []));
  }
}
