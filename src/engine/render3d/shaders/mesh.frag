#version 450
#include <framewheel/material.glsl>

void main() {
  color = shade(materialSurface());
}
