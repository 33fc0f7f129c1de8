#version 450
#include <framewheel/view.glsl>
layout(location = 0) in vec4 topCorners;
layout(location = 1) in vec4 bottomCorners;
layout(location = 2) in vec2 repeats;
layout(location = 3) in uvec2 rectangle;
layout(location = 4) in vec4 tint;
layout(location = 0) out vec2 copy;
layout(location = 1) flat out vec4 frame;
layout(location = 2) flat out vec4 outTint;
layout(location = 3) flat out vec3 lastCopyAndLayer;

void main() {
  // Corners are picked, never computed, so that neighbours share them to the bit and leave no seam.
  vec4 edge = gl_VertexIndex < 2 ? topCorners : bottomCorners;
  gl_Position = toClip((gl_VertexIndex & 1) == 0 ? edge.xy : edge.zw);
  copy = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * repeats;
  // Packed as a sprite's rectangle is.
  uvec4 halves = (rectangle.xxyy >> uvec4(0, 16, 0, 16));
  frame = vec4(halves & 0x7fffu);
  lastCopyAndLayer = vec3(repeats - 1.0, dot(vec4((halves >> 15) & 1u), vec4(1.0, 2.0, 4.0, 8.0)));
  outTint = tint;
}
