import { afterAll, expect, test } from "bun:test";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { CHECKOUT, run } from "../support/program.ts";

const pages = ["README.md", ...new Bun.Glob("docs/*.md").scanSync(CHECKOUT)].map((path) => ({
  path,
  text: readFileSync(join(CHECKOUT, path), "utf8"),
}));

// Inside the checkout, where "framewheel" resolves.
mkdirSync(join(CHECKOUT, ".cache"), { recursive: true });
const folder = mkdtempSync(join(CHECKOUT, ".cache", "samples-"));
afterAll(() => rmSync(folder, { recursive: true }));
let samples = 0;
for (const { path, text } of pages) {
  for (const { 1: code, index } of text.matchAll(/^```ts\n([\s\S]*?)^```/gm)) {
    // A sample that starts with its file's name can be imported by the page's others.
    const name = /^\/\/ ([\w.-]+\.ts)\n/.exec(code)?.[1] ?? `line-${text.slice(0, index).split("\n").length}.ts`;
    await Bun.write(join(folder, basename(path), name), code);
    samples++;
  }
}

test("every TypeScript sample type-checks", async () => {
  const compilerOptions = { noUnusedLocals: false, noUnusedParameters: false };
  await Bun.write(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: "../../tsconfig.json", compilerOptions, include: ["."], exclude: [] }),
  );
  expect(samples).toBeGreaterThan(40);
  expect(await run(["run", "--silent", "typecheck", "--project", folder])).toEqual({
    status: 0,
    output: "",
    errors: "",
  });
});

test("the README's game runs, in 30 lines", async () => {
  const game = join(folder, "README.md", "pop.ts");
  expect(await run([game, "--headless", "--validate", "--frames", 60])).toEqual({ status: 0, output: "", errors: "" });
  expect(readFileSync(game, "utf8").trim().split("\n").length).toBeLessThanOrEqual(30);
});

test("the tutorial's tests pass", async () => {
  const { status, errors } = await run(["test", "--timeout", 60_000], { cwd: join(folder, "tutorial.md") });
  expect({ status, errors }).toEqual({ status: 0, errors: expect.stringContaining("2 pass") });
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap(({ path, text }) =>
    [...text.replace(/^```[\s\S]*?^```/gm, "").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = join(CHECKOUT, file ? join(dirname(path), file) : path);
        return !existsSync(target) || (anchor && !anchorsOf(readFileSync(target, "utf8")).includes(anchor));
      })
      .map(([link]) => `${path}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the README's table has every page", () => {
  expect(
    pages
      .slice(1)
      .filter(({ path }) => !pages[0].text.includes(`](${path})`))
      .map(({ path }) => path),
  ).toEqual([]);
});
