/** Shapes a tween: takes progress from 0 to 1, and gives 0 at the start and 1 at the end. */
export type Easing = (progress: number) => number;

/** The name of one of the `easings`. */
export type EasingName = keyof typeof easings;

// Each family is its slow start; the other two members are that curve turned round.
const quad: Easing = (t) => t * t;
const cubic: Easing = (t) => t * t * t;
const sine: Easing = (t) => (t === 1 ? 1 : 1 - Math.cos((t * Math.PI) / 2));
const expo: Easing = (t) => (2 ** (10 * t) - 1) / 1023;
/** Pulls back by a tenth before it goes. */
const back: Easing = (t) => t * t * (t + 1.70158 * (t - 1));
const elastic: Easing = (t) => expo(t) * Math.cos(((1 - t) * 2 * Math.PI) / 0.3);

/** A ball dropped from 0 onto 1, whose three bounces each last half as long as the one before. */
function dropped(t: number): number {
  const falls = t * 2.75;
  if (falls < 1) return falls * falls;
  const half = falls < 2 ? 0.5 : falls < 2.5 ? 0.25 : 0.125;
  const fromTop = falls - (3 - 3 * half);
  return 1 - half * half + fromTop * fromTop;
}
const bounce: Easing = (t) => 1 - dropped(1 - t);

function out(curve: Easing): Easing {
  return (t) => 1 - curve(1 - t);
}

function inOut(curve: Easing): Easing {
  return (t) => (t < 0.5 ? curve(2 * t) / 2 : 1 - curve(2 - 2 * t) / 2);
}

/** The usual curves. `in` starts gently, `out` ends gently. Back and elastic go beyond their ends on the way. */
export const easings = Object.freeze({
  linear: ((t) => t) as Easing,
  inQuad: quad,
  outQuad: out(quad),
  inOutQuad: inOut(quad),
  inCubic: cubic,
  outCubic: out(cubic),
  inOutCubic: inOut(cubic),
  inSine: sine,
  outSine: out(sine),
  inOutSine: inOut(sine),
  inExpo: expo,
  outExpo: out(expo),
  inOutExpo: inOut(expo),
  inBack: back,
  outBack: out(back),
  inOutBack: inOut(back),
  inElastic: elastic,
  outElastic: out(elastic),
  inOutElastic: inOut(elastic),
  inBounce: bounce,
  outBounce: out(bounce),
  inOutBounce: inOut(bounce),
});
