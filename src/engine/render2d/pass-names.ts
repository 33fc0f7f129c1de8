/** The engine's 2D passes, in their order. A game's passes go between the first two unless they say otherwise. */
export const PASS_NAMES = { background: "background", world: "world2d", screen: "screen2d" } as const;
