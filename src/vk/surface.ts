import type { VkSurfaceKHR } from "./generated/types.ts";
import type { Instance } from "./instance.ts";

/** What a window has to offer to be drawn into. Framewheel's `Window` is one; any windowing library can be. */
export interface SurfaceSource {
  /** The instance extensions that `createSurface` needs. */
  readonly instanceExtensions: readonly string[];
  /** Returns a new `VkSurfaceKHR` for a `VkInstance`. Called again when a surface is lost. */
  createSurface(instance: number): bigint;
  /** The size in pixels. Read every frame. */
  readonly pixelWidth: number;
  readonly pixelHeight: number;
  /** False while the window is minimized or hidden. */
  readonly visible: boolean;
}

/** The surface of a source, made again on demand after it was lost. */
export class Surface {
  private current: VkSurfaceKHR | undefined;

  constructor(
    private readonly instance: Instance,
    readonly source: SurfaceSource,
  ) {}

  get handle(): VkSurfaceKHR {
    this.current ??= this.source.createSurface(this.instance.handle) as VkSurfaceKHR;
    return this.current;
  }

  /** Its swapchains must be gone. */
  destroy(): void {
    if (this.current) this.instance.vk.vkDestroySurfaceKHR(this.instance.handle, this.current, null);
    this.current = undefined;
  }
}
