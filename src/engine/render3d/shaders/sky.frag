#version 450
#include <framewheel/scene3d.glsl>
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec3 direction = normalize(scene.forward + scene.right * (uv.x * 2.0 - 1.0) + scene.up * (1.0 - uv.y * 2.0));
  vec3 away = direction - scene.toSun;
  float squared = dot(away, away);
  float sun = 3.0 * (1.0 - smoothstep(0.0003, 0.0005, squared)) + 0.0012 / (squared + 0.008);
  // Fog hides all that lies below the horizon, and thins out above it.
  float fog = scene.fogEnd > scene.fogStart ? 1.0 - smoothstep(0.0, 0.15, direction.y) : 0.0;
  color = vec4(mix(skyColor(direction) + scene.sunColor * sun, scene.fogColor, fog), 1.0);
}
