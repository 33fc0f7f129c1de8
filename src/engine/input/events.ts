/** The kinds of input event, with their operands. Replay files hold these numbers: add to them, never change them. */
export const EventKind = {
  /** scancode, 0 for up or 1 for down, 1 for an automatic repeat */
  key: 0,
  /** button, down */
  mouseButton: 1,
  /** screen x and y, world x and y */
  pointer: 2,
  /** x, y */
  motion: 3,
  /** x, y */
  wheel: 4,
  /** only a text */
  text: 5,
  /** focused */
  focus: 6,
  /** slot, and the name as its text */
  gamepadConnected: 7,
  /** slot */
  gamepadDisconnected: 8,
  /** slot, button, down */
  gamepadButton: 9,
  /** slot, axis, value */
  gamepadAxis: 10,
} as const;

/** One of the numbers in `EventKind`. */
export type EventKind = (typeof EventKind)[keyof typeof EventKind];

/** One change to the input. The record is reused. */
export interface InputEvent {
  kind: EventKind;
  readonly operands: Float64Array;
  text: string;
}

/** A frame's events, in order. They alone decide what `Input` reports, which is why a replay need hold no more. */
export class InputEvents {
  /** How many events there are. */
  length = 0;
  readonly #records: InputEvent[] = [];

  /** The event at an index below `length`. */
  at(index: number): InputEvent {
    return this.#records[index]!;
  }

  /** Adds an event. It allocates only when the list is longer than it has ever been. */
  add(kind: EventKind, a = 0, b = 0, c = 0, d = 0): InputEvent {
    this.#records[this.length] ??= { kind, operands: new Float64Array(4), text: "" };
    const event = this.#records[this.length++]!;
    event.kind = kind;
    event.text = "";
    event.operands[0] = a;
    event.operands[1] = b;
    event.operands[2] = c;
    event.operands[3] = d;
    return event;
  }
}
