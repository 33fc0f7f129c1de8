import { CString, type Pointer } from "bun:ffi";
import { OFFSET, SDL, SIZE } from "./abi.ts";
import { Gamepads } from "./gamepads.ts";
import { cString, loadSdl, type Sdl, sdlFailure } from "./library.ts";
import type { InputListener } from "./listener.ts";

/** What the event pump knows of a window, and tells it. */
export interface Mailbox {
  readonly id: number;
  listener: InputListener | undefined;
  /** Pixels per unit of SDL's window coordinates. */
  pixelDensity: number;
  closeRequested: boolean;
  /** Something about the window or its display changed, so its cached facts must be read again. */
  stale: boolean;
}

const NO_DISPLAY = "There is no display to open a window on";
const NO_DISPLAY_REMEDY = "Start this from a desktop (is DISPLAY or WAYLAND_DISPLAY right?), or pass --headless.";

// SDL has one event queue for the process, so all windows share one pump. It lives as long as any of them.
let shared: Video | undefined;

/** SDL's video subsystem and its event queue, which it sorts by window. */
export class Video {
  readonly sdl: Sdl = loadSdl().sdl;
  readonly gamepads = new Gamepads(this.sdl);
  readonly #event = new DataView(new ArrayBuffer(SIZE.SDL_Event));
  readonly #mailboxes: Mailbox[] = [];
  #listeners: InputListener[] = [];
  #hasPumped = false;

  /** The process's instance, started if need be. Follow with `add` or `stopIfUnused`. */
  static start(): Video {
    shared ??= new Video();
    return shared;
  }

  private constructor() {
    const { sdl } = this;
    // The app decides what a signal or a closed window means.
    sdl.SDL_SetHint(cString("SDL_NO_SIGNAL_HANDLERS"), cString("1"));
    sdl.SDL_SetHint(cString("SDL_QUIT_ON_LAST_WINDOW_CLOSE"), cString("0"));
    // Where there can be no compositor, asking for one only makes libwayland print an error.
    const { XDG_RUNTIME_DIR, WAYLAND_DISPLAY, WAYLAND_SOCKET } = process.env;
    if (process.platform === "linux" && !XDG_RUNTIME_DIR && !WAYLAND_DISPLAY && !WAYLAND_SOCKET) {
      sdl.SDL_SetHint(cString("SDL_VIDEO_DRIVER"), cString("x11,kmsdrm"));
    }
    if (!sdl.SDL_InitSubSystem(SDL.INIT_VIDEO)) throw sdlFailure(sdl, NO_DISPLAY, NO_DISPLAY_REMEDY);
  }

  /** Starts to deliver a window's events. */
  add(mailbox: Mailbox): void {
    this.#mailboxes.push(mailbox);
  }

  /** Forgets a window. The last one takes the subsystem with it. */
  remove(mailbox: Mailbox): void {
    this.listen(mailbox, undefined);
    this.#mailboxes.splice(this.#mailboxes.indexOf(mailbox), 1);
    this.stopIfUnused();
  }

