/** `readStruct` for the calls of every frame: it prepares each struct's reader once, and makes no views of memory. */
import { type Pointer, read } from "bun:ffi";
import type { VkStructs } from "../../../src/vk/index.ts";
import { layoutOf, type StructName, sizeOf } from "../../../src/vk/native.ts";

type Reader = (address: Pointer, offset: number) => unknown;

const readers = new Map<string, Reader>(
  Object.entries({
    u32: read.u32,
    bool: read.u32,
    i32: read.i32,
    f32: read.f32,
    u64: read.u64,
    ptr: read.ptr,
    size: read.intptr,
  }),
);

function arrayReader(kind: string): (address: Pointer, offset: number, count: number) => unknown[] {
  const [element, stride] = [readerOf(kind), sizeOf(kind)];
  return (address, offset, count) => {
    const items: unknown[] = [];
    for (let i = 0; address && i < count; i++) items.push(element(address, offset + i * stride));
    return items;
  };
}

function structReader(name: string): Reader {
  const { fields } = layoutOf(name);
  const names = [...fields.keys()];
  const members = [...fields.values()].map(({ kind, offset, pointer, count, length }): Reader => {
    const [one, many] = [readerOf(kind), arrayReader(kind)];
    const countAt = count ? fields.get(count)!.offset : -1;
    if (length) return (address, at) => many(address, at + offset, length);
    if (!pointer) return (address, at) => one(address, at + offset);
    if (!count) return (address, at) => many(read.ptr(address, at + offset) as Pointer, 0, 1)[0];
    return (address, at) => many(read.ptr(address, at + offset) as Pointer, 0, read.u32(address, at + countAt));
  });
  const blank = Object.fromEntries(names.map((field) => [field, undefined as unknown]));
  return (address, at) => {
    const struct = { ...blank };
    for (let i = 0; i < names.length; i++) struct[names[i]!] = members[i]!(address, at);
    return struct;
  };
}

function readerOf(kind: string): Reader {
  return readers.getOrInsertComputed(kind, structReader);
}

/** For structs without strings. */
export function decode<N extends StructName>(name: N, address: number, index = 0): VkStructs[N] {
  return readerOf(name)(address as Pointer, index && index * sizeOf(name)) as VkStructs[N];
}
