export { SaveError } from "./error.ts";
export { userDataFolder } from "./folder.ts";
export { Saves } from "./saves.ts";
