/** What is inside a built game without being an npm package of its own. */
import { dirname, join } from "node:path";
import type { ShippedSdl } from "./sdl.ts";

/** One entry of the licence file. */
export interface Part {
  readonly name: string;
  readonly licence: string;
  readonly source: string;
  readonly note?: string;
  /** Its notices. Of each list, the first file that exists is quoted. */
  readonly texts: readonly (readonly string[])[];
}

/** Where distributions keep a library's notice: Debian, then Arch and Fedora. */
function systemNotices(debian: string, ...others: string[]): string[] {
  const files = others.flatMap((name) => ["COPYING", "LICENSE", "LICENSE.txt"].map((file) => `${name}/${file}`));
  return [`/usr/share/doc/${debian}/copyright`, ...files.map((file) => `/usr/share/licenses/${file}`)];
}

function gnuLicence(debian: string, spdx: string): string[] {
  return [`/usr/share/common-licenses/${debian}`, `/usr/share/licenses/spdx/${spdx}-only.txt`];
}

/** The LGPL 3 is a set of additions to the GPL 3, and asks for both texts. */
export const GPL_3 = gnuLicence("GPL-3", "GPL-3.0");

function rapierCrates(folder: string): Part[] {
  return [
    {
      name: "Rapier, Parry and the Rust crates that they use",
      licence: "Apache-2.0; each other crate has its own",
      source: "https://github.com/dimforge/rapier.js (its Cargo.lock lists the crates)",
      texts: [[join(folder, "LICENSE")]],
    },
  ];
}

/** By the package whose WebAssembly holds them, given that package's folder. */
export const INSIDE_PACKAGES: Readonly<Record<string, (folder: string) => Part[]>> = {
  "@dimforge/rapier2d-compat": rapierCrates,
  "@dimforge/rapier3d-compat": rapierCrates,
  harfbuzzjs: () => [
    {
      name: "HarfBuzz",
      licence: 'MIT-Modern-Variant ("Old MIT")',
      source: "https://github.com/harfbuzz/harfbuzz (its licence is in COPYING)",
      texts: [systemNotices("libharfbuzz0b", "harfbuzz")],
    },
  ],
  "mpg123-decoder": () => [
    {
      name: "mpg123",
      licence: "LGPL-2.1",
      source:
        "https://www.mpg123.de (its licence is in COPYING), as built by https://github.com/eshaz/wasm-audio-decoders",
      texts: [systemNotices("libmpg123-0", "mpg123"), gnuLicence("LGPL-2.1", "LGPL-2.1")],
    },
  ],
  "@wasm-audio-decoders/ogg-vorbis": () =>
    [
      ["vorbis", "libvorbis0a"],
      ["ogg", "libogg0"],
    ].map(([name, debian]) => ({
      name: `lib${name}`,
      licence: "BSD-3-Clause",
      source: `https://github.com/xiph/${name} (its licence is in COPYING)`,
      texts: [systemNotices(debian!, `lib${name}`)],
    })),
  "@wasm-audio-decoders/common": (folder) => [
    {
      name: "puff",
      licence: "Zlib",
      source: "https://github.com/madler/zlib, in contrib/puff (its licence is in puff.h)",
      texts: [[join(folder, "src/puff/puff.h")]],
    },
  ],
};

export function sdlPart({ file, version }: ShippedSdl): Part {
  const beside = ["../share/licenses/SDL3/LICENSE.txt", "../LICENSE.txt", "LICENSE.txt"];
  return {
    name: `SDL ${version}`,
    licence: "Zlib",
    source: "https://github.com/libsdl-org/SDL (its licence is in LICENSE.txt)",
    texts: [[...beside.map((path) => join(dirname(file), path)), ...systemNotices("libsdl3-0", "sdl3", "SDL3")]],
  };
}

/** Bun's manual, which comes with its types, lists the libraries that it links. */
function bunNotice(from: string): string[] {
  try {
    const types = dirname(Bun.resolveSync("@types/bun/package.json", from));
    return [join(dirname(Bun.resolveSync("bun-types/package.json", types)), "docs/project/license.mdx")];
  } catch {
    return [];
  }
}

export function bunPart(entry: string): Part {
  return {
    name: `Bun ${Bun.version}`,
    licence: "MIT, with JavaScriptCore under LGPL-2, TinyCC under LGPL-2.1, and other libraries",
    source: `https://github.com/oven-sh/bun at ${Bun.revision} (its licence and its list of libraries are in LICENSE.md)`,
    note: "The source of its JavaScriptCore is at https://github.com/oven-sh/webkit.",
    texts: [bunNotice(dirname(entry)), gnuLicence("LGPL-2", "LGPL-2.0"), gnuLicence("LGPL-2.1", "LGPL-2.1")],
  };
}
