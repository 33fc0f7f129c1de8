/** Colours from the art's palette, drawing order and particles. */
import { particleKind } from "framewheel";

export const COLORS = { ink: "#1f1633", night: "#2e2352", cream: "#fff3d6", gold: "#ffd04f", amber: "#f58b2e" };

/** The water is drawn over whatever falls into it. */
export const LAYERS = { land: 0, things: 1, foes: 2, hero: 3, water: 4 };

export const dust = particleKind({
  name: "dust",
  capacity: 128,
  life: [0.2, 0.4],
  speed: [15, 50],
  arc: 2.8,
  radius: 3,
  damping: 4,
  size: [3, 1],
  colors: [COLORS.cream, "#ffc49000"],
  shape: "square",
});

export const sparkle = particleKind({
  name: "sparkle",
  capacity: 256,
  life: [0.25, 0.55],
  speed: [40, 120],
  damping: 4,
  size: [3, 0],
  colors: [COLORS.cream, COLORS.gold],
  shape: "square",
});

export const spray = particleKind({
  name: "spray",
  capacity: 128,
  life: [0.35, 0.6],
  speed: [70, 190],
  arc: 1.3,
  radius: 4,
  gravity: [0, 600],
  size: [3, 1],
  colors: [COLORS.cream, "#8cc8ea"],
  shape: "square",
});

export const embers = particleKind({
  name: "embers",
  capacity: 256,
  life: [0.8, 1.8],
  speed: [5, 30],
  radius: 5,
  gravity: [-6, -35],
  size: [2, 0],
  colors: [COLORS.gold, "#c4492f"],
  shape: "square",
});

export const fireflies = particleKind({
  name: "fireflies",
  capacity: 64,
  life: [2, 4],
  speed: [2, 9],
  radius: 190,
  size: [4, 1],
  colors: ["#c4ea7f", "#c4ea7f00"],
  shape: "glow",
  blend: "add",
  layer: LAYERS.land,
});

export const UPWARDS = { angle: -Math.PI / 2 };
