#version 450
#include <framewheel/screen.glsl>

void main() {
  color = vec4(params.rgb - texture(picture, uv).rgb, 1.0);
}
