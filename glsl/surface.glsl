// What a material says about one point of a mesh. material.glsl includes it.
#ifndef FRAMEWHEEL_SURFACE
#define FRAMEWHEEL_SURFACE
#include "scene3d.glsl"

layout(set = 1, binding = 0) uniform Material {
  vec4 color;
  vec3 emissive;
  float alphaCutoff;
  float metallic;
  float roughness;
  float normalScale;
  float occlusionStrength;
  vec4 params;
  mat2x4 placements[5]; // for each map: two rows of a 2D matrix, and in w the set of uvs
} material;
layout(set = 1, binding = 1) uniform sampler2D colorMap;
layout(set = 1, binding = 2) uniform sampler2D metallicRoughnessMap;
layout(set = 1, binding = 3) uniform sampler2D normalMap;
layout(set = 1, binding = 4) uniform sampler2D occlusionMap;
layout(set = 1, binding = 5) uniform sampler2D emissiveMap;

layout(location = 0) in vec3 worldPosition;
layout(location = 1) in vec3 worldNormal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec2 secondUv;
layout(location = 4) in vec4 tint; // the vertex's colour times the entity's
layout(location = 5) in vec4 worldTangent;

// Colours are linear, with straight alpha.
struct Surface {
  vec4 color;
  vec3 normal;
  vec3 emissive;
  float metallic;
  float roughness;
  float occlusion;
};

vec2 mapUv(int map) {
  mat2x4 placement = material.placements[map];
  return vec4(placement[0].w > 0.0 ? secondUv : uv, 1.0, 0.0) * placement;
}

vec4 materialColor() {
  vec4 base = material.color * tint;
  if (HAS(COLOR_MAP)) base *= texture(colorMap, mapUv(0));
  return base;
}

vec3 unit(vec3 v) {
  return v * inversesqrt(max(dot(v, v), 1e-36));
}

vec3 mappedNormal(vec3 normal) {
  vec2 at = mapUv(2);
  vec3 tangent, bitangent;
  if (HAS(TANGENTS)) {
    tangent = unit(worldTangent.xyz);
    bitangent = cross(normal, tangent) * worldTangent.w;
  } else {
    // The directions in which u grows and v falls, from how both change between pixels.
    vec3 across = dFdx(worldPosition), down = dFdy(worldPosition);
    vec2 uvAcross = dFdx(at), uvDown = dFdy(at);
    float side = sign(uvAcross.x * uvDown.y - uvAcross.y * uvDown.x);
    tangent = (across * uvDown.y - down * uvAcross.y) * side;
    tangent = unit(tangent - normal * dot(normal, tangent));
    bitangent = cross(normal, tangent);
    bitangent *= sign(dot(bitangent, across * uvDown.x - down * uvAcross.x) * side);
  }
  vec3 bent = texture(normalMap, at).xyz * 2.0 - 1.0;
  return unit((tangent * bent.x + bitangent * bent.y) * material.normalScale + normal * bent.z);
}

Surface materialSurface() {
  Surface surface = Surface(materialColor(), unit(worldNormal), material.emissive, material.metallic, material.roughness, 1.0);
  if (HAS(METALLIC_ROUGHNESS_MAP)) {
    vec4 texel = texture(metallicRoughnessMap, mapUv(1));
    surface.roughness *= texel.g;
    surface.metallic *= texel.b;
  }
  if (HAS(NORMAL_MAP)) surface.normal = mappedNormal(surface.normal);
  if (HAS(DOUBLE_SIDED) && !gl_FrontFacing) surface.normal = -surface.normal;
  if (HAS(OCCLUSION_MAP)) surface.occlusion = mix(1.0, texture(occlusionMap, mapUv(3)).r, material.occlusionStrength);
  if (HAS(EMISSIVE_MAP)) surface.emissive *= texture(emissiveMap, mapUv(4)).rgb;
  return surface;
}
#endif
