import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { Screenshot } from "framewheel/testing";
import { startX11 } from "../support/display.ts";
import { CHECKOUT, run } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

let display: Awaited<ReturnType<typeof startX11>>;
beforeAll(async () => {
  display = await startX11();
});
afterAll(() => display[Symbol.asyncDispose]());

async function picture(program: string, flags: (string | number)[], options = {}) {
  using folder = scratchFolder();
  const { status, errors } = await run(
    [program, "--validate", "--screenshot", folder.path("shot.png"), ...flags],
    options,
  );
  expect({ status, errors }).toEqual({ status: 0, errors: "" });
  return await Screenshot.open(folder.path("shot.png"));
}

const checks = {
  "examples/flash.ts": (shot) => expect(shot.at(5, 5)).toEqual([0, 0, Math.round(Math.sin(11 / 120) * 255)]),
  "examples/triangle.ts": (shot) => {
    expect([shot.at(5, 5), shot.at(160, 215)]).toEqual([
      [164, 30, 34],
      [164, 30, 34],
    ]);
    const [red, green, blue] = shot.at(160, 52);
    expect(red > 230 && green > 210 && blue < 80).toBeTrue();
  },
  "examples/bare-scheduler.ts": (shot) => {
    expect(shot.at(5, 5)).toEqual([0x14, 0x21, 0x3d]);
    // The triangle's tip has swayed to the right by sin(11 / 40) * 320 / 6 pixels.
    expect([shot.at(160, 54), shot.at(174, 54)].map(([red]) => red > 200)).toEqual([false, true]);
  },
  "examples/post.ts": (shot) => {
    expect(shot.at(5, 5)).toEqual([15, 18, 31]);
    const steepest = (from, to) =>
      Math.max(
        ...Array.from({ length: to - from }, (_, i) =>
          Math.abs(shot.at(from + i, 120)[0] - shot.at(from + i + 1, 120)[0]),
        ),
      );
    expect(steepest(200, 250)).toBeLessThan(steepest(70, 120) * 0.7);
  },
};

describe.each(Object.keys(checks))("%s", (program) => {
  const flags = ["--frames", 12, "--size", "320x240"];

  test("draws the same headless at every overlap", async () => {
    const shots = await Promise.all(
      [1, 2, 3, 4].map((overlap) => picture(program, ["--headless", "--overlap", overlap, ...flags])),
    );
    checks[program](shots[0]);
    for (const shot of shots) expect(Buffer.compare(shot.data, shots[0].data)).toBe(0);
  });

  test("draws it in a window", async () => {
    const shot = await picture(program, flags, { env: display.env });
    // Its pattern moves with the real clock.
    if (program === "examples/post.ts") expect(shot.at(5, 5)).toEqual([15, 18, 31]);
    else checks[program](shot);
  });
});

const others = readdirSync(`${CHECKOUT}/examples`).filter(
  (name) => name.endsWith(".ts") && name !== "sync.ts" && !(`examples/${name}` in checks),
);

test.each(others)("examples/%s runs clean and shows something", async (name) => {
  const shot = await picture(`examples/${name}`, ["--headless", "--frames", 5]);
  expect(new Set(new Uint32Array(shot.data.buffer)).size).toBeGreaterThan(8);
});

test("an example with shaders starts from another folder", async () => {
  using elsewhere = scratchFolder();
  const shot = await picture(`${CHECKOUT}/examples/triangle.ts`, ["--headless", "--frames", 1], {
    cwd: elsewhere.root,
  });
  expect(shot.at(5, 5)).toEqual([164, 30, 34]);
});

describe.each(["examples/bare-scheduler.ts", "examples/sync.ts"])("%s, which has no App,", (program) => {
  test.each([
    [["--nope"], 2, "--nope"],
    [["--size", "big"], 2, "--size takes"],
    [["--frames", "x"], 2, "--frames takes"],
    [["--overlap", 9], 2, "--overlap takes"],
    [["--replay", "a"], 2, "takes no input"],
    [["--gpu", "no such gpu"], 1, "no such gpu"],
  ])("refuses %j in short", async (flags, expected, cause) => {
    const { status, errors } = await run([program, "--headless", "--frames", 1, ...flags]);
    expect(status).toBe(expected);
    expect(errors).toContain(cause);
    expect(errors).not.toMatch(/^\s+at /m);
  });
});

test("the bare scheduler writes stats and a trace", async () => {
  using folder = scratchFolder();
  const outputs = ["--stats", folder.path("stats.json"), "--trace", folder.path("trace.json")];
  await picture("examples/bare-scheduler.ts", ["--headless", "--frames", 4, "--present", "mailbox", ...outputs]);
  expect((await Bun.file(folder.path("stats.json")).json()).frames).toBe(4);
  for (const name of ["stats.json", "trace.json"])
    expect(await Bun.file(folder.path(name)).text()).toContain("triangle");
});
