/** Links Vulkan's functions on first use. */
import { CFunction, type FFITypeOrString, type Pointer } from "bun:ffi";
import { ExpectedError } from "./checks.ts";
import { VulkanError } from "./errors.ts";
import { SIGNATURES } from "./generated/signatures.ts";
import { systemLoader } from "./loader.ts";

export type NativeFunction = (...parameters: unknown[]) => unknown;

/** Where Vulkan's functions come from. Tests put a simulated driver here. */
export interface Driver {
  /** `instance` is 0 for the functions that need none. */
  instanceFunction(instance: number, name: string): NativeFunction | undefined;
  /** A `narrow` function is given its 64-bit handles as numbers, which bun:ffi passes faster than bigints. */
  deviceFunction(instance: number, device: number, name: string, narrow?: boolean): NativeFunction | undefined;
}

function link(name: string, address: unknown, narrow = false): NativeFunction | undefined {
  if (!address) return undefined;
  const [returns, ...args] = SIGNATURES[name]!.replace("result", "i32")
    .replaceAll("u64", narrow ? "ptr" : "u64")
    .split(" ") as FFITypeOrString[];
  return CFunction({ ptr: address as Pointer, args, returns: returns! }) as unknown as NativeFunction;
}

let loadedDriver: Driver | undefined;

export function systemDriver(): Driver {
  if (loadedDriver) return loadedDriver;
  const instanceAddress = systemLoader();
  const lookups = new Map<unknown, NativeFunction>();
  loadedDriver = {
    instanceFunction: (instance, name) => link(name, instanceAddress(instance, name)),
    deviceFunction(instance, device, name, narrow) {
      const address = instanceAddress(instance, "vkGetDeviceProcAddr");
      const lookup = lookups.getOrInsertComputed(address, () => link("vkGetDeviceProcAddr", address)!);
      return link(name, lookup(device, Buffer.from(`${name}\0`)), narrow);
    },
  };
  return loadedDriver;
}

/** No function that returns a VkResult has more than eight parameters; naming them spares a rest array per call. */
function checked(name: string, call: NativeFunction): NativeFunction {
  return (a, b, c, d, e, f, g, h) => {
    const result = call(a, b, c, d, e, f, g, h) as number;
    if (result < 0) throw new VulkanError(name, result);
    return result;
  };
}

/** A table whose functions are linked when first read, and throw a `VulkanError` for every error result. */
export function functionTable<Table>(find: (name: string) => NativeFunction | undefined): Table {
  const unlinked = new Proxy(Object.prototype, {
    get(target, name, table) {
      if (typeof name !== "string" || !Object.hasOwn(SIGNATURES, name)) return Reflect.get(target, name, table);
      const native = find(name);
      if (!native) throw new ExpectedError(`The driver has no ${name}: its version or extension is not enabled.`);
      const value = SIGNATURES[name]!.startsWith("result") ? checked(name, native) : native;
      Object.defineProperty(table, name, { value, configurable: true, writable: true, enumerable: true });
      return value;
    },
  });
  return Object.create(unlinked) as Table;
}

/** Turns every later call through a table into a JavaScript error, where the native one would crash. */
export function closeTable(table: object, message: string): void {
  for (const name of Object.keys(table)) Reflect.deleteProperty(table, name);
  const refuse = (): never => {
    throw new Error(message);
  };
  Object.setPrototypeOf(
    table,
    new Proxy({}, { get: (_, name) => (Object.hasOwn(SIGNATURES, name) ? refuse : undefined) }),
  );
}
