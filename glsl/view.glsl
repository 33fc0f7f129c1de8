// The push constants of every 2D draw.
#ifndef FRAMEWHEEL_VIEW
#define FRAMEWHEEL_VIEW
layout(push_constant) uniform View {
  vec4 viewX;  // xyz: the row that gives clip x. w: the width of a texel
  vec4 viewY;
  vec4 params; // from Shaded
  vec4 sharedBounds; // for sprites that share a frame: the centres of its first and last texel
  float time;  // seconds of game time
  float pixelsPerUnit;
};

vec4 toClip(vec2 point) {
  return vec4(dot(viewX.xyz, vec3(point, 1.0)), dot(viewY.xyz, vec3(point, 1.0)), 0.0, 1.0);
}
#endif
