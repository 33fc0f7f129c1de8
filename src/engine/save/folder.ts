import { homedir } from "node:os";
import { posix, win32 } from "node:path";

/** What decides where a user's data goes. */
export interface Host {
  platform: string;
  home: string;
  env: Record<string, string | undefined>;
}

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name that every system takes for a file or folder. Different names stay different, letter case aside. */
export function fileNameOf(name: string): string {
  if (typeof name !== "string" || name === "") throw new TypeError("A game, save or value needs a name.");
  const escaped = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  const safe = name.normalize().replace(/[\p{Cc}<>:"/\\|?*%]|^\.|[. ]$/gu, escaped);
  return WINDOWS_DEVICE.test(safe) ? escaped(safe) + safe.slice(1) : safe;
}

/** The name that `fileNameOf` made a file name from. */
export function nameOfFile(fileName: string): string {
  return fileName.replace(/%([\da-f]{2})/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

export function dataFolderOn({ platform, home, env }: Host, game: string): string {
  const name = fileNameOf(game);
  if (platform === "win32") return win32.join(env.APPDATA || win32.join(home, "AppData", "Roaming"), name);
  if (platform === "darwin") return posix.join(home, "Library", "Application Support", name);
  // The XDG specification says to ignore a relative path.
  return posix.join(env.XDG_DATA_HOME?.startsWith("/") ? env.XDG_DATA_HOME : posix.join(home, ".local", "share"), name);
}

/** The folder where this user's data for a game belongs. It is not created until something is saved. */
export function userDataFolder(game: string): string {
  return dataFolderOn({ platform: process.platform, home: homedir(), env: process.env }, game);
}
