#version 450
// For upright sprites that differ only in place and tint. All else is constant, which spares a CPU rasterizer most of
// its set-up. params has the top left corner relative to the place, and the size.
#include <framewheel/view.glsl>
layout(location = 0) in vec2 place;
layout(location = 1) in vec4 tint;
layout(location = 0) noperspective out vec2 atlasUv;
layout(location = 1) flat out vec4 outTint;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  gl_Position = toClip(place + params.xy + corner * params.zw);
  atlasUv = mix(sharedBounds.xy, sharedBounds.zw, corner) + (corner - 0.5) * vec2(viewX.w, viewY.w);
  outTint = tint;
}
