#version 450
#include <framewheel/view.glsl>
layout(binding = 0) uniform sampler2D atlas;
layout(location = 0) noperspective in vec2 atlasUv;
layout(location = 1) flat in vec4 tint;
layout(location = 0) out vec4 color;

void main() {
  color = textureLod(atlas, clamp(atlasUv, sharedBounds.xy, sharedBounds.zw), 0.0) * tint;
}
