#version 450
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) writeonly uniform image2D pattern;
layout(push_constant) uniform Push { float time; };

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  vec2 at = vec2(pixel) / vec2(imageSize(pattern));
  float wave = sin(at.x * 17.0 + time) + sin(at.y * 13.0 - time) + sin(length(at - 0.5) * 40.0 - time * 2.0);
  imageStore(pattern, pixel, vec4(0.5 + 0.5 * cos(floor(wave * 1.5) + vec3(0.0, 0.9, 2.0)), 1.0));
}