  /** Shuts the subsystem down unless a window is open. */
  stopIfUnused(): void {
    if (this.#mailboxes.length > 0) return;
    this.gamepads[Symbol.dispose]();
    this.sdl.SDL_QuitSubSystem(SDL.INIT_VIDEO);
    shared = undefined;
  }

  /** Sets who hears a window's input. Gamepads belong to no window, so every listener hears them. */
  listen(mailbox: Mailbox, listener: InputListener | undefined): void {
    mailbox.listener = listener;
    this.#listeners = this.#mailboxes.flatMap((each) => each.listener ?? []);
    if (listener) this.gamepads.announce(listener);
  }

  /** Delivers every waiting event. Only text and a newly plugged gamepad allocate. */
  pump(): void {
    // The search for gamepads is slow, so it waits until the first frame is out.
    if (this.#hasPumped) this.gamepads.start();
    this.#hasPumped = true;
    while (this.sdl.SDL_PollEvent(this.#event)) {
      const type = this.#u32(OFFSET.SDL_Event.type);
      if (type >= SDL.EVENT_GAMEPAD_AXIS_MOTION) this.#deliverGamepadEvent(type);
      else if (type >= SDL.EVENT_KEY_DOWN) this.#deliverInputEvent(type);
      else if (type >= SDL.EVENT_WINDOW_FIRST) this.#deliverWindowEvent(type);
      else this.#deliverToAll(type);
    }
  }

  #deliverToAll(type: number): void {
    for (let index = 0; index < this.#mailboxes.length; index++) {
      const mailbox = this.#mailboxes[index]!;
      if (type === SDL.EVENT_QUIT) mailbox.closeRequested = true;
      if (type >= SDL.EVENT_DISPLAY_FIRST) mailbox.stale = true;
    }
  }

  #deliverWindowEvent(type: number): void {
    const mailbox = this.#addressee(OFFSET.SDL_WindowEvent);
    if (!mailbox) return;
    mailbox.stale = true;
    if (type === SDL.EVENT_WINDOW_CLOSE_REQUESTED) mailbox.closeRequested = true;
    else if (type === SDL.EVENT_WINDOW_FOCUS_GAINED) mailbox.listener?.onFocus(true);
    else if (type === SDL.EVENT_WINDOW_FOCUS_LOST) mailbox.listener?.onFocus(false);
  }

  #deliverInputEvent(type: number): void {
    switch (type) {
      case SDL.EVENT_KEY_DOWN:
      case SDL.EVENT_KEY_UP: {
        const at = OFFSET.SDL_KeyboardEvent;
        const repeat = this.#event.getUint8(at.repeat) !== 0;
        this.#addressee(at)?.listener?.onKey(this.#u32(at.scancode), type === SDL.EVENT_KEY_DOWN, repeat);
        break;
      }
      case SDL.EVENT_TEXT_INPUT: {
        const at = OFFSET.SDL_TextInputEvent;
        const text = Number(this.#event.getBigUint64(at.text, true)) as Pointer;
        this.#addressee(at)?.listener?.onText(String(new CString(text)));
        break;
      }
      case SDL.EVENT_MOUSE_MOTION: {
        const at = OFFSET.SDL_MouseMotionEvent;
        const mailbox = this.#addressee(at);
        if (!mailbox) break;
        const x = this.#f32(at.x) * mailbox.pixelDensity;
        const y = this.#f32(at.y) * mailbox.pixelDensity;
        mailbox.listener?.onMouseMove(x, y, this.#f32(at.xrel), this.#f32(at.yrel));
        break;
      }
      case SDL.EVENT_MOUSE_BUTTON_DOWN:
      case SDL.EVENT_MOUSE_BUTTON_UP: {
        const at = OFFSET.SDL_MouseButtonEvent;
        const down = type === SDL.EVENT_MOUSE_BUTTON_DOWN;
        this.#addressee(at)?.listener?.onMouseButton(this.#event.getUint8(at.button), down);
        break;
      }
      case SDL.EVENT_MOUSE_WHEEL: {
        const at = OFFSET.SDL_MouseWheelEvent;
        this.#addressee(at)?.listener?.onWheel(this.#f32(at.x), this.#f32(at.y));
        break;
      }
    }
  }

  #deliverGamepadEvent(type: number): void {
    const listeners = this.#listeners;
    switch (type) {
      case SDL.EVENT_GAMEPAD_ADDED:
        this.gamepads.add(this.#u32(OFFSET.SDL_GamepadDeviceEvent.which), listeners);
        break;
      case SDL.EVENT_GAMEPAD_REMOVED:
        this.gamepads.remove(this.#u32(OFFSET.SDL_GamepadDeviceEvent.which), listeners);
        break;
      case SDL.EVENT_GAMEPAD_BUTTON_DOWN:
      case SDL.EVENT_GAMEPAD_BUTTON_UP: {
        const at = OFFSET.SDL_GamepadButtonEvent;
        const slot = this.gamepads.slotOf(this.#u32(at.which));
        for (let index = 0; slot >= 0 && index < listeners.length; index++) {
          listeners[index]!.onGamepadButton(
            slot,
            this.#event.getUint8(at.button),
            type === SDL.EVENT_GAMEPAD_BUTTON_DOWN,
          );
        }
        break;
      }
      case SDL.EVENT_GAMEPAD_AXIS_MOTION: {
        const at = OFFSET.SDL_GamepadAxisEvent;
        const slot = this.gamepads.slotOf(this.#u32(at.which));
        const value = Math.max(this.#event.getInt16(at.value, true) / SDL.JOYSTICK_AXIS_MAX, -1);
        for (let index = 0; slot >= 0 && index < listeners.length; index++) {
          listeners[index]!.onGamepadAxis(slot, this.#event.getUint8(at.axis), value);
        }
        break;
      }
    }
  }

  #addressee(offsets: { readonly windowID: number }): Mailbox | undefined {
    const id = this.#u32(offsets.windowID);
    for (let index = 0; index < this.#mailboxes.length; index++) {
      if (this.#mailboxes[index]!.id === id) return this.#mailboxes[index];
    }
    return undefined;
  }

  #u32(offset: number): number {
    return this.#event.getUint32(offset, true);
  }

  #f32(offset: number): number {
    return this.#event.getFloat32(offset, true);
  }
}
