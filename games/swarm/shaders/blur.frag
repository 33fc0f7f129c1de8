#version 450
layout(binding = 0) uniform sampler2D source;
layout(push_constant) uniform Push {
  vec2 stride; // in texels of the source
  float threshold;
  float gain;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Four taps along a line, each averaging its neighbours through the linear filter.
void main() {
  vec2 unit = stride / vec2(textureSize(source, 0));
  vec3 sum = (texture(source, uv - unit * 0.5).rgb + texture(source, uv + unit * 0.5).rgb) * 0.32;
  sum += (texture(source, uv - unit * 1.5).rgb + texture(source, uv + unit * 1.5).rgb) * 0.18;
  color = vec4(max(sum - threshold, 0.0) * gain, 0.0);
}
