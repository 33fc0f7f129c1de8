#version 450
layout(location = 0) in vec2 local;
layout(location = 1) flat in vec4 shade;
layout(location = 2) flat in vec2 look;
layout(location = 0) out vec4 color;

void main() {
  float inside = max(1.0 - length(local), 0.0);
  color = shade * (look.x == 0.0 ? min(inside * look.y, 1.0) : look.x == 1.0 ? inside * inside : 1.0);
}
