/** Writes the notices for what a built game holds. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { GPL_3, INSIDE_PACKAGES, type Part } from "./native-parts.ts";

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly license?: string | { readonly type?: string };
  readonly author?: string | { readonly name?: string };
  readonly repository?: string | { readonly url?: string };
  readonly homepage?: string;
}

export interface Notices {
  readonly text: string;
  /** The parts whose own notice this machine does not have. */
  readonly unquoted: readonly string[];
}

const RULE = "=".repeat(100);

/** The package that a file belongs to. A package.json with no name only sets a folder's module type. */
function packageOf(path: string): [folder: string, manifest: Manifest] | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  const file = join(folder, "package.json");
  const manifest = existsSync(file) ? (Bun.JSONC.parse(readFileSync(file, "utf8")) as Manifest) : {};
  return manifest.name ? [folder, manifest] : packageOf(folder);
}

function partsOf(folder: string, { name, version, license, author, repository, homepage }: Manifest): Part[] {
  const licence = (typeof license === "object" ? license.type : license) ?? "not stated";
  const by = typeof author === "object" ? author.name : author;
  const url = (typeof repository === "object" ? repository.url : repository) ?? homepage;
  const files = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice|ofl)/i.test(file) && statSync(join(folder, file)).isFile())
    .sort()
    .map((file) => [join(folder, file)]);
  const own: Part = {
    name: version ? `${name} ${version}` : name!,
    licence,
    source: url?.replace(/^git\+|\.git$/g, "") ?? `the package ${name}`,
    ...(by && { note: `By ${by}.` }),
    texts: [...(files.length > 0 ? files : [[]]), ...(licence.includes("LGPL-3") ? [GPL_3] : [])],
  };
  return [own, ...(INSIDE_PACKAGES[name!]?.(folder) ?? [])];
}

/** The packages that these bundled files come from, without the game's own, and what is compiled into them. */
export function packageParts(inputs: readonly string[], entry: string): Part[] {
  const game = packageOf(entry)?.[0];
  const packages = new Map(
    inputs
      .filter(existsSync)
      .map(packageOf)
      .filter((found) => found !== undefined),
  );
  return [...packages]
    .filter(([folder, { name }]) => folder !== game || name === "framewheel")
    .sort(([, a], [, b]) => (a.name! < b.name! ? -1 : 1))
    .flatMap(([folder, manifest]) => partsOf(folder, manifest));
}

function quote(file: string): string {
  const text = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  if (file.endsWith(".h")) return text.slice(0, text.indexOf("*/") + 2);
  if (file.endsWith(".mdx"))
    return text
      .replace(/^---.*?---/s, "")
      .replace(/ {2,}/g, " ")
      .replace(/-{4,}/g, "---")
      .trim();
  const origin = file.startsWith("/usr/share/doc/") ? "(From the system's package, whose version may differ.)\n\n" : "";
  return origin + text.trimEnd();
}

export function writeNotices(game: string, parts: readonly Part[]): Notices {
  const unquoted: string[] = [];
  const quotedUnder = new Map<string, string>();
  const sections = parts.map(({ name, licence, source, note, texts }) => {
    const bodies = texts.map((choices, index) => {
      const file = choices.find(existsSync);
      if (!file) {
        if (index === 0) unquoted.push(name);
        return index === 0
          ? "Its notice is with its source, at the address above."
          : "The GNU licences are at https://www.gnu.org/licenses/.";
      }
      const earlier = quotedUnder.get(file);
      if (earlier) return `The licence's text is above, under ${earlier}.`;
      quotedUnder.set(file, name);
      return quote(file);
    });
    const head = [RULE, name, `Licence: ${licence}`, `Source: ${source}`, ...(note ? [note] : [])];
    return [head.join("\n"), ...bodies].join("\n\n");
  });
  const list = parts.map(({ name, licence }) => `  ${name}: ${licence}`).join("\n");
  return { text: `${[`${game} contains this software.`, list, ...sections].join("\n\n")}\n`, unquoted };
}
