export { type ButtonOptions, button } from "./button.ts";
export { type MenuOptions, menu, menuControls } from "./menu.ts";
export type { MenuItem, MenuValue } from "./menu-items.ts";
export type { Label } from "./pen.ts";
export type { Theme } from "./theme.ts";
