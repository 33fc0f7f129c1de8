import type { Contender, Sample } from "./case.ts";

const TIMEOUT_MS = 600_000;

async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string, undefined> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const bytes of stream) {
    const lines = (rest + decoder.decode(bytes, { stream: true })).split("\n");
    rest = lines.pop()!;
    yield* lines;
  }
  yield rest;
}

/** A contender's process, and the samples that it has printed. */
export class Running {
  readonly name: string;
  readonly samples: Sample[] = [];
  private readonly child: Bun.Subprocess<"pipe", "pipe", "inherit">;
  private readonly lines: AsyncGenerator<string, undefined>;
  private ended = false;

  constructor({ name, command, env }: Contender) {
    this.name = name;
    this.child = Bun.spawn(command, {
      env: { ...process.env, ...env },
      stdio: ["pipe", "pipe", "inherit"],
      timeout: TIMEOUT_MS,
    });
    this.lines = linesOf(this.child.stdout);
  }

  /** Waits for the next sample, or for a clean exit after at least one. */
  async read(): Promise<void> {
    for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
      const sample: Partial<Sample> = line.value.startsWith("{") ? JSON.parse(line.value) : {};
      if (!(sample.ms! > 0)) continue;
      this.samples.push(sample as Sample);
      return;
    }
    this.ended = true;
    const status = await this.child.exited;
    if (status !== 0) throw new Error(`${this.name} failed (${this.child.signalCode ?? `exit status ${status}`}).`);
    if (this.samples.length === 0) throw new Error(`${this.name} printed no time. It should print {"ms": ...}.`);
  }

  async takeTurn(): Promise<void> {
    if (this.ended) return;
    try {
      this.child.stdin.write("again\n");
      await this.child.stdin.flush();
    } catch {
      // It has exited, which `read` finds out and judges.
    }
    await this.read();
  }

  async stop(): Promise<void> {
    // An app answers SIGTERM after its frame, which one that waits for its turn never ends.
    this.child.kill("SIGKILL");
    await this.child.exited;
  }
}
