// A game in a temporary folder, under `framewheel dev`.
import { existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { envWithoutDisplay, waitFor } from "../support/display.ts";
import { CHECKOUT } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

export const CLI = join(CHECKOUT, "src/cli/main.ts");

/** `report(() => values)` is a render system that lets the test see those values, in a stopped game too. */
const REPORT = `
import { renameSync, writeFileSync } from "node:fs";
export const report = (read) => function report(context) {
  const { time, gpu } = context;
  const objects = gpu.device.objects.size;
  const validated = !!gpu.device.instance.validation;
  writeFileSync("status.new", JSON.stringify({ frame: time.frame, steps: time.steps, objects, validated, ...read(context) }));
  renameSync("status.new", "status");
};`;

type Files = Record<string, string | Uint8Array>;

export function project(files: Files) {
  const folder = scratchFolder();
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(folder.path(name)), { recursive: true });
    writeFileSync(folder.path(name), content);
  };
  for (const [name, content] of Object.entries({ "report.ts": REPORT, ...files })) write(name, content);
  mkdirSync(folder.path("node_modules"), { recursive: true });
  symlinkSync(CHECKOUT, folder.path("node_modules/framewheel"));
  return Object.assign(folder, { write });
}

export function develop(files: Files, flags: string[] = ["--headless"], env = envWithoutDisplay()) {
  const folder = project(files);
  const child = Bun.spawn([process.execPath, CLI, "dev", "main.ts", ...flags], {
    cwd: folder.root,
    env: { SDL_AUDIO_DRIVER: "dummy", ...env, XDG_DATA_HOME: folder.path("data"), NODE_ENV: undefined },
    stderr: "pipe",
  });
  let terminal = "";
  let heardUpTo = 0;
  const reading = [child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) terminal += text;
  });
  const ended = Promise.all(reading).then(() => child.exited);
  const status = () =>
    existsSync(folder.path("status")) ? JSON.parse(readFileSync(folder.path("status"), "utf8")) : undefined;
  const wait = <T>(what: string, read: () => T | Promise<T>) =>
    waitFor(what, read).catch((error) => {
      throw new Error(`${error.message}\nStatus: ${JSON.stringify(status())}\nTerminal:\n${terminal}`);
    });
  const until = (holds: (status) => unknown) =>
    wait(String(holds), () => {
      const now = status();
      return now && holds(now) && now;
    });
  return {
    folder,
    child,
    ended,
    wait,
    until,
    terminal: () => terminal,
    write: folder.write,
    /** Saves by rename, as many editors do. */
    edit(name: string, from: string, to: string) {
      const text = readFileSync(folder.path(name), "utf8");
      if (!text.includes(from)) throw new Error(`${name} has no ${from}`);
      writeFileSync(folder.path(`${name}~`), text.replace(from, to));
      renameSync(folder.path(`${name}~`), folder.path(name));
    },
    /** Waits for the terminal to say this, after what it was last heard to say. */
    async says(pattern: RegExp) {
      const match = await wait(String(pattern), () => pattern.exec(terminal.slice(heardUpTo)));
      heardUpTo += match.index + match[0].length;
    },
    /** The status some frames from now. */
    async later(frames = 5) {
      const { frame } = await until(() => true);
      return await until((now) => now.frame >= frame + frames);
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await ended;
      folder[Symbol.dispose]();
    },
  };
}

/** A glTF file of one large triangle around the origin, which glows in a colour. */
export function glowingTriangle(emissiveFactor: number[]) {
  const corners = new Uint8Array(Float32Array.of(-2, -1, 0, 2, -1, 0, 0, 2, 0).buffer);
  return JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    materials: [{ emissiveFactor, doubleSided: true, pbrMetallicRoughness: { baseColorFactor: [0, 0, 0, 1] } }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3", min: [-2, -1, 0], max: [2, 2, 0] }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{ byteLength: 36, uri: `data:application/octet-stream;base64,${corners.toBase64()}` }],
  });
}
