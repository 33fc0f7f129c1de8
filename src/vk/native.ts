/** The one module that owns native memory: it turns objects into C structs and back. */
import { CString, type Pointer, ptr, toArrayBuffer } from "bun:ffi";
import { LAYOUTS } from "./generated/layouts.ts";
import type { VkStructs } from "./generated/types.ts";

export type StructName = keyof VkStructs;

/**
 * A struct as it is written: every member optional and zero by default. `sType` and the counts of arrays are filled
 * in. A pointer member takes the value to point at; `pNext` and arrays also take an address.
 */
export type StructInit<T> = T extends number | bigint | string | boolean | undefined
  ? T
  : T extends (infer Element)[]
    ? readonly StructInit<Element>[] | number
    : { readonly [K in keyof T]?: StructInit<T[K]> | undefined };

interface Field {
  name: string;
  offset: number;
  kind: string;
  pointer: boolean;
  /** The member that holds a pointed-at array's length. */
  count: string | undefined;
  /** Length of an inline array, else 0. */
  length: number;
}

interface Layout {
  size: number;
  sType: number;
  fields: Map<string, Field>;
}

const SCALAR_SIZES: Record<string, number> = { char: 1, u8: 1, u16: 2, u64: 8, size: 8, ptr: 8, str: 8 };
const CHUNK_BYTES = 16384;
const parsedLayouts = new Map<string, Layout>();

export function layoutOf(name: string): Layout {
  let layout = parsedLayouts.get(name);
  if (layout) return layout;
  const [head, ...members] = LAYOUTS[name]?.split(",") ?? [];
  if (!head) throw new TypeError(`${name} is not a struct of Vulkan 1.3 or of an extension that Framewheel binds.`);
  const [size, sType] = head.split(" ").map(Number);
  layout = { size: size!, sType: sType!, fields: new Map() };
  for (const member of members) {
    const [, field, offset, star, kind, count, length] = /^(\w+) (\d+) (\*?)(\w+)(?::(\w+))?(?:\[(\d+)])?$/.exec(
      member,
    )!;
    const parsed = { offset: Number(offset), kind: kind!, pointer: star === "*", count, length: Number(length ?? 0) };
    layout.fields.set(field!, { name: field!, ...parsed });
  }
  parsedLayouts.set(name, layout);
  return layout;
}

export function sizeOf(kind: string): number {
  return kind in LAYOUTS ? layoutOf(kind).size : (SCALAR_SIZES[kind] ?? 4);
}

export function offsetOf<N extends StructName>(name: N, field: keyof VkStructs[N] & string): number {
  return layoutOf(name).fields.get(field)!.offset;
}

/** A window on memory that someone else owns. It keeps nothing alive. */
export function foreignMemory(address: number, bytes: number): ArrayBuffer {
  return toArrayBuffer(address as Pointer, 0, bytes);
}

/** Part of an arena whose members per-frame code patches in place, with offsets from `offsetOf`. */
export class NativeBlock {
  constructor(
    readonly address: number,
    private readonly view: DataView,
    private readonly start: number,
  ) {}

  setU32(offset: number, value: number): void {
    this.view.setUint32(this.start + offset, value, true);
  }

  setF32(offset: number, value: number): void {
    this.view.setFloat32(this.start + offset, value, true);
  }

  setU64(offset: number, value: bigint): void {
    this.view.setBigUint64(this.start + offset, value, true);
  }

  /** Writes a size or an address without making a bigint. */
  setSize(offset: number, value: number): void {
    this.setU32(offset, value >>> 0);
    this.setU32(offset + 4, Math.floor(value / 2 ** 32));
  }

  /** Copies a 64-bit handle without making a bigint. */
  copyU64(offset: number, source: NativeBlock, sourceOffset: number): void {
    this.setU32(offset, source.u32(sourceOffset));
    this.setU32(offset + 4, source.u32(sourceOffset + 4));
  }

  u32(offset: number): number {
    return this.view.getUint32(this.start + offset, true);
  }
}

/** Native memory for Vulkan's structs. Addresses stay valid while the arena is referenced and until it is reset. */
export class NativeArena {
  private readonly chunks: { address: number; view: DataView }[] = [];
  private chunk = 0;
  private used = 0;

