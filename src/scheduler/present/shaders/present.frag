#version 450
layout(binding = 0) uniform sampler2D picture;
layout(push_constant) uniform Push { uint targetEncodes; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec3 shown = texture(picture, uv).rgb;
  // An sRGB surface encodes what it is given, so it is given the decoded value.
  vec3 decoded = mix(shown / 12.92, pow((shown + 0.055) / 1.055, vec3(2.4)), greaterThan(shown, vec3(0.04045)));
  color = vec4(targetEncodes != 0u ? decoded : shown, 1.0);
}
