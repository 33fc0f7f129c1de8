layout(push_constant) uniform View {
  mat4 worldToClip;
};

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 uvs;
layout(location = 3) in vec4 tangent;
layout(location = 4) in vec4 vertexColor;
layout(location = 5) in mat3x4 toWorld;
layout(location = 8) in vec4 instanceColor;

layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec2 uv;
layout(location = 3) out vec2 secondUv;
layout(location = 4) out vec4 tint;
layout(location = 5) out vec4 worldTangent;

// A matrix's columns here are the rows of the affine map.
void emit(mat3x4 rows) {
  vec3 x = rows[0].xyz, y = rows[1].xyz, z = rows[2].xyz;
  // Cofactors are the inverse transpose but for a factor, whose sign is the determinant's.
  mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
  float handedness = dot(x, cofactors[0]) < 0.0 ? -1.0 : 1.0;
  vec3 turned = normal * cofactors, srgb = instanceColor.rgb;
  worldPosition = vec4(position, 1.0) * rows;
  worldNormal = turned * handedness * inversesqrt(max(dot(turned, turned), 1e-36));
  worldTangent = vec4(vec4(tangent.xyz, 0.0) * rows, tangent.w * handedness);
  uv = uvs.xy;
  secondUv = uvs.zw;
  vec3 linear = mix(srgb / 12.92, pow((srgb + 0.055) / 1.055, vec3(2.4)), greaterThan(srgb, vec3(0.04045)));
  tint = vertexColor * vec4(linear, instanceColor.a);
  gl_Position = worldToClip * vec4(worldPosition, 1.0);
}
