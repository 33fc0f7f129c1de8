/** Packs the template as the package create-framewheel, into the folder given or dist. It publishes nothing. */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { engines, license, version } from "../../package.json";
import { CHECKOUT, type Files, json, templateFiles } from "./assemble.ts";

const name = "create-framewheel";
const description = "Starts a game with Framewheel, the game engine for Bun.";

const files: Files = {
  "package/package.json": json({
    name,
    version,
    description,
    license,
    type: "module",
    engines,
    bin: { [name]: "create.ts" },
  }),
  "package/README.md": `# ${name}\n\n${description}\n\n    bun create framewheel my-game\n`,
  "package/LICENSE": readFileSync(join(CHECKOUT, "LICENSE")),
  "package/create.ts": readFileSync(join(import.meta.dir, "create.ts")),
};
for (const [path, content] of Object.entries(templateFiles(`^${version}`))) files[`package/template/${path}`] = content;

// Not `bun pm pack`, which drops the template's bunfig.toml even when it is listed.
const tarball = resolve(process.argv[2] ?? "dist", `${name}-${version}.tgz`);
await Bun.write(tarball, await new Bun.Archive(files, { compress: "gzip" }).bytes());
console.log(tarball);
