/**
 * Imports a game again and again. Only the saved files and what imports them run anew, so the other modules keep their
 * variables. Each version gets a path of its own: Bun cannot forget a module that was loaded but never ran to its end.
 */
import { dirname } from "node:path";
import type { App } from "../../engine/app/app.ts";
import { runHook } from "../../engine/app/run.ts";
import type { Redefinition } from "../../engine/ecs/redefine.ts";
import { ExpectedError } from "../../vk/checks.ts";
import { compileShader, preprocess } from "../../vk/glsl.ts";
import { shaderLiteral } from "../../vk/shader-plugin.ts";
import { Definitions } from "./definitions.ts";
import { gameFrames, isGameFile } from "./sources.ts";
import type { Watcher } from "./watcher.ts";

/** How long `run()` may take to be called: after the entry has ended, and in all. */
const LATE_RUN_MS = 1000;
const LOAD_LIMIT_MS = 20_000;

function resolved(specifier: string, importer: string): string | undefined {
  try {
    return Bun.resolveSync(specifier, dirname(importer));
  } catch {
    return undefined;
  }
}

function filesOfShader(path: string): string[] {
  try {
    return preprocess(path).files.filter(isGameFile);
  } catch {
    return [];
  }
}

export class GameModules {
  private readonly definitions = new Definitions();
  /** For each file, those that import or include it. */
  private readonly importers = new Map<string, Set<string>>();
  /** The version of each module that is still good. */
  private readonly versions = new Map<string, number>();
  /** Each tells whether a file that the last import lacked is there now. */
  private lacking: (() => boolean)[] = [];
  private version = 0;
  private resolving = false;

  constructor(
    private readonly entry: string,
    private readonly watcher: Watcher,
  ) {
    watcher.add(entry);
    Bun.plugin({
      name: "framewheel-dev",
      setup: (build) => {
        build.onResolve({ filter: /.*/ }, ({ path, importer }) => this.resolve(path, importer));
        build.onLoad({ filter: /\.(vert|frag|comp|VERT|FRAG|COMP)\?version=\d+$/ }, ({ path }) => ({
          loader: "js",
          contents: this.shaderModule(path.slice(0, path.lastIndexOf("?"))),
        }));
      },
    });
  }

  has(file: string): boolean {
    return file === this.entry || this.importers.has(file);
  }

  /** Whether the last import failed for want of a file that has appeared since. */
  get completed(): boolean {
    return this.lacking.some((isThere) => isThere());
  }

  /** Has a file, and all that imports it, run again in the next import. */
  invalidate(file: string, seen = new Set<string>()): void {
    if (seen.has(file)) return;
    seen.add(file);
    if (this.versions.has(file)) delete require.cache[this.versioned(file)];
    this.versions.delete(file);
    for (const importer of this.importers.get(file) ?? []) this.invalidate(importer, seen);
  }

  invalidateAll(): void {
    for (const file of this.versions.keys()) this.invalidate(file);
  }

  /** Imports the entry, and gives the app that it runs. If that or `adopt` throws, nothing of the import is kept. */
  async load(adopt: (changes: readonly Redefinition[]) => void): Promise<App> {
    const version = ++this.version;
    this.lacking = [];
    this.invalidate(this.entry);
    try {
      const { app, callers } = await this.importEntry();
      const changes = this.definitions.changes((file) => (this.versions.get(file) ?? version) < version);
      adopt(changes);
      this.definitions.accept(changes);
      this.lacking = [];
      // They wait for ever in `await app.run()`, and so would a module that imported them.
      for (const file of callers) this.invalidate(file);
      return app;
    } catch (error) {
      this.definitions.reject();
      for (const [file, its] of this.versions) if (its === version) this.invalidate(file);
      throw error;
    }
  }

  private async importEntry(): Promise<{ app: App; callers: string[] }> {
    const { promise, resolve, reject } = Promise.withResolvers<{ app: App; callers: string[] }>();
    using _ = this.definitions.listen();
    runHook.takeOver = (app) => {
      resolve({ app, callers: gameFrames(new Error()).map(({ file }) => file) });
      // What follows `run()` is meant for the game's end.
      return new Promise(() => {});
    };
    const giveUp = (milliseconds: number, message: string): Timer =>
      setTimeout(() => reject(new ExpectedError(`${this.entry} ${message}`)), milliseconds);
    const limit = giveUp(LOAD_LIMIT_MS, "still has not called app.run(). Look for an await that never ends.");
    const neverRan = "does not call app.run(). Add that, or name the file that does.";
    import(this.versioned(this.entry)).then(() => giveUp(LATE_RUN_MS, neverRan), reject);
    return await promise.finally(() => clearTimeout(limit));
  }

  private versioned(file: string): string {
    return `${file}?version=${this.versions.getOrInsert(file, this.version)}`;
  }

  private link(file: string, importer: string): void {
    this.watcher.add(file);
    this.importers.getOrInsert(file, new Set()).add(importer);
  }

  private resolve(specifier: string, importer: string): { path: string } | undefined {
    if (this.resolving || !this.has(importer) || specifier.includes("?")) return undefined;
    const file = this.find(specifier, importer);
    if (file === undefined) this.lacking.push(() => this.find(specifier, importer) !== undefined);
    if (file === undefined || !isGameFile(file)) return undefined;
    this.link(file, importer);
    return { path: this.versioned(file) };
  }

  /** Bun asks its plugins here too. */
  private find(specifier: string, importer: string): string | undefined {
    this.resolving = true;
    const file = resolved(specifier, importer);
    this.resolving = false;
    return file;
  }

  private shaderModule(path: string): string {
    const files = filesOfShader(path);
    for (const file of files) this.link(file, path);
    try {
      return `export default ${shaderLiteral(compileShader(path))};`;
    } catch (error) {
      this.lacking.push(() => filesOfShader(path).length > files.length);
      throw error;
    }
  }
}
