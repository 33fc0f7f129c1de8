/** What characters keep to in any dimension. */

/** The gap that a character keeps to everything, in metres, so that a move along a surface never meets it. */
export const SKIN = 0.002;
/** A surface that faces down by more than this ends a jump. */
export const CEILING = 0.5;
/** How many surfaces one move may slide along. */
export const MOST_SLIDES = 4;
/** Steeper ground than this, in radians, would be followed without limit. */
export const STEEPEST = 1.4;
/** Rapier's normals are a little noisy; a part smaller than this is 0. */
export const LEVEL = 0.02;
