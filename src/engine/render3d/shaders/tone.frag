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

vec4 neighbour(float x, float y) {
  return textureLod(picture, uv + texel * vec2(x, y), 0.0);
}

float brightness(vec4 light) {
  return sqrt(min(dot(light.rgb, vec3(0.3, 0.55, 0.15)) * exposure, 1.0));
}

// Blends a pixel with those along an edge through it. A straight edge has equal pixels there, and stays sharp.
vec4 smoothed(vec4 middle) {
  vec4 left = neighbour(-1.0, 0.0), right = neighbour(1.0, 0.0), up = neighbour(0.0, -1.0), down = neighbour(0.0, 1.0);
  vec2 slope = abs(vec2(brightness(right) - brightness(left), brightness(down) - brightness(up)));
  vec4 along = mix(left + right, up + down, (slope.x + 1e-4) / (slope.x + slope.y + 2e-4)) * 0.5;
  return mix(middle, along, 0.6 * smoothstep(0.02, 0.08, max(slope.x, slope.y)));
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
