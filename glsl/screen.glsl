// For the fragment shader of a screenEffect: read `picture` at `uv`, and write `color`.
#ifndef FRAMEWHEEL_SCREEN
#define FRAMEWHEEL_SCREEN
layout(binding = 0) uniform sampler2D picture;
layout(push_constant) uniform Effect {
  vec4 params;
  vec2 resolution; // in real pixels
  float time;      // seconds of game time
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
#endif
