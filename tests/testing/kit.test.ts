import { describe, expect, test } from "bun:test";
import { existsSync, writeFileSync } from "node:fs";
import { App } from "framewheel";
import { Screenshot, testGame } from "framewheel/testing";
import { GpuBuffer } from "framewheel/vk";
import { envWithoutDisplay } from "../support/display.ts";
import { CHECKOUT, run } from "../support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

const logicOnly = { graphics: false };

test("keys, the pointer, text and a gamepad reach the game", async () => {
  const seen = [];
  const app = new App().add("update", ({ input }) => {
    input.textEntry = true;
    seen.push(
      [
        input.pressed("Space"),
        input.down("KeyA"),
        input.pressed("MouseLeft"),
        input.mouse.x,
        input.text,
        input.gamepad().connected,
      ].join(),
    );
  });
  await using game = await testGame(app, logicOnly);
  game.press("Space");
  game.hold("KeyA");
  await game.step(2);
  game.release("KeyA");
  game.click(12, 5);
  game.type("é");
  game.press("GamepadSouth");
  await game.step();
  expect(seen).toEqual(["true,true,false,0,,false", "false,true,false,0,,false", "false,false,true,12,é,true"]);
});

test("until stops at its condition, or fails at its limit", async () => {
  await using game = await testGame(new App(), logicOnly);
  await game.until(() => game.context.time.steps === 7);
  expect(game.frames).toBe(7);
  await expect(game.until(() => game.frames < 0, { limit: 5 })).rejects.toThrow("After 5 frames, this is still false");
});

test("a replay plays to the hash that the program had", async () => {
  using folder = scratchFolder();
  const source = `new App().add("fixed", ({ random }) => void random.range(0, 1))`;
  writeFileSync(
    folder.path("main.ts"),
    `import { App } from "${CHECKOUT}/src/engine/index.ts"; await ${source}.run();`,
  );
  await run([
    folder.path("main.ts"),
    "--headless",
    "--frames",
    9,
    "--seed",
    5,
    "--record",
    folder.path("a.replay"),
    "--stats",
    folder.path("stats.json"),
  ]);
  await using game = await testGame(new Function("App", `return ${source}`)(App), {
    ...logicOnly,
    replay: folder.path("a.replay"),
  });
  await game.playReplay();
  expect(await Bun.file(folder.path("stats.json")).json()).toMatchObject({
    frames: game.frames,
    worldHash: game.worldHash,
  });
});

test("a validation message fails the step", async () => {
  const misuse = ({ gpu: { device } }) => void device.vk.vkResetFences(device.handle, 0, null);
  await using game = await testGame(new App({ size: [8, 8] }).add("update", misuse));
  await expect(game.step()).rejects.toThrow('Vulkan validation in system "misuse"');
});

test("a leaked object fails the test, and an owned one does not", async () => {
  const game = await testGame(
    new App({ size: [8, 8] }).add("startup", ({ gpu, game }) => {
      game.own(new GpuBuffer(gpu.device, { name: "owned", size: 4 }));
      new GpuBuffer(gpu.device, { name: "forgotten", size: 4 });
    }),
  );
  await game.step();
  await expect(game[Symbol.asyncDispose]()).rejects.toThrow('The game never disposed "forgotten". ');
});

describe("in a user's test file", () => {
  const imports = `import { expect, test } from "bun:test"; import { App } from "${CHECKOUT}/src/engine/index.ts"; import { testGame } from "${CHECKOUT}/src/testing/index.ts";`;

  function runTest(folder, body: string, env = {}) {
    writeFileSync(folder.path("game.test.ts"), `${imports} test("it", async () => { ${body} }, 60_000);`);
    return run(["test"], { cwd: folder.root, env: { ...envWithoutDisplay(), CI: undefined, ...env } });
  }

  test("logic alone needs no Vulkan", async () => {
    using folder = scratchFolder();
    const body = (graphics) =>
      `await using game = await testGame(new App(), { graphics: ${graphics} }); await game.step();`;
    expect((await runTest(folder, body(false), { FRAMEWHEEL_VULKAN: "/nonexistent.so" })).status).toBe(0);
    expect((await runTest(folder, body(true), { FRAMEWHEEL_VULKAN: "/nonexistent.so" })).status).toBe(1);
  });

  test("toMatchScreenshot makes, compares, shows and updates a reference", async () => {
    using folder = scratchFolder();
    const file = (suffix) => folder.path("__screenshots__", `title${suffix}.png`);
    const compare = (color, env = {}) =>
      runTest(
        folder,
        `await using game = await testGame(new App({ size: [8, 8], background: "${color}" })); await game.step(); await expect(game).toMatchScreenshot("title");`,
        env,
      );

    expect(await compare("#800000", { CI: "true" })).toMatchObject({
      status: 1,
      errors: expect.stringContaining("in CI it is not made"),
    });
    expect(existsSync(file(""))).toBeFalse();
    expect((await compare("#800000")).status).toBe(0);
    expect((await compare("#880000", { CI: "true" })).status).toBe(0);
    expect(await compare("#890000")).toMatchObject({ status: 1, errors: expect.stringContaining("64 pixels differ") });
    const pixels = await Promise.all(
      ["", ".actual", ".diff"].map(async (suffix) => (await Screenshot.open(file(suffix))).at(0, 0)),
    );
    expect(pixels).toEqual([
      [0x80, 0, 0],
      [0x89, 0, 0],
      [255, 0, 0],
    ]);
    expect((await compare("#890000", { FRAMEWHEEL_UPDATE_SCREENSHOTS: "1" })).status).toBe(0);
    expect((await Screenshot.open(file(""))).at(0, 0)).toEqual([0x89, 0, 0]);
    expect(existsSync(file(".diff"))).toBeFalse();
  });
});
