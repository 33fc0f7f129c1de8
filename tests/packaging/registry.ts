// A registry on this machine that offers the checkout's installed packages, so that installing needs no network.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sdlCachePrefix } from "../../src/sdl/search.ts";
import { envWithoutDisplay } from "../support/display.ts";
import { CHECKOUT } from "../support/program.ts";

function packFolder(folder: string) {
  const paths = [...new Bun.Glob("**").scanSync(folder)].filter((path) => !path.startsWith("node_modules/"));
  const files = Object.fromEntries(paths.map((path) => [`package/${path}`, readFileSync(join(folder, path))]));
  return new Bun.Archive(files, { compress: "gzip", level: 1 }).bytes();
}

/** `env` is for a user whose home is `home`, and who knows no other registry. */
export function startRegistry(home: string) {
  const added = new Map();
  const find = (name: string) => {
    const folder = join(CHECKOUT, "node_modules", name);
    if (added.has(name) || !existsSync(join(folder, "package.json"))) return added.get(name);
    return { manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")), pack: () => packFolder(folder) };
  };
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    async fetch({ url }) {
      const [name, file] = decodeURIComponent(new URL(url).pathname.slice(1)).split("/-/");
      const found = find(name);
      if (!found) return new Response("{}", { status: 404 });
      if (file) return new Response(await found.pack());
      const { version } = found.manifest;
      const release = { ...found.manifest, dist: { tarball: `${server.url}${name}/-/package.tgz` } };
      return Response.json({ name, "dist-tags": { latest: version }, versions: { [version]: release } });
    },
  });
  const kept = Object.entries(envWithoutDisplay()).filter(
    ([name]) => !/^(bun_|npm_|git_|xdg_config)|proxy$/i.test(name),
  );
  const env = {
    ...Object.fromEntries(kept),
    HOME: home,
    TMPDIR: home,
    XDG_DATA_HOME: join(home, "data"),
    // Where set-up put SDL3.
    FRAMEWHEEL_CACHE: join(sdlCachePrefix(process.env), ".."),
    BUN_INSTALL_CACHE_DIR: join(home, "packages"),
    BUN_CONFIG_REGISTRY: server.url.href,
  };
  return {
    env,
    /** Offers a tarball too. */
    async add(tarball: string) {
      const bytes = await Bun.file(tarball).bytes();
      const manifest = await (await new Bun.Archive(bytes).files()).get("package/package.json").json();
      added.set(manifest.name, { manifest, pack: () => bytes });
    },
    stop: () => server.stop(true),
  };
}
