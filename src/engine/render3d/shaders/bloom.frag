#version 450
// One step down or up the chain: four taps around the pixel, each of which blends 2x2.
layout(constant_id = 0) const int first = 0;
layout(binding = 0) uniform sampler2D source;
layout(push_constant) uniform Step {
  vec2 reach;
  float gain;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

vec3 tap(float x, float y) {
  vec3 light = textureLod(source, uv + reach * vec2(x, y), 0.0).rgb * gain;
  if (first == 0) return light;
  // Only what lies beyond white glows. The limit keeps a highlight of one pixel from flashing.
  float peak = max(light.r, max(light.g, light.b));
  return light * (clamp(peak - 1.0, 0.0, 16.0) / max(peak, 1.0));
}

void main() {
  color = vec4((tap(-1.0, -1.0) + tap(1.0, -1.0) + tap(-1.0, 1.0) + tap(1.0, 1.0)) * 0.25, 0.0);
}
