import { CString, type Pointer, read } from "bun:ffi";
import { OFFSET, SDL } from "./abi.ts";
import { SdlError } from "./error.ts";
import { cString, type Sdl, sdlFailure } from "./library.ts";
import type { InputListener } from "./listener.ts";
import { type Mailbox, Video } from "./video.ts";

/** How a window opens. */
export interface WindowOptions {
  /** Default: "Framewheel". */
  readonly title?: string;
  /** Width and height at a display scale of 100%. Default: 1280 by 720. */
  readonly size?: readonly [width: number, height: number];
  /** Default: true. */
  readonly resizable?: boolean;
  /** Whether to use every pixel of a dense display, rather than let the system enlarge the picture. Default: true. */
  readonly hiDpi?: boolean;
  /** Whether to cover the display, at the desktop's resolution. Default: false. */
  readonly fullscreen?: boolean;
}

const MAX_SIDE = 16384;
const USUAL_REFRESH_RATE = 60;
const POINTER_SIZE = 8;
const VULKAN_REMEDY = "Check that a Vulkan driver for this display is installed, or pass --headless.";

/** A window that Vulkan can present to. What it reports is as of the last `pump`. */
export class Window implements Disposable {
  /** The Vulkan instance extensions that `createSurface` needs. */
  readonly instanceExtensions: readonly string[];

  readonly #video: Video;
  readonly #sdl: Sdl;
  readonly #mailbox: Mailbox;
  readonly #pixelWidth = new Int32Array(1);
  readonly #pixelHeight = new Int32Array(1);
  #handle: Pointer | null;
  #title: string;
  #flags = 0;
  #scale = 1;
  #refreshRate = USUAL_REFRESH_RATE;
  #relativeMouse = false;
  #cursorVisible = true;
  #textInput = false;

  /** Opens the window. Throws an `SdlError` where there is no SDL3, no display or no Vulkan. */
  constructor(options: WindowOptions = {}) {
    const { title = "Framewheel", size = [1280, 720], resizable = true, hiDpi = true, fullscreen = false } = options;
    checkSize(size[0], size[1]);
    this.#title = title;
    this.#video = Video.start();
    const sdl = this.#video.sdl;
    this.#sdl = sdl;

    const flags =
      SDL.WINDOW_VULKAN |
      (resizable ? SDL.WINDOW_RESIZABLE : 0) |
      (hiDpi ? SDL.WINDOW_HIGH_PIXEL_DENSITY : 0) |
      (fullscreen ? SDL.WINDOW_FULLSCREEN : 0);
    // X11 and Windows size windows in pixels and leave scaling to us. Elsewhere this is 1.
    const zoom = sdl.SDL_GetDisplayContentScale(sdl.SDL_GetPrimaryDisplay()) || 1;
    const handle = sdl.SDL_CreateWindow(cString(title), Math.round(size[0] * zoom), Math.round(size[1] * zoom), flags);
    this.#handle = handle as Pointer | null;
    if (!handle) {
      const error = sdlFailure(sdl, "The window could not be opened", VULKAN_REMEDY);
      this.#video.stopIfUnused();
      throw error;
    }

    const id = sdl.SDL_GetWindowID(handle);
    this.#mailbox = { id, listener: undefined, pixelDensity: 1, closeRequested: false, stale: true };
    this.#video.add(this.#mailbox);
    this.instanceExtensions = readInstanceExtensions(sdl);
    this.#readFacts();
  }

  /** The width of the picture, in the display's pixels. */
  get pixelWidth(): number {
    return this.#pixelWidth[0]!;
  }

  /** The height of the picture, in the display's pixels. */
  get pixelHeight(): number {
    return this.#pixelHeight[0]!;
  }

  /** Pixels per unit of `size`: 2 on a display set to 200%. */
  get scale(): number {
    return this.#scale;
  }

