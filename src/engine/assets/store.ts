/** One run's assets: which there are, and their loading. */
import { isUtf8 } from "node:buffer";
import { dirname, isAbsolute, join, posix, relative } from "node:path";
import { decodeText } from "../../vk/text.ts";
import { Asset, type AssetFile, type AssetType } from "./asset.ts";
import { AssetError } from "./error.ts";
import { findFile, isUrl } from "./find.ts";

interface Entry {
  readonly asset: Asset<unknown>;
  /** Undefined for an asset that was made in code. */
  readonly source: { type: AssetType<unknown, unknown>; options: unknown } | undefined;
  /** The files that its last load read. */
  files: Set<string>;
  /** Who wants it: other assets, or `undefined` for the game. */
  readonly owners: Set<Entry | undefined>;
  /** The assets that it has asked for. */
  readonly parts: Set<Entry>;
  /** Its newest load. Any other has been overtaken, and its result is dropped. */
  reading: Reading | undefined;
}

/** One attempt to load an asset, and what it has used so far. */
interface Reading {
  readonly entry: Entry;
  readonly files: Set<string>;
  readonly parts: Set<Entry>;
}

/** Another code page would silently garble names. */
function textOf(bytes: Uint8Array): string {
  const utf16 = bytes.includes(0) || (bytes[0]! >= 0xfe && bytes[1]! >= 0xfe);
  if (utf16 || isUtf8(bytes)) return decodeText(bytes);
  throw new Error("it is not UTF-8 or UTF-16 text, or is cut short. Save it as UTF-8.");
}

