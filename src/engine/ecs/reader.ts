/** The stretch of some clock that a reader is being shown: after `from`, up to and including `to`. */
export interface Window {
  from: number;
  to: number;
  run: number;
}

/** Remembers what one system has seen of events and changes. */
export class Reader {
  /** Counts the system's runs. Within one run it is shown the same things however often it asks. */
  run = 0;
  /** Events up to this time were missed while the system did not run, and stay missed. */
  horizon = 0;
  private readonly windows = new WeakMap<object, Window>();

  /** A reader for code outside any system takes each look as a run of its own. */
  constructor(private readonly isSystem: boolean) {}

  look(source: object, now: number): Window {
    if (!this.isSystem) this.run++;
    let window = this.windows.get(source);
    if (window === undefined) {
      window = { from: -1, to: -1, run: this.run };
      this.windows.set(source, window);
    }
    if (window.run !== this.run) window.from = window.to;
    window.run = this.run;
    window.to = now;
    return window;
  }
}
