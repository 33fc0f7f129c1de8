#version 450
layout(location = 0) out vec3 tint;

const vec2 corners[3] = vec2[](vec2(0.0, -0.6), vec2(-0.6, 0.6), vec2(0.6, 0.6));
const vec3 tints[3] = vec3[](vec3(1.0, 0.9, 0.2), vec3(0.1, 0.9, 0.6), vec3(0.2, 0.4, 1.0));

void main() {
  gl_Position = vec4(corners[gl_VertexIndex], 0.0, 1.0);
  tint = tints[gl_VertexIndex];
}
