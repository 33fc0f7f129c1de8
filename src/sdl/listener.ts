/** Receives a window's input. Keys, buttons and axes are the numbers in codes.ts. */
export interface InputListener {
  onKey(scancode: number, down: boolean, repeat: boolean): void;
  onText(text: string): void;
  /** The position is in the window's pixels; the movement is in the system's units, whatever the window's size. */
  onMouseMove(pixelX: number, pixelY: number, deltaX: number, deltaY: number): void;
  onMouseButton(button: number, down: boolean): void;
  /** In notches: +x is right, +y is up. */
  onWheel(x: number, y: number): void;
  onFocus(focused: boolean): void;
  onGamepadConnected(slot: number, name: string): void;
  onGamepadDisconnected(slot: number): void;
  onGamepadButton(slot: number, button: number, down: boolean): void;
  /** Sticks go from -1 to 1 and triggers from 0 to 1, with no dead zone. */
  onGamepadAxis(slot: number, axis: number, value: number): void;
}
