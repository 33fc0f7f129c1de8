#version 450
#include <framewheel/view.glsl>
layout(location = 0) in vec4 near;
layout(location = 1) in vec4 far;
layout(location = 2) in vec4 nearColor;
layout(location = 3) in vec4 farColor;
layout(location = 0) out vec4 shade;

void main() {
  vec4 pair = gl_VertexIndex < 2 ? near : far;
  gl_Position = toClip((gl_VertexIndex & 1) == 0 ? pair.xy : pair.zw);
  shade = gl_VertexIndex < 2 ? nearColor : farColor;
}
