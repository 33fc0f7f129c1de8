#version 450
#include <framewheel/view.glsl>
layout(binding = 0) uniform sampler2DArray atlas;
layout(location = 0) in vec2 copy; // the whole part counts repeats of the frame
layout(location = 1) flat in vec4 frame;
layout(location = 2) flat in vec4 tint;
layout(location = 3) flat in vec3 lastCopyAndLayer;
layout(location = 0) out vec4 color;

void main() {
  vec2 within = copy - clamp(floor(copy), vec2(0.0), lastCopyAndLayer.xy);
  // Half a texel inside, so that the filter never reaches the next tile of the tileset.
  vec2 texel = frame.xy + clamp(within * frame.zw, vec2(0.5), frame.zw - 0.5);
  color = textureLod(atlas, vec3(texel * vec2(viewX.w, viewY.w), lastCopyAndLayer.z), 0.0) * tint;
}