  /** The address of `bytes` zeroed bytes, aligned to 8. */
  allocate(bytes: number): number {
    const size = Math.max(8, (bytes + 7) & ~7);
    while (this.chunk < this.chunks.length && this.used + size > this.chunks[this.chunk]!.view.byteLength) {
      this.chunk++;
      this.used = 0;
    }
    if (this.chunk === this.chunks.length) {
      // Only an ArrayBuffer's address is stable; a small typed array's moves.
      const memory = new ArrayBuffer(Math.max(size, CHUNK_BYTES));
      this.chunks.push({ address: ptr(memory), view: new DataView(memory) });
    }
    const { address, view } = this.chunks[this.chunk]!;
    new Uint8Array(view.buffer, this.used, size).fill(0);
    this.used += size;
    return address + this.used - size;
  }

  /** Writes a struct, and all that it points at, and returns its address. */
  struct<N extends StructName>(name: N, init: StructInit<VkStructs[N]>): number {
    return this.structs(name, [init]);
  }

  /** Writes an array of structs and returns its address. */
  structs<N extends StructName>(name: N, inits: readonly StructInit<VkStructs[N]>[]): number {
    layoutOf(name); // Throws for an unknown name, which would otherwise pass for a scalar kind.
    return this.values(name, inits);
  }

  /** Writes an array of non-dispatchable handles and returns its address. */
  handles(handles: readonly bigint[]): number {
    return this.values("u64", handles);
  }

  /** Writes a NUL-terminated UTF-8 string and returns its address. */
  string(text: string): number {
    return this.bytes(Buffer.from(`${text}\0`));
  }

  /** Copies bytes and returns their address. */
  bytes(data: Uint8Array): number {
    const address = this.allocate(data.length);
    const [view, start] = this.locate(address);
    new Uint8Array(view.buffer).set(data, start);
    return address;
  }

  /** Runs a call that returns a non-dispatchable handle or a 64-bit value through its last parameter. */
  output<Handle extends bigint>(call: (out: number) => unknown): Handle {
    return this.receive("u64", call) as Handle;
  }

  /** Runs a call that fills in a struct. */
  query<N extends StructName>(name: N, call: (out: number) => unknown, pNext = 0): VkStructs[N] {
    const address = this.values(name, [pNext ? { pNext } : {}]);
    call(address);
    return readStruct(name, address);
  }

  /** Runs a count-then-fill enumeration of structs. */
  enumerate<N extends StructName>(name: N, call: (count: number, items: number | null) => unknown): VkStructs[N][] {
    return this.receiveAll(name, call) as VkStructs[N][];
  }

  /** @internal */
  receive(kind: "u32" | "u64" | "ptr" | "size" | "bool", call: (out: number) => unknown): unknown {
    const address = this.allocate(8);
    call(address);
    return readValue(...this.locate(address), kind);
  }

  /** @internal */
  receiveAll(kind: string, call: (count: number, items: number | null) => unknown): unknown[] {
    const incomplete = 5;
    const count = this.block(this.allocate(4));
    for (;;) {
      call(count.address, null);
      if (count.u32(0) === 0) return [];
      const items = this.values(kind, new Array(count.u32(0)).fill(kind in LAYOUTS ? {} : 0));
      if (call(count.address, items) !== incomplete) return readArray(kind, items, count.u32(0));
    }
  }

  /** @internal */
  block(address: number): NativeBlock {
    return new NativeBlock(address, ...this.locate(address));
  }

  /** Makes all of the arena's memory free for reuse. */
  reset(): void {
    this.chunk = 0;
    this.used = 0;
  }

  /** @internal */
  write(view: DataView, at: number, kind: string, value: unknown): void {
    if (kind in LAYOUTS) this.writeStruct(view, at, kind, value as Record<string, unknown>);
    else if (kind === "str") writeScalar(view, at, "ptr", this.string(value as string));
    else writeScalar(view, at, kind, value as number);
  }

  private values(kind: string, values: readonly unknown[]): number {
    const stride = sizeOf(kind);
    const address = this.allocate(stride * values.length);
    const [view, start] = this.locate(address);
    for (let i = 0; i < values.length; i++) this.write(view, start + i * stride, kind, values[i]);
    return address;
  }

