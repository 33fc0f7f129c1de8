/** Loads Vulkan and links its functions on first use. */
import { CFunction, dlopen, type FFITypeOrString, type Pointer } from "bun:ffi";
import { ExpectedError } from "./checks.ts";
import { VulkanError } from "./errors.ts";
import { SIGNATURES } from "./generated/signatures.ts";

export type NativeFunction = (...parameters: unknown[]) => unknown;

/** Where Vulkan's functions come from. Tests put a simulated driver here. */
export interface Driver {
  /** `instance` is 0 for the functions that need none. */
  instanceFunction(instance: number, name: string): NativeFunction | undefined;
  /** A `narrow` function is given its 64-bit handles as numbers, which bun:ffi passes faster than bigints. */
  deviceFunction(instance: number, device: number, name: string, narrow?: boolean): NativeFunction | undefined;
}

const LOADER_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  win32: ["vulkan-1.dll"],
  darwin: ["libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib"],
};

export const DRIVER_REMEDY =
  "Install your GPU's Vulkan driver, or lavapipe, which needs no GPU " +
  "(Debian and Ubuntu: sudo apt install libvulkan1 mesa-vulkan-drivers).";

function link(name: string, address: unknown, narrow = false): NativeFunction | undefined {
  if (!address) return undefined;
  const [returns, ...args] = SIGNATURES[name]!.replace("result", "i32")
    .replaceAll("u64", narrow ? "ptr" : "u64")
    .split(" ") as FFITypeOrString[];
  return CFunction({ ptr: address as Pointer, args, returns: returns! }) as unknown as NativeFunction;
}

type Lookup = (instance: number, name: string) => unknown;

function openLoader(): Lookup {
  const override = process.env.FRAMEWHEEL_VULKAN;
  const failures: string[] = [];
  for (const path of override ? [override] : (LOADER_NAMES[process.platform] ?? ["libvulkan.so.1"])) {
    try {
      const { symbols } = dlopen(path, { vkGetInstanceProcAddr: { args: ["ptr", "ptr"], returns: "ptr" } });
      return (instance, name) => symbols.vkGetInstanceProcAddr(instance as Pointer, Buffer.from(`${name}\0`));
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  throw new ExpectedError(`The Vulkan loader could not be loaded: ${failures.join("; ")}\n${DRIVER_REMEDY}`);
}

let loader: Lookup | undefined;
let loadedDriver: Driver | undefined;

function instanceAddress(instance: number, name: string): unknown {
  loader ??= openLoader();
  return loader(instance, name);
}

/** The address of a function that needs no instance. */
export function loaderFunction(name: string): number {
  return instanceAddress(0, name) as number;
}

export function systemDriver(): Driver {
  if (loadedDriver) return loadedDriver;
  loader ??= openLoader();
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
