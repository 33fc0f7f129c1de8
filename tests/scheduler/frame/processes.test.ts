// What needs a process of its own: a real window, or the collector switched off.
import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startX11, waitFor } from "../../support/display.ts";
import { testCard } from "./test-card.ts";

test("a real window shows the very same bytes, whatever its surface lacks or suffers", async () => {
  const surfaces = ["usual", "srgb", "rgba", "draw-only", "translucent", "troubled"];
  await using display = await startX11({ width: 640, height: 480 });
  await using child = Bun.spawn([process.execPath, join(import.meta.dir, "narrow-window.ts"), ...surfaces], {
    env: display.env,
    stdin: "pipe",
  });
  const window = await display.findWindow("narrow");
  for (const [index, name] of surfaces.entries()) {
    const card = testCard(index);
    // X takes any swapchain's bytes for BGRA, so a right RGBA picture is seen with red and blue exchanged.
    const order = name === "rgba" ? [2, 1, 0] : [0, 1, 2];
    const expected = Buffer.from(card.map((_, i) => (i % 4 === 3 ? 255 : card[i - (i % 4) + order[i % 4]])));
    await waitFor(`the card on the ${name} surface`, async () => expected.equals((await window.pixels()).data));
    if (name === "usual" || name === "translucent") {
      // The screen's unused fourth bytes keep the alpha that was presented: the card's own, unless it could show.
      const row = card
        .slice(0, 64)
        .map((_, i) => (i % 4 < 3 ? card[i + 2 - 2 * (i % 4)] : name === "usual" ? card[i] : 255));
      expect(readFileSync(display.framebuffer).includes(Buffer.from(row))).toBe(true);
    }
    child.stdin.write("\n");
    child.stdin.flush();
  }
  child.stdin.end();
  expect((await child.stdout.text()).trim().split("\n")).toEqual([
    "usual direct",
    "srgb redrawn",
    "rgba direct",
    "draw-only redrawn",
    "translucent redrawn",
    "troubled direct",
  ]);
  expect(await child.exited).toBe(0);
});

test("steady frames allocate nothing but the event loop's own callback", async () => {
  const child = Bun.spawn([process.execPath, join(import.meta.dir, "steady-frames.ts")], {
    env: { ...process.env, BUN_JSC_useGC: "0" },
  });
  const { stepped, timed, running, control } = await child.stdout.json();
  expect(control).toBeGreaterThan(0.9);
  expect(Math.max(stepped, timed)).toBeLessThan(0.5);
  expect(running).toBeLessThan(4);
});
