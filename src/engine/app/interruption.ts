import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The first signal ends the game in good order; a second one does not wait. */
export class Interruption implements Disposable {
  status: number | undefined;

  constructor() {
    for (const signal of SIGNALS) process.on(signal, this.hear);
  }

  [Symbol.dispose](): void {
    for (const signal of SIGNALS) process.off(signal, this.hear);
  }

  private readonly hear = (signal: NodeJS.Signals): void => {
    if (this.status !== undefined) process.exit(this.status);
    this.status = 128 + constants.signals[signal];
  };
}
