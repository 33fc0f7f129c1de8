#version 450
layout(set = 0, binding = 0) uniform sampler2D atlas;
layout(location = 0) in vec2 uv;
layout(location = 1) flat in vec4 ink;
layout(location = 0) out vec4 color;

void main() {
  color = ink * textureLod(atlas, uv, 0.0).r;
}
