import type { InputListener } from "../../sdl/index.ts";
import { FIRST_MOUSE_BUTTON } from "./controls.ts";
import { EventKind, InputEvents } from "./events.ts";
import { Pointer } from "./pointer.ts";

/** Collects what happens between two frames, from a window or a test. */
export class InputQueue implements InputListener {
  readonly pointer = new Pointer();
  #waiting = new InputEvents();
  #taken = new InputEvents();
  #deltaX = 0;
  #deltaY = 0;

  onKey(scancode: number, down: boolean, repeat: boolean): void {
    if (scancode > 0 && scancode < FIRST_MOUSE_BUTTON) this.#waiting.add(EventKind.key, scancode, +down, +repeat);
  }

  onText(text: string): void {
    this.#waiting.add(EventKind.text).text = text;
  }

  onMouseMove(pixelX: number, pixelY: number, deltaX: number, deltaY: number): void {
    this.pointer.moveInPixels(pixelX, pixelY);
    this.addMotion(deltaX, deltaY);
  }

  /** Motion is summed, as a mouse may report thousands of times a second. */
  addMotion(deltaX: number, deltaY: number): void {
    this.#deltaX += deltaX;
    this.#deltaY += deltaY;
  }

  onMouseButton(button: number, down: boolean): void {
    this.#waiting.add(EventKind.mouseButton, button, +down);
  }

  onWheel(x: number, y: number): void {
    this.#waiting.add(EventKind.wheel, x, y);
  }

  onFocus(focused: boolean): void {
    this.#waiting.add(EventKind.focus, +focused);
  }

  onGamepadConnected(slot: number, name: string): void {
    this.#waiting.add(EventKind.gamepadConnected, slot).text = name;
  }

  onGamepadDisconnected(slot: number): void {
    this.#waiting.add(EventKind.gamepadDisconnected, slot);
  }

  onGamepadButton(slot: number, button: number, down: boolean): void {
    this.#waiting.add(EventKind.gamepadButton, slot, button, +down);
  }

  onGamepadAxis(slot: number, axis: number, value: number): void {
    this.#waiting.add(EventKind.gamepadAxis, slot, axis, value);
  }

  /** Hands over everything since the last call. The list is good until the next. */
  take(): InputEvents {
    const events = this.#waiting;
    if (this.#deltaX !== 0 || this.#deltaY !== 0) events.add(EventKind.motion, this.#deltaX, this.#deltaY);
    this.#deltaX = 0;
    this.#deltaY = 0;
    this.pointer.report(events);
    this.#waiting = this.#taken;
    this.#waiting.length = 0;
    this.#taken = events;
    return events;
  }
}
