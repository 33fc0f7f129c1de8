#version 450
#include <framewheel/view.glsl>
layout(location = 0) in vec2 center;
layout(location = 1) in float diameter;
layout(location = 2) in vec4 shade;
layout(location = 0) out vec2 local;
layout(location = 1) flat out vec4 outShade;
layout(location = 2) flat out vec2 look; // the shape, and the radius in pixels

void main() {
  local = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0 - 1.0;
  gl_Position = toClip(center + local * diameter * 0.5);
  outShade = shade;
  look = vec2(params.x, diameter * 0.5 * pixelsPerUnit);
}
