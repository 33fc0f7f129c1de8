#version 450
layout(location = 0) out vec4 color;

void main() {
  vec2 at = gl_FragCoord.xy;
  for (int i = 0; i < 24; i++) at = sin(at.yx * 1.3 + at);
  color = vec4(at, 0.0, 1.0);
}
