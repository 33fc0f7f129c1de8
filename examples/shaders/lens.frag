#version 450
layout(binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec2 ball = (uv - 0.5) * vec2(16.0 / 9.0, 1.0) / 0.42;
  float depth = sqrt(max(1.0 - dot(ball, ball), 0.0));
  vec3 surface = texture(source, 0.5 + ball / (1.0 + depth) * 0.5).rgb * (0.3 + 0.7 * depth);
  color = vec4(depth > 0.0 ? surface : vec3(0.06, 0.07, 0.12), 1.0);
}
