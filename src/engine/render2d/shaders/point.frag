#version 450
#include <framewheel/view.glsl>
layout(binding = 0) uniform sampler2D atlas;
layout(location = 0) flat in vec4 tint;
layout(location = 0) out vec4 color;

void main() {
  vec2 across = (sharedBounds.zw - sharedBounds.xy + vec2(viewX.w, viewY.w)) * sign(params.zw);
  vec2 atlasUv = 0.5 * (sharedBounds.xy + sharedBounds.zw) + (gl_PointCoord - 0.5) * across;
  color = textureLod(atlas, clamp(atlasUv, sharedBounds.xy, sharedBounds.zw), 0.0) * tint;
}
