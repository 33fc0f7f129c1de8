/** Light, sky and fog. */
import { bool, component, f32, float3 } from "../ecs/index.ts";
import { color } from "../render2d/color.ts";

/** Parallel light from far away. The newest one counts, and it needs no `Transform3d`. */
export const Sun = component("Sun", {
  /** The way its light travels. */
  direction: float3([0.55, -0.7, -0.45]),
  color: color("#fff5e6"),
  /** At π, a white matt surface that faces it is white. */
  intensity: f32(3),
  shadows: bool(true),
  /** How far from the camera shadows reach, in metres. Less is sharper. */
  shadowDistance: f32(40),
});

/** Light from the entity's `Transform3d`. It casts no shadows. */
export const PointLight = component("PointLight", {
  color,
  /** At 1 m it is as bright as a `Sun` of this intensity, and it falls with the square of the distance. */
  intensity: f32(10),
  /** The metres at which it has faded to nothing. */
  range: f32(10),
});

export const DEFAULT_SKY = { zenith: "#4f86d6", horizon: "#cfdff0", ground: "#8c857a", ambient: 0.7 };

/** What lies behind everything, and lights it from all sides. The newest one counts; with none, these defaults do. */
export const Sky = component("Sky", {
  zenith: color(DEFAULT_SKY.zenith),
  horizon: color(DEFAULT_SKY.horizon),
  ground: color(DEFAULT_SKY.ground),
  /** How much of its light falls on things. */
  ambient: f32(DEFAULT_SKY.ambient),
  /** False shows the screen's background in its place. It still gives light. */
  visible: bool(true),
});

/** Fades things into a colour with their distance from the camera. The newest one counts. */
export const Fog = component("Fog", {
  color: color(DEFAULT_SKY.horizon),
  /** The metres at which it begins. */
  start: f32(20),
  /** The metres at which it hides everything. */
  end: f32(100),
});
