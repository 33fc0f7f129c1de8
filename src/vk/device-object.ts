import type { Device, FrameHooks } from "./device.ts";

/** Something native that a device owns. Disposing it waits for the frames that may still use it. */
export abstract class DeviceObject<Handle extends bigint = bigint> implements Disposable {
  /** @internal The handle, also between `dispose` and destruction. */
  readonly raw: Handle;
  private isDisposed = false;

  protected constructor(
    readonly device: Device,
    /** Shown in errors, validation messages and RenderDoc. */
    readonly name: string,
    objectType: number,
    handle: Handle,
  ) {
    this.raw = handle;
    device.objects.add(this);
    device.nameObject(objectType, handle, name);
  }

  get disposed(): boolean {
    return this.isDisposed;
  }

  /** The Vulkan handle. Throws once disposed. */
  get handle(): Handle {
    this.assertAlive();
    return this.raw;
  }

  /** @internal */
  assertAlive(): void {
    if (this.isDisposed)
      throw new Error(`"${this.name}" was used after it was disposed. Make a new one, or dispose it later.`);
  }

  /** Frees it, after any frame in flight has finished with it. Calling this again does nothing. */
  dispose(): void {
    this.release(this.device.frames);
  }

  /** @internal With no `frames` to wait for, it is destroyed at once. */
  release(frames: FrameHooks | undefined): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.device.objects.delete(this);
    if (frames) frames.destroyLater(this);
    else this.destroy();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  abstract destroy(): void;
}

/** A handle as a number, which bun:ffi passes faster than a bigint, or 0 where it has too many bits. */
export function narrowHandle(handle: bigint): number {
  return handle <= Number.MAX_SAFE_INTEGER ? Number(handle) : 0;
}

/** A plain handle with nothing to it but its end. */
export class OwnedHandle<Handle extends bigint> extends DeviceObject<Handle> {
  constructor(
    device: Device,
    name: string,
    objectType: number,
    handle: Handle,
    private readonly destroyHandle: (device: Device["handle"], handle: Handle, allocator: null) => void,
  ) {
    super(device, name, objectType, handle);
  }

  destroy(): void {
    this.destroyHandle(this.device.handle, this.raw, null);
  }
}
