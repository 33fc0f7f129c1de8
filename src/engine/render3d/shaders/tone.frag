#version 450
layout(constant_id = 0) const int steps = 0;
const int BLOOM = 1, NEUTRAL = 2, SMOOTH_EDGES = 4;
layout(binding = 0) uniform sampler2D picture;
layout(binding = 1) uniform sampler2D glow;
layout(push_constant) uniform Look {
  vec2 texel;
  float exposure;
  float bloom;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Khronos PBR Neutral.
vec3 neutral(vec3 light) {
  const float KNEE = 0.76, ROOM = 1.0 - KNEE;
  float least = min(min(light.r, min(light.g, light.b)), 0.08);
  light -= least - least * least / 0.16;
  float peak = max(max(light.r, max(light.g, light.b)), KNEE);
  float rolled = 1.0 - ROOM * ROOM / (peak + ROOM - KNEE);
  return mix(vec3(rolled), light * (rolled / peak), 1.0 / (0.15 * (peak - rolled) + 1.0));
}

float brightness(vec4 light) {
  return sqrt(min(dot(light.rgb, vec3(0.3, 0.55, 0.15)) * exposure, 1.0));
}

// Blurs along an edge, and never across it.
vec4 smoothed(vec4 middle) {
  float a = brightness(textureLod(picture, uv + texel * vec2(-0.5, -0.5), 0.0));
  float b = brightness(textureLod(picture, uv + texel * vec2(0.5, -0.5), 0.0));
  float c = brightness(textureLod(picture, uv + texel * vec2(-0.5, 0.5), 0.0));
  float d = brightness(textureLod(picture, uv + texel * vec2(0.5, 0.5), 0.0));
  vec2 along = vec2(c + d - a - b, a + c - b - d);
  vec2 size = abs(along);
  vec2 reach = clamp(along / (min(size.x, size.y) * 2.0 + 0.08), -1.25, 1.25) * texel;
  vec4 blurred = (textureLod(picture, uv + reach, 0.0) + textureLod(picture, uv - reach, 0.0)) * 0.5;
  return mix(middle, blurred, 0.67 * smoothstep(0.02, 0.08, max(size.x, size.y)));
}

void main() {
  vec4 seen = textureLod(picture, uv, 0.0);
  if ((steps & SMOOTH_EDGES) != 0) seen = smoothed(seen);
  // The curves apply to straight colour. Where nothing was drawn, a glow simply adds to the background.
  float cover = seen.a > 0.0 ? min(seen.a, 1.0) : 1.0;
  vec3 light = seen.rgb * (exposure / cover);
  vec3 halo = (steps & BLOOM) != 0 ? textureLod(glow, uv, 0.0).rgb * bloom : vec3(0.0);
  light += halo;
  if ((steps & NEUTRAL) != 0) light = neutral(light);
  light = clamp(light, 0.0, 1.0);
  vec3 srgb = mix(light * 12.92, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, greaterThan(light, vec3(0.0031308)));
  color = vec4(srgb * cover, min(seen.a, 1.0));
}
