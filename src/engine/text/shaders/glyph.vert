#version 450
#include <framewheel/view.glsl>
// All in the target's real pixels. params.xy takes those to clip space.
layout(location = 0) in vec2 origin;
layout(location = 1) in vec4 axes;   // where one texel to the right and one down lead
layout(location = 2) in vec2 offset; // from the glyph's origin to this tile, in texels
layout(location = 3) in uvec4 tile;
layout(location = 4) in vec4 ink;
layout(location = 0) out vec2 uv;
layout(location = 1) flat out vec4 outInk;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * vec2(tile.zw);
  // Whole numbers, so that neighbouring tiles get the very same corners and leave no crack.
  vec2 texel = offset + corner;
  gl_Position = vec4((origin + texel.x * axes.xy + texel.y * axes.zw) * params.xy - 1.0, 0.0, 1.0);
  uv = (vec2(tile.xy) + corner) * vec2(viewX.w, viewY.w);
  outInk = ink;
}
