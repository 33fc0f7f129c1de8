#version 450
#include "sprite-corner.glsl"

// For upright sprites that share the scale in params.xy.
void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  gl_Position = toClip(origin + corner * shadeCorner(corner) * params.xy);
}
