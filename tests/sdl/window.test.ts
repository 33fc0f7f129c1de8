import { afterAll, beforeAll, expect, test } from "bun:test";
import { Window } from "../../src/sdl/index.ts";
import { envWithoutDisplay, startWayland, startX11, type X11Display } from "../support/display.ts";
import { startPuppet } from "./puppet.ts";

let display: X11Display;
beforeAll(async () => {
  display = await startX11({ width: 800, height: 600 });
});
afterAll(() => display[Symbol.asyncDispose]());

test("a window follows resizing, minimizing, fullscreen and closing", async () => {
  await using app = await startPuppet(display.env, { title: "Sizes", size: [320, 200] });
  const window = await display.findWindow("Sizes");
  const size = (expected: number[]) => app.sees(({ window }) => [window.pixelWidth, window.pixelHeight], expected);
  await size([320, 200]);
  expect(await app.run(({ window }) => window.refreshRate)).toBe(60);

  await window.resize(401, 303);
  await size([401, 303]);
  await app.run(({ window }) => window.resize(200, 100));
  await size([200, 100]);

  await window.minimize();
  await app.sees(({ window }) => window.visible, false);
  await window.restore();
  await app.sees(({ window }) => window.visible, true);

  await app.run(({ window }) => void Object.assign(window, { fullscreen: true, title: "Renamed" }));
  await app.sees(({ window }) => [window.fullscreen, window.pixelWidth, window.pixelHeight], [true, 800, 600]);
  await app.run(({ window }) => void Object.assign(window, { fullscreen: false }));
  await size([200, 100]);

  expect(await app.run(({ window }) => window.closeRequested)).toBe(false);
  await (await display.findWindow("Renamed")).close();
  await app.sees(({ window }) => window.closeRequested, true);
});

test("a surface can be made, and made again", async () => {
  await using app = await startPuppet(display.env, { size: [123, 45] });
  const sizes = await app.run(({ window, surfaceSize }) => [...surfaceSize(window), ...surfaceSize(window)]);
  expect(sizes).toEqual([123, 45, 123, 45]);
});

test("two windows each get their own events, and outlive each other", async () => {
  await using app = await startPuppet(display.env, { title: "First", size: [100, 100] });
  await app.run(({ open }) => void open({ title: "Second", size: [150, 100] }));
  const first = await display.findWindow("First");
  await display.key("a");
  await display.findWindow("Second");
  await display.key("b");
  await app.sees(({ games }) => games.map(({ seen }) => seen.presses), [["KeyA"], ["KeyB"]]);
  await first.close();
  await app.sees(({ games }) => games.map(({ window }) => window.closeRequested), [true, false]);

  await expect(app.run(({ close, window }) => [close(0), window.pump()])).rejects.toThrow("after it was disposed");
  await (await display.findWindow("Second")).resize(222, 111);
  await app.sees(({ window }) => window.pixelWidth, 222);

  await app.run(({ close, open }) => void [close(0), open({ title: "Third", size: [99, 99] })]);
  await display.findWindow("Third");
  await display.key("c");
  await app.sees(({ seen }) => seen.presses, ["KeyC"]);
});

test.each(["SIGINT", "SIGTERM"] as const)("SDL leaves %s alone", async (signal) => {
  await using app = await startPuppet(display.env, { size: [64, 64] });
  app.child.kill(signal);
  await expect(app.run(() => Bun.sleepSync(500))).rejects.toThrow("exited");
  expect(app.child.signalCode).toBe(signal);
});

test("a scaled X11 desktop gets a larger window", async () => {
  await using app = await startPuppet({ ...display.env, SDL_VIDEO_X11_SCALING_FACTOR: "2" }, { size: [160, 100] });
  await app.sees(({ window }) => [window.pixelWidth, window.pixelHeight, window.scale], [320, 200, 2]);
  await app.run(({ window }) => window.resize(100, 50));
  await app.sees(({ window }) => [window.pixelWidth, window.pixelHeight], [200, 100]);
});

test("on a dense Wayland display the window knows its pixels, though the surface does not", async () => {
  await using wayland = await startWayland({ scale: 2 });
  await using app = await startPuppet(wayland.env, { size: [320, 200] });
  await app.run(({ open }) => void open({ size: [320, 200], hiDpi: false }));
  await app.sees(({ games }) => games.map(({ window }) => window.pixelWidth), [640, 320]);
  expect(await app.run(({ window, surfaceSize }) => surfaceSize(window))).toEqual([0xffffffff, 0xffffffff]);
});

test("with no display, or no Vulkan driver, the error suggests --headless", async () => {
  await using blind = await startPuppet(envWithoutDisplay());
  await expect(blind.run(({ open }) => open({}))).rejects.toThrow(/SdlError: There is no display.*--headless/);
  await using driverless = await startPuppet({ ...display.env, VK_DRIVER_FILES: "/dev/null" });
  await expect(driverless.run(({ open }) => open({}))).rejects.toThrow(/SdlError: .*Vulkan driver.*--headless/);
});

test("an impossible size is refused", () => {
  expect(() => new Window({ size: [0, 100] })).toThrow("A window cannot be 0x100");
});
