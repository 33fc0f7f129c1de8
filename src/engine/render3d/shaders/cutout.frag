#version 450
// The shadow of a material with an alpha mask.
#include <framewheel/surface.glsl>

void main() {
  if (materialColor().a < material.alphaCutoff) discard;
}
