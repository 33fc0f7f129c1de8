#version 450
layout(binding = 0) uniform sampler2D source;
layout(push_constant) uniform Push { vec2 direction; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Sharp on the left, and more blurred towards the right.
void main() {
  vec2 stride = direction / vec2(textureSize(source, 0)) * 3.0 * smoothstep(0.4, 0.7, uv.x);
  color = texture(source, uv) * 6.0;
  color += (texture(source, uv + stride) + texture(source, uv - stride)) * 4.0;
  color += texture(source, uv + 2.0 * stride) + texture(source, uv - 2.0 * stride);
  color /= 16.0;
}
