// The camera, lights and sky of a 3D frame. material.glsl includes it.
#ifndef FRAMEWHEEL_SCENE3D
#define FRAMEWHEEL_SCENE3D
// Each pipeline has its own values, so the driver drops the code of whatever it does not use.
layout(constant_id = 0) const int features = 0;
layout(constant_id = 1) const int cascadeCount = 1;
layout(constant_id = 2) const int lightSlots = 0; // those beyond the lights in view are black
const int COLOR_MAP = 1, METALLIC_ROUGHNESS_MAP = 2, NORMAL_MAP = 4, OCCLUSION_MAP = 8, EMISSIVE_MAP = 16;
const int UNLIT = 32, MASK = 64, BLEND = 128, DOUBLE_SIDED = 256, TANGENTS = 512;
const int SHADOWS = 1024, SOFT_SHADOWS = 2048, FOG = 4096;
#define HAS(feature) ((features & (feature)) != 0)

struct PointLight {
  vec3 position;
  float inverseRangeSquared;
  vec3 color;
};

layout(set = 0, binding = 0) uniform Scene {
  vec3 eye;
  float perspective; // 1, or 0 for an orthographic camera
  vec3 forward;
  float time;
  vec3 toSun;
  float shadowDistance;
  vec3 sunColor;
  float shadowSize;
  vec3 zenith;
  float ambient;
  vec3 horizon;
  float fogStart;
  vec3 ground;
  float fogEnd;
  vec3 fogColor;
  vec3 right; // to the picture's edge, one metre ahead
  vec3 up;
  mat3x4 toLight;   // metres across the sun's light, and depth along it from 0 to 1
  vec4 cascades[4]; // the middle, 1 / the width, and a texel's metres
  PointLight lights[16];
} scene;

vec3 skyColor(vec3 direction) {
  float fall = 1.0 - abs(direction.y);
  fall *= fall;
  fall *= fall;
  return direction.y > 0.0 ? mix(scene.zenith, scene.horizon, fall) : mix(scene.ground, scene.horizon, fall * fall);
}
#endif
