// Private displays for tests of real windows. Run the program under test as a child process with `display.env`.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

type Env = Record<string, string | undefined>;

/** Polls until `read` gives something truthy, and returns that. */
export async function waitFor<T>(what: string, read: () => T | Promise<T>, seconds = 30) {
  const deadline = performance.now() + seconds * 1000;
  for (;;) {
    const value = await read();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} s in vain for ${what}.`);
    await Bun.sleep(10);
  }
}

/** This process's environment, with no way to reach the user's own desktop. */
export function envWithoutDisplay(): Env {
  const desktop = /^(DISPLAY|WAYLAND_.*|XDG_RUNTIME_DIR|XDG_SESSION_TYPE|XMODIFIERS|GDK_SCALE|SDL_VIDEO_?DRIVER)$/;
  const kept = Object.entries(process.env).filter(([name]) => !desktop.test(name));
  return { ...Object.fromEntries(kept), DBUS_SESSION_BUS_ADDRESS: "disabled:" };
}

/** The servers of one display, and their scratch folder. */
class Servers implements AsyncDisposable {
  readonly folder = mkdtempSync(join(tmpdir(), "framewheel-display-"));
  readonly #running: Bun.Subprocess[] = [];

  /** Starts a server, and returns what `ready` gives once that is truthy. */
  async start<T>(command: string[], env: Env, ready: (output: string) => T | Promise<T>) {
    const name = command[0]!;
    if (!Bun.which(name)) throw new Error(`${name} is not installed. Run scripts/setup.`);
    const [output, errors] = [join(this.folder, `${name}.out`), join(this.folder, `${name}.err`)];
    const server = Bun.spawn(command, { env, stdin: "ignore", stdout: Bun.file(output), stderr: Bun.file(errors) });
    this.#running.unshift(server);
    return await waitFor(`${name} to start`, () => {
      if (server.exitCode !== null) throw new Error(`${name} stopped:\n${readFileSync(errors, "utf8")}`);
      return ready(readFileSync(output, "utf8"));
    });
  }

  async [Symbol.asyncDispose]() {
    for (const server of this.#running.splice(0)) {
      server.kill();
      const patience = setTimeout(() => server.kill("SIGKILL"), 2000);
      await server.exited;
      clearTimeout(patience);
    }
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** A running display. */
export interface Display extends AsyncDisposable {
  /** The whole environment for a child process that should use it. */
  readonly env: Env;
}

/** Starts headless weston. It has no input devices, and its pixels cannot be read. */
export async function startWayland({ width = 1280, height = 800, scale = 1 } = {}): Promise<Display> {
  await using stack = new AsyncDisposableStack();
  const servers = stack.use(new Servers());
  const env = { ...envWithoutDisplay(), XDG_RUNTIME_DIR: servers.folder };
  const options = ["--backend=headless-backend.so", "--use-pixman", "--no-config", "--idle-time=0", "--socket=wayland"];
  const size = [`--width=${width}`, `--height=${height}`, `--scale=${scale}`];
  await servers.start(["weston", ...options, ...size], env, () => existsSync(join(servers.folder, "wayland")));
  const owned = stack.move();
  return {
    env: { ...env, WAYLAND_DISPLAY: "wayland", SDL_VIDEO_DRIVER: "wayland" },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/** Starts Xvfb on a free display, with openbox as its window manager. */
export async function startX11({ width = 1280, height = 800 } = {}) {
  await using stack = new AsyncDisposableStack();
  const servers = stack.use(new Servers());
  const screen = ["-screen", "0", `${width}x${height}x24`, "-fbdir", servers.folder, "-nocursor"];
  const number = await servers.start(
    ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", ...screen],
    envWithoutDisplay(),
    (output) => output.match(/^(\d+)\n/)?.[1],
  );
  const env = { ...envWithoutDisplay(), DISPLAY: `:${number}` };
  await servers.start(
    ["openbox", "--sm-disable", "--config-file", join(import.meta.dir, "openbox.xml")],
    { ...env, XDG_CACHE_HOME: servers.folder },
    // Openbox can miss a window that appears while it starts. An answered request shows that it is listening.
    async () => {
      await xdotool(env, ["set_num_desktops", 2]);
      return (await xdotool(env, ["get_num_desktops"])).output === "2";
    },
  );
  return new X11Display(env, join(servers.folder, "Xvfb_screen0"), stack.move());
}

async function xdotool(env: Env, words: (string | number)[]) {
  const child = Bun.spawn(["xdotool", ...words.map(String)], {
    env: { ...env, LC_ALL: "C.UTF-8" },
    stderr: "pipe",
    timeout: 30_000,
  });
  const [output, errors, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { ok: status === 0, output: output.trim(), errors };
}

/** An X display. Keys go to the focused window, and take X's names: "space", "Left", "a", "Return". */
export class X11Display implements Display {
  constructor(
    readonly env: Env,
    private readonly framebuffer: string,
    private readonly servers: AsyncDisposableStack,
  ) {}

  /** Runs any xdotool command, and returns what it printed. */
  async xdotool(...words: (string | number)[]) {
    const { ok, output, errors } = await xdotool(this.env, words);
    if (!ok) throw new Error(`xdotool ${words.join(" ")} failed: ${errors}`);
    return output;
  }

  /** Waits for a window with exactly this title to be on screen, and gives it the focus. */
  async findWindow(title: string) {
    const search = ["search", "--onlyvisible", "--name", `^${title.replace(/[$()*+.?[\\^{|]/g, "\\$&")}$`];
    const ids = await waitFor(`a window called "${title}"`, async () => (await xdotool(this.env, search)).output);
    const window = new X11Window(this, ids.split("\n")[0]!);
    await window.focus();
    return window;
  }

  /** Whether the window has the focus. */
  async isActive(window: X11Window) {
    return (await xdotool(this.env, ["getactivewindow"])).output === window.id;
  }

  /** Presses and releases each key in turn. */
  async key(...keys: string[]) {
    await this.xdotool("key", ...keys);
  }

  async keyDown(key: string) {
    await this.xdotool("keydown", key);
  }

  async keyUp(key: string) {
    await this.xdotool("keyup", key);
  }

  async type(text: string) {
    await this.xdotool("type", "--", text);
  }

  /** Buttons 1 to 3 are left, middle and right; 4 and 5 turn the wheel up and down. */
  async click(button = 1) {
    await this.xdotool("click", button);
  }

  /** What a part of the screen shows now. */
  pixels(left: number, top: number, width: number, height: number): Pixels {
    // The file is an X window dump: a big-endian header, a colour map of 12 bytes an entry, then BGRX rows.
    const dump = readFileSync(this.framebuffer);
    const field = (index: number) => dump.readUInt32BE(index * 4);
    const [start, screenWidth, screenHeight, stride] = [field(0) + field(19) * 12, field(4), field(5), field(12)];
    if (left < 0 || top < 0 || left + width > screenWidth || top + height > screenHeight) {
      throw new Error(`${width}x${height} at ${left},${top} is not all on the screen. Start a larger display.`);
    }
    const data = new Uint8Array(width * height * 4).fill(255);
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0, from = start + (top + y) * stride + left * 4; x < width; x++, from += 4, to += 4) {
        for (let channel = 0; channel < 3; channel++) data[to + channel] = dump[from + 2 - channel]!;
      }
    }
    return { width, height, data, at: (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)] };
  }

  [Symbol.asyncDispose]() {
    return this.servers.disposeAsync();
  }
}

/** A picture taken from the screen. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  /** RGBA, row by row from the top. */
  readonly data: Uint8Array;
  /** Red, green and blue at a point. */
  at(x: number, y: number): number[];
}

/** Another process's window, handled as a user would. */
export class X11Window {
  constructor(
    private readonly display: X11Display,
    readonly id: string,
  ) {}

  async geometry() {
    const report = await this.display.xdotool("getwindowgeometry", "--shell", this.id);
    const read = (name: string) => Number(report.match(new RegExp(`^${name}=(.*)$`, "m"))![1]);
    return { x: read("X"), y: read("Y"), width: read("WIDTH"), height: read("HEIGHT") };
  }

  /** Raises the window, restoring it if need be, and waits until it has the keyboard. */
  async focus() {
    await waitFor("the window to get the focus", async () => {
      await this.display.xdotool("windowactivate", this.id);
      return this.display.isActive(this);
    });
  }

  /** Resizes the window. With `wait: false` it only asks, as a drag of its corner does. */
  async resize(width: number, height: number, { wait = true } = {}) {
    await this.display.xdotool("windowsize", this.id, width, height);
    if (!wait) return;
    await waitFor(`the window to be ${width}x${height}`, async () => {
      const now = await this.geometry();
      return now.width === width && now.height === height;
    });
  }

  async move(x: number, y: number) {
    await this.display.xdotool("windowmove", this.id, x, y);
    await waitFor(`the window to be at ${x},${y}`, async () => {
      const now = await this.geometry();
      return now.x === x && now.y === y;
    });
  }

  async minimize() {
    await this.display.xdotool("windowminimize", this.id);
    await waitFor("the window to be minimized", async () => !(await this.display.isActive(this)));
  }

  restore() {
    return this.focus();
  }

  /** Asks the window to close, as its close button does. A minimized window is restored first. */
  async close() {
    await this.focus();
    await this.display.key("alt+F4");
  }

  /** Puts the pointer on a pixel of the window. */
  async moveMouse(x: number, y: number) {
    const origin = await this.geometry();
    await this.display.xdotool("mousemove", origin.x + x, origin.y + y);
  }

  /** What the window shows now. */
  async pixels() {
    const { x, y, width, height } = await this.geometry();
    return this.display.pixels(x, y, width, height);
  }
}
