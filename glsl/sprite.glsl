// For a sprite's fragment shader: write the premultiplied result to `color`.
#ifndef FRAMEWHEEL_SPRITE
#define FRAMEWHEEL_SPRITE
#include "view.glsl"
layout(binding = 0) uniform sampler2DArray atlas;
layout(location = 0) in vec2 atlasUv;
layout(location = 1) flat in vec4 atlasBounds; // the centres of the frame's first and last texel
layout(location = 2) flat in vec4 tint;
layout(location = 3) flat in float atlasLayer;
layout(location = 0) out vec4 color;

// Clamping keeps the filter from reaching a neighbour in the atlas.
vec4 sampleAtlas(vec2 at) {
  return textureLod(atlas, vec3(clamp(at, atlasBounds.xy, atlasBounds.zw), atlasLayer), 0.0);
}

// The frame's size in pixels.
vec2 spriteSize() {
  return (atlasBounds.zw - atlasBounds.xy) / vec2(viewX.w, viewY.w) + 1.0;
}

// From (0, 0) at the frame's top left to (1, 1).
vec2 spriteUv() {
  return ((atlasUv - atlasBounds.xy) / vec2(viewX.w, viewY.w) + 0.5) / spriteSize();
}

// The frame's premultiplied colour at a point, without the tint.
vec4 sprite(vec2 uv) {
  return sampleAtlas(atlasBounds.xy + (uv * spriteSize() - 0.5) * vec2(viewX.w, viewY.w));
}

// What the sprite looks like with no shader.
vec4 spriteColor() {
  return sampleAtlas(atlasUv) * tint;
}
#endif
