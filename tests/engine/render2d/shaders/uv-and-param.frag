#version 450
#include <framewheel/sprite.glsl>

void main() {
  color = vec4(spriteUv(), params.x, 1.0) * sprite(spriteUv());
}
