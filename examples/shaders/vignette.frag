#version 450
#include <framewheel/screen.glsl>

void main() {
  color = texture(picture, uv) * (1.0 - dot(uv - 0.5, uv - 0.5) * 1.2);
}
