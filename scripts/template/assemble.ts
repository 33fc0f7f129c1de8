/** Shared by the two ways in which the template leaves the checkout. */
import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import manifest from "../../template/package.template.json";

export const CHECKOUT = join(import.meta.dir, "../..");

/** Contents by path. */
export type Files = Record<string, string | Uint8Array>;

export function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/**
 * The template, with `engine` as its dependency on Framewheel. In the checkout its manifest has another name, so that
 * its imports of "framewheel" reach the package around it.
 */
export function templateFiles(engine: string): Files {
  const folder = join(CHECKOUT, "template");
  const paths = [...new Bun.Glob("**").scanSync(folder)].map((path) => path.replaceAll(sep, "/")).sort();
  const kept = paths.filter((path) => !/^(node_modules|dist|screenshots|package\.template\.json)(\/|$)/.test(path));
  return {
    ...Object.fromEntries(kept.map((path) => [path, readFileSync(join(folder, path))])),
    "package.json": json({ ...manifest, dependencies: { framewheel: engine } }),
  };
}
