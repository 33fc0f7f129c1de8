/** One run's assets: which there are, and their loading. */
import { dirname, isAbsolute, join, posix, relative } from "node:path";
import { decodeText } from "../../vk/text.ts";
import { Asset, type AssetFile, type AssetType } from "./asset.ts";
import { AssetError } from "./error.ts";
import { findFile } from "./find.ts";

interface Entry {
  readonly asset: Asset<unknown>;
  /** Undefined for an asset that was made in code. */
  readonly source: { type: AssetType<unknown, unknown>; options: unknown } | undefined;
  /** The files that its last load read. */
  files: Set<string>;
  /** Who wants it: other assets, or `undefined` for the game. */
  readonly owners: Set<Entry | undefined>;
}

/** Equal options give equal keys, in whatever order they were written. */
function keyOf(path: string, options: unknown): string {
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined);
  return given.length === 0
    ? path
    : `${path}\n${JSON.stringify(Object.fromEntries(given.sort(([a], [b]) => (a < b ? -1 : 1))))}`;
}

export class AssetStore {
  /** Rises whenever any asset gains or loses its content. */
  revision = 0;
  /** By id. 0 stands for no asset. */
  readonly byId: (Asset<unknown> | undefined)[] = [undefined];
  private readonly entries = new Map<string, Entry>();
  /** Lets a system ask for the same path in every frame at the cost of one lookup. */
  private readonly plain = new Map<object, Map<string, Entry>>();
  private readonly loads = new Set<Promise<void>>();
  private startedSinceIdle = 0;
  private readonly failures: Asset<unknown>[] = [];

  constructor(private readonly findFolder: () => string) {}

  get pending(): number {
    return this.loads.size;
  }

  get progress(): number {
    return this.loads.size === 0 ? 1 : 1 - this.loads.size / this.startedSinceIdle;
  }

  /** Every file that some asset was read from. */
  get files(): string[] {
    return [...new Set([...this.entries.values()].flatMap(({ files }) => [...files]))];
  }

  request<T, Options>(
    type: AssetType<T, Options>,
    path: string,
    options: Options | undefined,
    owner?: Entry,
  ): Asset<T> {
    let entry = options === undefined ? this.plain.get(type)?.get(path) : undefined;
    if (!entry) {
      if (typeof path !== "string" || path === "")
        throw new TypeError(`Give the path of the ${type.name} file, not ${JSON.stringify(path)}.`);
      const tidy = posix.normalize(path.replaceAll("\\", "/")).normalize();
      entry = this.entryFor(type.name, keyOf(tidy, options), tidy, { type, options });
      if (options === undefined) this.plain.getOrInsert(type, new Map()).set(path, entry);
    }
    entry.owners.add(owner);
    if (entry.asset.state === "released" && entry.source) this.start(entry);
    return entry.asset as Asset<T>;
  }

  /** The asset that a save names. */
  restore<T>(type: AssetType<T, never>, key: string): Asset<T> {
    const made = this.entries.get(`${type.name} ${key}`);
    if (made && !made.source) return made.asset as Asset<T>;
    const [path = "", options] = key.split("\n");
    // Now rather than in the background, so that the load is refused while the world is still untouched.
    this.locate(path);
    return this.request(type, path, options === undefined ? undefined : (JSON.parse(options) as never));
  }

  /** Adds content that has no file, or replaces that of the same name. */
  provide<T>(kind: string, name: string, content: T): Asset<T> {
    const entry = this.entryFor(kind, name, name, undefined);
    this.fill(entry.asset, content);
    return entry.asset as Asset<T>;
  }

  /** Reads again whatever came from this file. On a failure the last good content stays, and this rejects. */
  async reload(file: string): Promise<void> {
    const stale = [...this.entries.values()].filter(
      ({ asset, files }) => files.has(file) && asset.state !== "released",
    );
    const results = await Promise.allSettled(
      stale.map(async (entry) => this.fill(entry.asset, await this.read(entry))),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  /** Resolves when nothing is loading. */
  async settle(): Promise<void> {
    while (this.loads.size > 0) await Promise.all(this.loads);
  }

  /** Throws the first failure that nobody has handled. */
  throwFailure(): void {
    while (this.failures.length > 0) {
      const { awaited, failure } = this.failures.shift()!;
      if (!awaited && failure) throw failure;
    }
  }

  private locate(path: string): string {
    const folder = this.findFolder();
    return findFile(path, [folder, join(folder, "assets")]);
  }

  private entryFor(kind: string, key: string, path: string, source: Entry["source"]): Entry {
    return this.entries.getOrInsertComputed(`${kind} ${key}`, () => {
      const asset: Asset<unknown> = new Asset(this.byId.length, key, path, kind, () => this.release(entry, undefined));
      const entry: Entry = { asset, source, files: new Set(), owners: new Set() };
      this.byId.push(asset);
      return entry;
    });
  }

  private start(entry: Entry): void {
    const { asset } = entry;
    if (this.loads.size === 0) this.startedSinceIdle = 0;
    this.startedSinceIdle++;
    asset.state = "loading";
    asset.failure = undefined;
    const current = (): boolean => asset.state === "loading" && asset.loading === loading;
    const loading: Promise<void> = this.read(entry)
      .then(
        (content) => {
          if (current()) this.fill(asset, content);
        },
        (failure: AssetError) => {
          if (!current()) return;
          Object.assign(asset, { state: "failed", failure });
          this.failures.push(asset);
        },
      )
      .finally(() => this.loads.delete(loading));
    asset.loading = loading;
    this.loads.add(loading);
  }

  private fill(asset: Asset<unknown>, content: unknown): void {
    Object.assign(asset, { content, state: "loaded", failure: undefined, version: asset.version + 1 });
    this.revision++;
  }

  private release(entry: Entry, owner: Entry | undefined): void {
    entry.owners.delete(owner);
    if (entry.owners.size > 0 || entry.asset.state === "released") return;
    Object.assign(entry.asset, { content: undefined, state: "released", failure: undefined });
    this.revision++;
    for (const other of this.entries.values()) if (other.owners.has(entry)) this.release(other, entry);
  }

  private async read(entry: Entry): Promise<unknown> {
    const { type, options } = entry.source!;
    const path = this.locate(entry.asset.path);
    try {
      return await type.load(await this.open(entry, path), options);
    } catch (cause) {
      const problem = cause instanceof Error ? cause.message : String(cause);
      throw new AssetError(`The ${type.name} ${path} cannot be loaded: ${problem}`, { cause });
    }
  }

  private async open(entry: Entry, path: string): Promise<AssetFile> {
    entry.files.add(path);
    const bytes = await Bun.file(path).bytes();
    const beside = (name: string): string => findFile(name, [dirname(path)]);
    return {
      path,
      bytes,
      text: () => decodeText(bytes),
      sibling: async (name) => this.open(entry, beside(name)),
      load: async (type, name, options) => {
        const found = beside(name);
        const asset = this.request(
          type,
          isAbsolute(entry.asset.path) ? found : relative(this.findFolder(), found),
          options,
          entry,
        );
        await asset.ready;
        return asset;
      },
    };
  }
}