  private writeStruct(view: DataView, start: number, name: string, init: Record<string, unknown>): void {
    const { sType, fields } = layoutOf(name);
    if (sType >= 0) view.setInt32(start, sType, true);
    for (const key in init) {
      const value = init[key];
      const field = fields.get(key);
      if (!field) throw new TypeError(`${name} has no member "${key}". It has: ${[...fields.keys()].join(", ")}.`);
      if (value === undefined) continue;
      const at = start + field.offset;
      if (field.length > 0) {
        const items = typeof value === "string" ? Buffer.from(value) : (value as unknown[]);
        const stride = sizeOf(field.kind);
        for (let i = 0; i < Math.min(items.length, field.length); i++)
          this.write(view, at + i * stride, field.kind, items[i]);
      } else if (!field.pointer) {
        this.write(view, at, field.kind, value);
      } else if (!field.count) {
        writeScalar(view, at, "ptr", this.values(field.kind, [value]));
      } else if (!Array.isArray(value)) {
        writeScalar(view, at, "ptr", value as number);
      } else if (value.length > 0) {
        writeScalar(view, at, "ptr", this.values(field.kind, value));
        const count = fields.get(field.count)!;
        writeScalar(view, start + count.offset, count.kind, value.length);
      }
    }
  }

  private locate(address: number): [DataView, number] {
    const chunk = this.chunks.find((it) => address >= it.address && address < it.address + it.view.byteLength)!;
    // As an integer: the difference of two addresses is a double, which DataView takes only on its slow path.
    return [chunk.view, (address - chunk.address) | 0];
  }
}

const idleArenas: ScratchArena[] = [];

class ScratchArena extends NativeArena {
  [Symbol.dispose](): void {
    this.reset();
    idleArenas.push(this);
  }
}

/** A reused arena for the structs of one call: `using arena = scratch()`. */
export function scratch(): NativeArena & Disposable {
  return idleArenas.pop() ?? new ScratchArena();
}

function writeScalar(view: DataView, at: number, kind: string, value: number | bigint | boolean): void {
  const size = SCALAR_SIZES[kind];
  if (size === 8) view.setBigUint64(at, BigInt(value), true);
  else if (size === 2) view.setUint16(at, Number(value), true);
  else if (size === 1) view.setUint8(at, Number(value));
  else if (kind === "f32") view.setFloat32(at, Number(value), true);
  else view.setUint32(at, Number(value), true);
}

function readValue(view: DataView, at: number, kind: string): unknown {
  switch (kind) {
    case "u8":
      return view.getUint8(at);
    case "u16":
      return view.getUint16(at, true);
    case "u32":
      return view.getUint32(at, true);
    case "i32":
      return view.getInt32(at, true);
    case "f32":
      return view.getFloat32(at, true);
    case "bool":
      return view.getUint32(at, true) !== 0;
    case "u64":
      return view.getBigUint64(at, true);
    case "size":
    case "ptr":
      return Number(view.getBigInt64(at, true));
    case "str": {
      const address = readValue(view, at, "ptr") as Pointer;
      return address ? String(new CString(address)) : "";
    }
  }
  const result: Record<string, unknown> = {};
  const { fields } = layoutOf(kind);
  for (const field of fields.values()) result[field.name] = readField(view, at, field, fields);
  return result;
}

function readField(view: DataView, start: number, field: Field, siblings: Map<string, Field>): unknown {
  const at = start + field.offset;
  if (field.kind === "char") {
    const bytes = Buffer.from(view.buffer, view.byteOffset + at, field.length);
    return bytes.toString("utf8", 0, Math.max(0, bytes.indexOf(0)));
  }
  if (field.length > 0) return readElements(view, at, field.kind, field.length);
  if (!field.pointer) return readValue(view, at, field.kind);
  const address = readValue(view, at, "ptr") as number;
  if (!field.count) return readArray(field.kind, address, 1)[0];
  const count = siblings.get(field.count)!;
  return readArray(field.kind, address, readValue(view, start + count.offset, count.kind) as number);
}

function readElements(view: DataView, at: number, kind: string, count: number): unknown[] {
  const stride = sizeOf(kind);
  return Array.from({ length: count }, (_, i) => readValue(view, at + i * stride, kind));
}

function readArray(kind: string, address: number, count: number): unknown[] {
  if (!address || count === 0) return [];
  return readElements(new DataView(foreignMemory(address, sizeOf(kind) * count)), 0, kind, count);
}

/** Reads the struct at an address, with the arrays and strings that it points at. */
export function readStruct<N extends StructName>(name: N, address: number): VkStructs[N] {
  return readArray(name, address, 1)[0] as VkStructs[N];
}
