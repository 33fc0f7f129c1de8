#version 450
#include <framewheel/sprite.glsl>

void main() {
  color = spriteColor();
}
