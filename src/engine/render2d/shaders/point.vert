#version 450
// alike.vert for square sprites, each drawn as one point.
#include <framewheel/view.glsl>
layout(location = 0) in vec2 place;
layout(location = 1) in vec4 tint;
layout(location = 0) flat out vec4 outTint;

void main() {
  gl_Position = toClip(place + params.xy + 0.5 * params.zw);
  // The viewport is one sprite wider on every side, since a GPU may drop a point whose centre lies outside it.
  gl_Position.xy /= 1.0 + abs(params.zw) * vec2(viewX.x, viewY.y);
  gl_PointSize = round(abs(params.z) * pixelsPerUnit);
  outTint = tint;
}
