import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/scratch.ts";

const CHECKOUT = join(import.meta.dir, "../..");
const REAL_TOOLS =
  "awk basename bash cat cksum cp dirname env flock grep gzip install ln ls mkdir mktemp mv readlink rm sed sort tail tar tee touch tr xargs echo";

/** Programs that would change the real machine. These note their call in $STATE/calls and keep their state there. */
const FAKE_TOOLS = {
  id: `[[ $1 == -un ]] && echo player || echo "\${FAKE_UID:-0}"`,
  uname: `[[ $1 == -m ]] && echo x86_64 || echo "\${FAKE_KERNEL:-Linux}"`,
  sudo: `note; exec "$@"`,
  ldconfig: `grep -qx libsdl3-0 "$STATE/installed" && echo "libSDL3.so.0 libvulkan.so.1"`,
  "dpkg-query": `sed 's/^/installed /' "$STATE/installed"`,
  "apt-cache": `[[ $FAKE_RELEASE == 13 ]] && echo "  Candidate: 3.2.10"`,
  "apt-get": `
    case " $* " in
      *" indextargets "*) [[ -f $STATE/updated ]] && printf '%s\\n' "Vendor|file:/vendor/" "Debian|file:/mirror/" ;;
      *" source "*) cp sources.list "$STATE"; mkdir SDL; touch SDL/CMakeLists.txt; tar -czf libsdl3_3.orig.tar.gz SDL ;;
      *" update "*) note; touch "$STATE/updated" ;;
      *) note; [[ -z $FAKE_APT_ERROR ]] || { echo "$FAKE_APT_ERROR"; exit 100; }; printf '%s\\n' "$@" >>"$STATE/installed" ;;
    esac; true`,
  cmake: `note
    if [[ $1 == --install ]]; then
      mkdir -p "$4/lib" "$4/include/SDL3"; touch "$4/lib/libSDL3.so.0" "$4/include/SDL3/SDL.h"
      [[ -z $FAKE_BUILD_ERROR ]] || { echo "$FAKE_BUILD_ERROR"; exit 1; }
    fi`,
  npm: `note; mkdir -p package/bin; cp "$STATE/bun" package/bin; tar -czf bun.tgz package`,
};
const FAKE_BUN = `[[ $1 == --version ]] && echo 1.10.0 && exit; note; [[ $* != $FAKE_BUN_FAILS ]]`;

/** A pretend Debian machine with nothing installed, and a copy of the scripts in a checkout of its own. */
export function fakeMachine() {
  const folder = scratchFolder();
  const tool = (path: string, body: string) =>
    folder.write(
      path,
      `#!${Bun.which("bash")}\nwords="\${0##*/} $*"\nnote() { echo "$words" >>"$STATE/calls"; }\n${body}\n`,
    );
  for (const [name, body] of Object.entries(FAKE_TOOLS)) tool(`bin/${name}`, body);
  for (const name of REAL_TOOLS.split(" ")) symlinkSync(Bun.which(name)!, folder.path(`bin/${name}`));
  tool("state/bun", FAKE_BUN);
  folder.write("state/installed", "");
  folder.write("os-release", "ID=debian\n");
  folder.write("checkout/package.json", '{ "engines": { "bun": ">=1.5.0" } }');
  folder.write("checkout/bun.lock", "{}");
  for (const game of ["breakout", "pong"]) folder.write(`checkout/games/${game}/main.ts`, "");
  for (const part of ["scripts", ".ci"])
    cpSync(join(CHECKOUT, part), folder.path(`checkout/${part}`), { recursive: true });
  mkdirSync(folder.path("home"));

  const env = (settings: Record<string, string>) => ({
    PATH: `${folder.path("home/.local/bin")}:${folder.path("bin")}`,
    HOME: folder.path("home"),
    TMPDIR: folder.root,
    STATE: folder.path("state"),
    FRAMEWHEEL_OS_RELEASE: folder.path("os-release"),
    FAKE_RELEASE: "12",
    ...settings,
  });

  /** Runs a shell command in the checkout, with no standard input. */
  function run(command: string, settings = {}) {
    folder.write("state/calls", "");
    const result = Bun.spawnSync([Bun.which("bash")!, "-c", command], {
      cwd: folder.path("checkout"),
      env: env(settings),
    });
    const calls = readFileSync(folder.path("state/calls"), "utf8");
    return { status: result.exitCode, said: `${result.stderr}${result.stdout}`, calls };
  }

  const read = (name: string) => readFileSync(folder.path(name), "utf8");
  return { ...folder, tool, env, run, read, has: (name: string) => existsSync(folder.path(name)) };
}