function isOwnedBy(entry: Entry, ancestor: Asset<unknown>): boolean {
  return entry.asset === ancestor || [...entry.owners].some((owner) => owner && isOwnedBy(owner, ancestor));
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
  private done = 0;
  private readonly failures: Asset<unknown>[] = [];

  constructor(private readonly findFolder: () => string) {}

  get pending(): number {
    return this.loads.size;
  }

  get progress(): number {
    return this.loads.size === 0 ? 1 : this.done;
  }

  /** Every file that some asset was read from. */
  get files(): string[] {
    return [...new Set([...this.entries.values()].flatMap(({ files }) => [...files]))];
  }

  request<T, Options>(type: AssetType<T, Options>, path: string, options: Options | undefined): Asset<T> {
    return this.own(this.entryOf(type, path, options), undefined) as Asset<T>;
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

  /** Whether `provide` has been given this name. */
  isProvided(kind: string, name: string): boolean {
    const entry = this.entries.get(`${kind} ${name}`);
    return entry !== undefined && !entry.source;
  }

  /** Adds content that has no file, or replaces that of the same name. */
  provide<T>(kind: string, name: string, content: T): Asset<T> {
    const entry = this.entryFor(kind, name, name, undefined);
    entry.reading = undefined;
    this.fill(entry.asset, content);
    return entry.asset as Asset<T>;
  }

  /** Reads again whatever came from this file. On a failure the last good content stays, and this rejects. */
  async reload(file: string): Promise<void> {
    const stale = [...this.entries.values()].filter(
      ({ asset, files }) => files.has(file) && asset.state !== "released",
    );
    const results = await Promise.allSettled(stale.map((entry) => this.refresh(entry)));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  /** Tries again to load an asset that has failed. Rejects if it still does. */
  retry(asset: Asset<unknown>): Promise<void> {
    return this.refresh(this.entries.get(`${asset.kind} ${asset.key}`)!);
  }

  /** Resolves when nothing is loading. */
  async settle(): Promise<void> {
    while (this.loads.size > 0) await Promise.all(this.loads);
  }

  /** Throws the first failure that nobody has handled. */
  throwFailure(): void {
    while (this.failures.length > 0) {
      // By the order of asking, which does not depend on the disk.
      this.failures.sort((a, b) => a.id - b.id);
      const { awaited, failure } = this.failures.shift()!;
      if (!awaited && failure) throw failure;
    }
  }

  private entryOf<T, Options>(type: AssetType<T, Options>, path: string, options: Options | undefined): Entry {
    let entry = options === undefined ? this.plain.get(type)?.get(path) : undefined;
    if (!entry) {
      if (typeof path !== "string" || path === "")
        throw new TypeError(`Give the path of the ${type.name} file, not ${JSON.stringify(path)}.`);
      const tidy = isUrl(path) ? path : posix.normalize(path.replaceAll("\\", "/")).normalize();
      entry = this.entryFor(type.name, keyOf(tidy, options), tidy, { type, options: structuredClone(options) });
      if (options === undefined) this.plain.getOrInsert(type, new Map()).set(path, entry);
    }
    return entry;
  }

  private own(entry: Entry, owner: Entry | undefined): Asset<unknown> {
    const { asset, owners, source } = entry;
    owners.add(owner);
    // An asset that is loaded anew gives its parts another chance.
    if (source && (asset.state === "released" || (owner && asset.state === "failed"))) this.start(entry);
    return asset;
  }

  private locate(path: string): string {
    const folder = this.findFolder();
    return findFile(path, [folder, join(folder, "assets")]);
  }

  private entryFor(kind: string, key: string, path: string, source: Entry["source"]): Entry {
    return this.entries.getOrInsertComputed(`${kind} ${key}`, () => {
      const asset: Asset<unknown> = new Asset(this.byId.length, key, path, kind, () => this.release(entry, undefined));
      const entry: Entry = { asset, source, files: new Set(), owners: new Set(), parts: new Set(), reading: undefined };
      this.byId.push(asset);
      return entry;
    });
  }

  private start(entry: Entry): void {
    const { asset } = entry;
    if (this.loads.size === 0) this.done = 0;
    Object.assign(asset, { state: "loading", failure: undefined, awaited: false });
    const loading: Promise<void> = this.read(entry)
      .catch((failure: AssetError) => {
        // A missing file fails at once, and the game may have released it before this runs.
        if (asset.state !== "loading" || asset.loading !== loading) return;
        Object.assign(asset, { state: "failed", failure });
        this.failures.push(asset);
      })
      .finally(() => {
        // Each load takes its share of what is left, so that the bar never goes back when a map asks for its images.
        this.done += (1 - this.done) / this.loads.size;
        this.loads.delete(loading);
      });
    asset.loading = loading;
    this.loads.add(loading);
  }

  private async refresh(entry: Entry): Promise<void> {
    if (entry.asset.state === "loading") await entry.asset.loading;
    if (entry.asset.state === "released") return;
    await this.read(entry);
    for (const owner of [...entry.owners]) if (owner?.asset.state === "failed") await this.refresh(owner);
  }

  private fill(asset: Asset<unknown>, content: unknown): void {
    Object.assign(asset, { content, state: "loaded", failure: undefined, version: asset.version + 1 });
    this.revision++;
  }

  private release(entry: Entry, owner: Entry | undefined): void {
    entry.owners.delete(owner);
    if (entry.owners.size > 0 || entry.asset.state === "released") return;
    Object.assign(entry.asset, { content: undefined, state: "released", failure: undefined });
    entry.reading = undefined;
    entry.files.clear();
    this.revision++;
    this.releaseParts(entry, new Set());
  }

  private releaseParts(owner: Entry, kept: ReadonlySet<Entry>): void {
    for (const part of owner.parts) {
      if (kept.has(part)) continue;
      owner.parts.delete(part);
      this.release(part, owner);
    }
  }

  /** Loads and fills an asset, unless it is released or loaded again meanwhile. */
  private async read(entry: Entry): Promise<void> {
    const { type, options } = entry.source!;
    const reading: Reading = { entry, files: new Set(), parts: new Set() };
    entry.reading = reading;
    let path: string | undefined;
    try {
      path = this.locate(entry.asset.path);
      const content = await type.load(await this.open(reading, path), options);
      if (entry.reading !== reading) return;
      if (content === undefined) throw new Error("its loader returned nothing. Return the content from load().");
      entry.files = reading.files;
      this.fill(entry.asset, content);
      this.releaseParts(entry, reading.parts);
    } catch (cause) {
      if (entry.reading !== reading) return;
      if (path === undefined) throw cause;
      const problem = cause instanceof Error ? cause.message : String(cause);
      throw new AssetError(`The ${type.name} ${path} cannot be loaded: ${problem}`, { cause });
    }
  }

  private async open(reading: Reading, path: string): Promise<AssetFile> {
    const { entry } = reading;
    reading.files.add(path);
    // At once, so that a file is watched even if this load fails.
    if (entry.reading === reading) entry.files.add(path);
    const bytes = await Bun.file(path).bytes();
    const beside = (name: string): string => findFile(name, [dirname(path)]);
    return {
      path,
      bytes,
      text: () => textOf(bytes),
      sibling: async (name) => this.open(reading, beside(name)),
      load: async <T, Options>(type: AssetType<T, Options>, name: string, options?: Options) => {
        const found = beside(name);
        const part = this.entryOf(
          type,
          isAbsolute(entry.asset.path) ? found : relative(this.findFolder(), found),
          options,
        );
        await this.loadPart(reading, part);
        return part.asset as Asset<T>;
      },
    };
  }

  private async loadPart(reading: Reading, part: Entry): Promise<void> {
    const { entry } = reading;
    if (entry.reading !== reading) throw new Error("it is no longer wanted.");
    if (isOwnedBy(entry, part.asset)) throw new Error(`it and "${part.asset.path}" need each other. Break the circle.`);
    reading.parts.add(part);
    entry.parts.add(part);
    await this.own(part, entry).ready;
  }
}
