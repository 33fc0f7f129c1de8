#version 450
#include "sprite-corner.glsl"
layout(location = 3) in vec3 edge;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  shadeCorner(corner);
  gl_Position = toClip(origin + corner.x * edge.xy + corner.y * edge.z * vec2(-edge.y, edge.x));
}
