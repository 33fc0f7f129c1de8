/**
 * The exported API as text: `bun scripts/api/listing.ts` writes it to tests/docs/api.txt, and a test compares the two.
 * It also has the types that exports refer to, since programs can depend on those too.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import manifest from "../../package.json";
import { type Declaration, exportsOf, lookUp } from "./declarations.ts";

const CHECKOUT = join(import.meta.dir, "../..");
export const LISTING_FILE = join(CHECKOUT, "tests/docs/api.txt");

function withoutComments(text: string): string {
  const lines = text.replace(/\/\*\*[\s\S]*?\*\//g, "").split("\n");
  const kept = lines.filter((line) => line.trim() !== "" && !/^\s*(private |#private)/.test(line));
  // Which file a type comes from is no part of the API.
  return kept.join("\n").replace(/^(export )?(declare )?|import\("[^"]*"\)\./gm, "");
}

/** What comes from vk.xml is Vulkan's own API, and stands as a checksum. */
function shown({ name, file, text }: Declaration): string {
  return file.includes("generated") && text.length > 2000
    ? `${name}: generated, ${Bun.hash.crc32(withoutComments(text)).toString(16)}`
    : withoutComments(text);
}

function referredTo(exported: readonly Declaration[]): Declaration[] {
  const reached = new Set(exported);
  for (const { file, text } of reached) {
    if (file.includes("generated")) continue;
    for (const [, name] of withoutComments(text).matchAll(/\b([A-Z]\w*|(?<=typeof )\w+)/g)) {
      const declaration = lookUp(file, name!);
      if (declaration) reached.add(declaration);
    }
  }
  return [...reached].filter((it) => !exported.includes(it)).sort((a, b) => (shown(a) < shown(b) ? -1 : 1));
}

export function describeApi(): { listing: string; undocumented: string[] } {
  const folder = mkdtempSync(join(tmpdir(), "framewheel-api-"));
  try {
    const emit = [
      "--noEmit",
      "false",
      "--declaration",
      "--emitDeclarationOnly",
      "--stripInternal",
      "--rootDir",
      ".",
      "--outDir",
      folder,
    ];
    const { success, stdout } = Bun.spawnSync([process.execPath, "run", "--silent", "typecheck", ...emit], {
      cwd: CHECKOUT,
    });
    if (!success) throw new Error(`tsc failed:\n${stdout}`);
    const home = new Map<Declaration, string>();
    const sections = Object.entries(manifest.exports).map(([path, source]) => {
      const entry = `framewheel${path.slice(1)}`;
      const lines = [...exportsOf(join(folder, source.replace(/\.ts$/, ".d.ts")))].map(([name, declaration]) =>
        home.getOrInsert(declaration, entry) === entry ? shown(declaration) : `${name}: as in ${home.get(declaration)}`,
      );
      return [`# ${entry}`, ...lines].join("\n");
    });
    const exported = [...home.keys()];
    return {
      listing: `${[...sections, ["# Not exported, but part of the above", ...referredTo(exported).map(shown)].join("\n")].join("\n\n")}\n`,
      undocumented: exported
        .filter(({ text }) => !text.startsWith("/**"))
        .map(({ name, file }) => `${file.slice(folder.length + 1)} ${name}`),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (import.meta.main) await Bun.write(LISTING_FILE, describeApi().listing);
