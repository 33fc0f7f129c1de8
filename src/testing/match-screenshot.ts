/** `toMatchScreenshot`: compares with a reference in `__screenshots__`, beside the test file. */
import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { Screenshot } from "./screenshot.ts";

/** How far a picture may differ from its reference. */
export interface ScreenshotTolerance {
  /** How far a channel may be off, from 0 to 255, before its pixel counts as different. Default: 8. */
  channel?: number | undefined;
  /** The share of pixels that may differ. Default: 0.0005, which allows for drivers' rounding at edges. */
  pixels?: number | undefined;
}

export interface MatchResult {
  pass: boolean;
  message(): string;
}

const UPDATE = "FRAMEWHEEL_UPDATE_SCREENSHOTS";
const HOW_TO_UPDATE = `If the picture is right, run the test with ${UPDATE}=1 and commit the reference.`;

function isSet(variable: string): boolean {
  return !["", "0", "false"].includes(process.env[variable] ?? "");
}

/** The reference in faint grey, with the differing pixels in red. */
function difference(
  actual: Screenshot,
  expected: Screenshot,
  tolerance: number,
): { count: number; picture: Screenshot } {
  const data = new Uint8Array(actual.data.length).fill(255);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    let furthest = 0;
    for (let channel = i; channel < i + 3; channel++)
      furthest = Math.max(furthest, Math.abs(actual.data[channel]! - expected.data[channel]!));
    const differs = furthest > tolerance;
    data.fill(differs ? 0 : (expected.data[i]! + expected.data[i + 1]! + expected.data[i + 2]!) / 9, i, i + 3);
    if (differs) data[i] = 255;
    count += Number(differs);
  }
  return { count, picture: new Screenshot(actual.width, actual.height, data) };
}

export async function matchScreenshot(
  actual: Screenshot,
  name: string,
  tolerance: ScreenshotTolerance = {},
): Promise<MatchResult> {
  if (typeof name !== "string" || name === "")
    throw new TypeError('toMatchScreenshot needs a name, such as "title-screen".');
  const { channel = 8, pixels = 0.0005 } = tolerance;
  const stem = join(dirname(Bun.main), "__screenshots__", name.replace(/\.png$/, ""));
  const [reference, actualPath, diffPath] = [`${stem}.png`, `${stem}.actual.png`, `${stem}.diff.png`];
  const passed = { pass: true, message: () => `The picture matches ${reference}.` };
  const failed = (problem: string): MatchResult => {
    actual.save(actualPath);
    return { pass: false, message: () => `${problem}\nActual: ${actualPath}\n${HOW_TO_UPDATE}` };
  };
  for (const stale of [actualPath, diffPath]) rmSync(stale, { force: true });
  if (isSet(UPDATE) || (!existsSync(reference) && !isSet("CI"))) {
    actual.save(reference);
    console.log(`Wrote ${reference}. Look at it before you commit it.`);
    return passed;
  }
  if (!existsSync(reference)) return failed(`${reference} is missing, and in CI it is not made.`);

  const expected = await Screenshot.open(reference);
  if (expected.width !== actual.width || expected.height !== actual.height) {
    return failed(
      `The picture is ${actual.width}x${actual.height}, and ${reference} is ${expected.width}x${expected.height}.`,
    );
  }
  const { count, picture } = difference(actual, expected, channel);
  const allowed = Math.floor(pixels * actual.width * actual.height);
  if (count <= allowed) return passed;
  picture.save(diffPath);
  return failed(
    `${count} pixels differ from ${reference} by more than ${channel}; ${allowed} may.\nDifference: ${diffPath}`,
  );
}