  /** False while the window is minimized or hidden, and once it is disposed. */
  get visible(): boolean {
    return (this.#flags & (SDL.WINDOW_HIDDEN | SDL.WINDOW_MINIMIZED)) === 0;
  }

  /** The refresh rate, in hertz, of the display that the window is on; 60 where the display does not say. */
  get refreshRate(): number {
    return this.#refreshRate;
  }

  /** True once the user has asked to close the window. Set it to false to decline. */
  get closeRequested(): boolean {
    return this.#mailbox.closeRequested;
  }

  set closeRequested(requested: boolean) {
    this.#mailbox.closeRequested = requested;
  }

  /** The text in the title bar. */
  get title(): string {
    return this.#title;
  }

  set title(title: string) {
    if (title !== this.#title) this.#sdl.SDL_SetWindowTitle(this.#open(), cString(title));
    this.#title = title;
  }

  /** Whether the window covers its display. Setting it is a request, which the system grants in a later `pump`. */
  get fullscreen(): boolean {
    return (this.#flags & SDL.WINDOW_FULLSCREEN) !== 0;
  }

  set fullscreen(fullscreen: boolean) {
    this.#sdl.SDL_SetWindowFullscreen(this.#open(), fullscreen);
  }

  /** @internal Whether the pointer is hidden and held in the window, so that its movement has no bounds. */
  get relativeMouse(): boolean {
    return this.#relativeMouse;
  }

  /** @internal */
  set relativeMouse(relative: boolean) {
    if (relative === this.#relativeMouse) return;
    if (!this.#sdl.SDL_SetWindowRelativeMouseMode(this.#open(), relative)) {
      console.warn(`The mouse could not be captured (SDL says: ${this.#sdl.SDL_GetError()}).`);
    }
    this.#relativeMouse = relative;
  }

  /** @internal Whether the system draws its pointer. SDL has one setting for all the windows of a process. */
  get cursorVisible(): boolean {
    return this.#cursorVisible;
  }

  /** @internal */
  set cursorVisible(visible: boolean) {
    if (visible === this.#cursorVisible) return;
    this.#open();
    if (visible) this.#sdl.SDL_ShowCursor();
    else this.#sdl.SDL_HideCursor();
    this.#cursorVisible = visible;
  }

  /** @internal Whether typing gives text. It is off at first, as an input method may swallow keys while it is on. */
  get textInput(): boolean {
    return this.#textInput;
  }

  /** @internal */
  set textInput(enabled: boolean) {
    if (enabled === this.#textInput) return;
    if (enabled) this.#sdl.SDL_StartTextInput(this.#open());
    else this.#sdl.SDL_StopTextInput(this.#open());
    this.#textInput = enabled;
  }

  /** Asks for a new size, in the units of the `size` option. The system answers in a later `pump`. */
  resize(width: number, height: number): void {
    checkSize(width, height);
    const zoom = this.#scale / this.#mailbox.pixelDensity;
    this.#sdl.SDL_SetWindowSize(this.#open(), Math.round(width * zoom), Math.round(height * zoom));
  }

  /** @internal Sets who hears this window's input. Any window's `pump` may call it, so it should only take notes. */
  listen(listener: InputListener | undefined): void {
    this.#open();
    this.#video.listen(this.#mailbox, listener);
  }

  /** @internal Runs a gamepad's heavy and light motors, each from 0 to 1. */
  rumble(slot: number, strong: number, weak: number, seconds: number): void {
    this.#video.gamepads.rumble(slot, strong, weak, seconds);
  }

  /** Handles the events that have come, without waiting. Call it every frame, also while not `visible`. */
  pump(): void {
    this.#open();
    this.#video.pump();
    if (this.#mailbox.stale) this.#readFacts();
  }

  /** Makes a `VkSurfaceKHR` on a `VkInstance`. The caller destroys it, before making another or closing the window. */
  createSurface(instance: number): bigint {
    const surface = new BigUint64Array(1);
    if (!this.#sdl.SDL_Vulkan_CreateSurface(this.#open(), instance as Pointer, null, surface)) {
      throw sdlFailure(this.#sdl, "Vulkan cannot draw to the window", VULKAN_REMEDY);
    }
    return surface[0]!;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Closes the window. */
  dispose(): void {
    if (!this.#handle) return;
    this.cursorVisible = true;
    this.#sdl.SDL_DestroyWindow(this.#handle);
    this.#handle = null;
    this.#flags = SDL.WINDOW_HIDDEN;
    this.#video.remove(this.#mailbox);
  }

  #open(): Pointer {
    if (!this.#handle) throw new Error(`The window "${this.#title}" was used after it was disposed.`);
    return this.#handle;
  }

  #readFacts(): void {
    const sdl = this.#sdl;
    const handle = this.#open();
    this.#mailbox.stale = false;
    this.#mailbox.pixelDensity = sdl.SDL_GetWindowPixelDensity(handle) || 1;
    this.#scale = sdl.SDL_GetWindowDisplayScale(handle) || 1;
    this.#flags = Number(sdl.SDL_GetWindowFlags(handle));
    sdl.SDL_GetWindowSizeInPixels(handle, this.#pixelWidth, this.#pixelHeight);
    const mode = sdl.SDL_GetCurrentDisplayMode(sdl.SDL_GetDisplayForWindow(handle)) as Pointer | null;
    this.#refreshRate = (mode && read.f32(mode, OFFSET.SDL_DisplayMode.refresh_rate)) || USUAL_REFRESH_RATE;
  }
}

function checkSize(width: number, height: number): void {
  if ([width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE)) return;
  throw new SdlError(`A window cannot be ${width}x${height}. Give each side as a whole number from 1 to ${MAX_SIDE}.`);
}

function readInstanceExtensions(sdl: Sdl): string[] {
  const count = new Uint32Array(1);
  const names = sdl.SDL_Vulkan_GetInstanceExtensions(count) as Pointer;
  return Array.from({ length: count[0]! }, (_, index) =>
    String(new CString(read.ptr(names, index * POINTER_SIZE) as Pointer)),
  );
}
