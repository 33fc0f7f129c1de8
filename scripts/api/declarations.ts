/** Reads the declaration files that tsc emits, in which every top-level statement starts in the first column. */
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

export interface Declaration {
  readonly name: string;
  readonly file: string;
  /** With its comments, and with its overloads where it has several. */
  readonly text: string;
}

interface Link {
  readonly file: string;
  readonly name: string;
}

interface Module {
  readonly declared: Map<string, Declaration>;
  readonly imported: Map<string, Link>;
  readonly reexported: Map<string, Link>;
}

const DECLARATION = /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface|type|const|let|function) (\w+)/m;
const LIST = /^(import|export) (?:type )?\{([^}]*)\} from "(\.[^"]+)"/m;
const modules = new Map<string, Module>();

function moduleAt(file: string): Module {
  return modules.getOrInsertComputed(file, () => {
    const module: Module = { declared: new Map(), imported: new Map(), reexported: new Map() };
    // A comment stays with the statement below it.
    for (const text of readFileSync(file, "utf8").split(/(?<!\*\/)\n(?=[a-z]|\/\*\*)/)) {
      const [, keyword, names, from] = LIST.exec(text) ?? [];
      for (const item of names?.split(",").filter((it) => it.trim()) ?? []) {
        const [name = "", alias = name] = item
          .trim()
          .replace(/^type /, "")
          .split(" as ");
        const link = { file: resolve(dirname(file), from!.replace(/\.ts$/, ".d.ts")), name };
        (keyword === "import" ? module.imported : module.reexported).set(alias, link);
      }
      const name = DECLARATION.exec(text)?.[1];
      if (name)
        module.declared.set(name, {
          name,
          file,
          text: [module.declared.get(name)?.text ?? [], text].flat().join("\n"),
        });
    }
    return module;
  });
}

/** What a name means in a file, unless it is global or from a package. */
export function lookUp(file: string, name: string): Declaration | undefined {
  const { declared, imported, reexported } = moduleAt(file);
  const link = imported.get(name) ?? reexported.get(name);
  return declared.get(name) ?? (link && lookUp(link.file, link.name));
}

export function exportsOf(file: string): Map<string, Declaration> {
  const { declared, reexported } = moduleAt(file);
  const own = [...declared.values()].filter(({ text }) => /^export /m.test(text)).map(({ name }) => name);
  const found = [...reexported.keys(), ...own].sort().map((name): [string, Declaration] => {
    const declaration = lookUp(file, name);
    if (!declaration) throw new Error(`${file} exports ${name}, which is marked @internal or cannot be found.`);
    return [name, declaration];
  });
  return new Map(found);
}
