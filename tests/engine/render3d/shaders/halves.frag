#version 450
#include <framewheel/material.glsl>

void main() {
  Surface surface = materialSurface();
  if (uv.x > 0.5) surface.color = params;
  color = shade(surface);
}
