import { existsSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { AssetError } from "../assets/error.ts";
import { decode, encodeStrictly, messageOf, type World, withDefaults } from "../ecs/index.ts";
import { type LoadReport, restoreSnapshot, SnapshotError } from "../ecs/restore.ts";
import { takeSnapshot } from "../ecs/snapshot.ts";
import { SaveError } from "./error.ts";
import { damaged, readSaveFile, refusedByDisk, writeSaveFile } from "./file.ts";
import { fileNameOf, nameOfFile } from "./folder.ts";

const WORLD = ".world.json";
const VALUE = ".value.json";

/** One game's saved worlds and small values. Every call is done when it returns, so systems can use it. */
export class Saves {
  /** Where the files are. */
  readonly folder: string;

  /** @internal */
  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  /** Saves all that is not transient. If it fails, an earlier save of this name is still whole. */
  save(name: string, world: World): void {
    writeSaveFile(this.pathOf(name, WORLD), "framewheel-world", takeSnapshot(world));
  }

  /** Replaces the world's entities and resources with a save's. If it throws, the world is untouched. */
  load(name: string, world: World): LoadReport {
    const path = this.pathOf(name, WORLD);
    const snapshot = readSaveFile(path, "framewheel-world");
    if (snapshot === undefined) {
      const others = this.list().join(", ") || "none";
      throw new SaveError("missing", `There is no save "${name}" in ${this.folder}. The saves there are: ${others}.`);
    }
    try {
      return restoreSnapshot(world, snapshot);
    } catch (error) {
      // The save is whole then, and the player must not be told to delete it.
      if (error instanceof SnapshotError && error.cause instanceof AssetError) {
        throw new SaveError("asset", `Cannot load ${path}: ${error.message}`, { cause: error });
      }
      throw error instanceof SnapshotError ? damaged(path, error.message.replace(/\.$/, ""), error) : error;
    }
  }

  /** Whether a world is saved under this name. */
  has(name: string): boolean {
    return existsSync(this.pathOf(name, WORLD));
  }

  /** The names of the saved worlds, sorted. */
  list(): string[] {
    try {
      const files = existsSync(this.folder) ? readdirSync(this.folder) : [];
      return files.flatMap((file) => (file.endsWith(WORLD) ? nameOfFile(file.slice(0, -WORLD.length)) : [])).sort();
    } catch (cause) {
      throw refusedByDisk("list", this.folder, cause);
    }
  }

  /** Deletes a saved world, if there is one. */
  delete(name: string): void {
    const path = this.pathOf(name, WORLD);
    try {
      rmSync(path, { force: true });
    } catch (cause) {
      throw refusedByDisk("delete", path, cause);
    }
  }

  /** A small value such as a high score, or `fallback` if none is saved. An object gains the fields it lacks. */
  readValue<T>(name: string, fallback: T): T {
    const path = this.pathOf(name, VALUE);
    const saved = readSaveFile(path, "framewheel-value");
    if (saved === undefined) return fallback;
    try {
      const value = decode(saved);
      if (fallback == null || value == null || typeof value === typeof fallback)
        return withDefaults(value, fallback) as T;
      console.warn(`${path} holds a value of type ${typeof value}, not ${typeof fallback}, so the fallback is used.`);
      return fallback;
    } catch (cause) {
      throw damaged(path, messageOf(cause), cause);
    }
  }

  /** Saves a small value: any plain data. Each has a file of its own. */
  writeValue(name: string, value: unknown): void {
    let encoded: unknown;
    try {
      encoded = encodeStrictly(value);
    } catch (cause) {
      throw new TypeError(`The value "${name}" cannot be saved: ${messageOf(cause)}.`, { cause });
    }
    writeSaveFile(this.pathOf(name, VALUE), "framewheel-value", encoded);
  }

  private pathOf(name: string, extension: string): string {
    return join(this.folder, fileNameOf(name) + extension);
  }
}
