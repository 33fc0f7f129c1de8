import { AssetError } from "./error.ts";

/** The file that a loader is given, and the way to those that it names. */
export interface AssetFile {
  /** Its absolute path. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** The bytes as UTF-8 or UTF-16 text, with no byte-order mark and `\n` for every line ending. */
  text(): string;
  /** Reads a file named relative to this one. */
  sibling(path: string): Promise<AssetFile>;
  /** Loads an asset named relative to this file, which is released with this one unless something else asked for it. */
  load<T, Options>(type: AssetType<T, Options>, path: string, options?: Options): Promise<Asset<T>>;
}

/** A kind of asset, and how to read one. */
export interface AssetType<T, Options = undefined> {
  /** Identifies the kind in saves and messages. */
  readonly name: string;
  /** Throws an error that says what is wrong; the file's name is put in front. `options` must be plain data. */
  load(file: AssetFile, options: Options | undefined): T | Promise<T>;
}

/** A handle that can be used at once. What depends on it is drawn or played when it has loaded. */
export class Asset<T> {
  /** @internal Rises with each new value. */
  version = 0;
  /** @internal */
  content: T | undefined;
  /** @internal */
  state: "loading" | "loaded" | "failed" | "released" = "released";
  /** @internal */
  loading: Promise<void> = Promise.resolve();
  /** @internal Someone awaits `ready`, so a failure is theirs to handle. */
  awaited = false;
  /** @internal */
  failure: AssetError | undefined;

  /** @internal */
  constructor(
    /** @internal Its number in this run. */
    readonly id: number,
    /** @internal Its name in saves and hashes. */
    readonly key: string,
    /** The path that it was asked for by. */
    readonly path: string,
    /** @internal */
    readonly kind: string,
    private readonly releaseFrom: (asset: Asset<unknown>) => void,
  ) {}

  get loaded(): boolean {
    return this.content !== undefined;
  }

  /** The content. Throws until it has loaded. */
  get value(): T {
    if (this.content !== undefined) return this.content;
    if (this.failure) throw this.failure;
    const why =
      this.state === "released" ? "was released. Ask for it again" : "has not loaded yet. Check .loaded first";
    throw new AssetError(`"${this.path}" ${why}.`);
  }

  /** Resolves with the content. Using it makes a failure a rejection, where it would otherwise end the game. */
  get ready(): Promise<T> {
    this.awaited = true;
    return this.loading.then(() => this.value);
  }

  /** Frees its memory. Sprites that still have it draw nothing; asking for the same path loads it again. */
  release(): void {
    this.releaseFrom(this);
  }
}
