#version 450
#include <framewheel/sprite.glsl>

void main() {
  vec2 uv = spriteUv();
  uv.x += sin(uv.y * 12.0 + time * 5.0) * params.x;
  color = sprite(uv) * tint;
}
