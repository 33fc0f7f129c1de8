/** Makes every file in games/platformer/assets: `bun scripts/art/platformer.ts`. */
import { join } from "node:path";
import {
  aseprite,
  BAT,
  BEACON,
  BEETLE,
  COIN,
  CRATE,
  FOX,
  HEARTS,
  LANTERN,
  MUSHROOM,
  RAFT,
} from "./platformer/actors.ts";
import { levelFile, tilesetFile } from "./platformer/level.ts";
import { LOGO } from "./platformer/logo.ts";
import { Pixmap } from "./platformer/pixmap.ts";
import { BACKDROPS, TILES } from "./platformer/scenery.ts";
import { SOUNDS } from "./platformer/sounds.ts";
import { save } from "./synth.ts";

const TILE_COLUMNS = 8;
const path = (name: string): string => join(import.meta.dir, "../../games/platformer/assets", name);

const animated = {
  fox: FOX,
  beetle: BEETLE,
  bat: BAT,
  coin: COIN,
  mushroom: MUSHROOM,
  lantern: LANTERN,
  beacon: BEACON,
};
for (const [name, clips] of Object.entries(animated)) {
  const { sheet, json } = aseprite(name, clips, ["bounce"]);
  await Bun.write(path(`${name}.png`), sheet.png());
  await Bun.write(path(`${name}.json`), `${JSON.stringify(json, undefined, 2)}\n`);
}

const stills = {
  logo: LOGO,
  crate: CRATE,
  raft: RAFT,
  hearts: HEARTS,
  tiles: Pixmap.sheet([...TILES.values()], TILE_COLUMNS),
};
for (const [name, picture] of Object.entries(stills)) await Bun.write(path(`${name}.png`), picture.png());
for (const { name, picture } of BACKDROPS) await Bun.write(path(`${name}.png`), picture.png());

// Not .tsx, which TypeScript's tools would take for code.
await Bun.write(path("tiles.xml"), tilesetFile(TILE_COLUMNS));
await Bun.write(path("level.tmx"), levelFile());

for (const [name, sound] of Object.entries(SOUNDS)) await save(path(name), sound);
