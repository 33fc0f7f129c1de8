#version 450
#include <framewheel/view.glsl>
layout(location = 0) in vec2 center;
layout(location = 1) in vec4 axes;
layout(location = 2) in vec4 box; // half width, half height, corner radius, outline
layout(location = 3) in vec4 fill;
layout(location = 4) in vec4 rim;
layout(location = 0) out vec2 local;
layout(location = 1) flat out vec4 outBox;
layout(location = 2) flat out vec4 outFill;
layout(location = 3) flat out vec4 outRim;
layout(location = 4) flat out vec2 pixelsPerLocal;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0 - 1.0;
  pixelsPerLocal = vec2(length(axes.xy), length(axes.zw)) * pixelsPerUnit;
  // One pixel of margin holds the soft edge.
  local = corner * (box.xy + 1.0 / pixelsPerLocal);
  gl_Position = toClip(center + local.x * axes.xy + local.y * axes.zw);
  outBox = box;
  outFill = fill;
  outRim = rim;
}
