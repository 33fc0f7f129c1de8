// For the fragment shader of a 3D material: change what `materialSurface()` gives, and write `color = shade(surface)`.
#ifndef FRAMEWHEEL_MATERIAL
#define FRAMEWHEEL_MATERIAL
#include "surface.glsl"

layout(set = 0, binding = 1) uniform sampler2DShadow shadowMap;
layout(location = 0) out vec4 color;

vec4 params = material.params;
float time = scene.time; // seconds of game time

float shadowTap(vec2 texel, float depth) {
  return textureLod(shadowMap, vec3(texel / (scene.shadowSize * vec2(cascadeCount, 1.0)), depth), 0.0);
}

void preferCascade(vec4 nearer, float nearerIndex, vec2 at, inout vec4 cascade, inout float index) {
  vec2 away = abs(at - nearer.xy) + 5.0 * nearer.w;
  bool inside = max(away.x, away.y) * nearer.z < 0.5;
  cascade = mix(cascade, nearer, bvec4(inside));
  index = mix(index, nearerIndex, inside);
}

// The share of the sun's light that arrives here.
float sunlight() {
  vec3 at = vec4(worldPosition, 1.0) * scene.toLight;
  vec4 cascade = scene.cascades[cascadeCount - 1];
  float index = float(cascadeCount - 1);
  if (cascadeCount > 3) preferCascade(scene.cascades[2], 2.0, at.xy, cascade, index);
  if (cascadeCount > 2) preferCascade(scene.cascades[1], 1.0, at.xy, cascade, index);
  if (cascadeCount > 1) preferCascade(scene.cascades[0], 0.0, at.xy, cascade, index);
  // Looking a little above the surface keeps it from shading itself.
  vec3 normal = unit(worldNormal) * (HAS(DOUBLE_SIDED) && !gl_FrontFacing ? -1.0 : 1.0);
  at += vec4(normal * cascade.w * (HAS(SOFT_SHADOWS) ? 1.5 : 1.0), 0.0) * scene.toLight;
  vec2 texel = ((at.xy - cascade.xy) * cascade.z + vec2(0.5 + index, 0.5)) * scene.shadowSize;
  float lit;
  if (HAS(SOFT_SHADOWS)) {
    // A tent over 4x4 texels, from four taps that each blend 2x2.
    vec2 corner = floor(texel - 0.5) + 0.5, part = texel - corner;
    vec2 first = 3.0 - 2.0 * part, second = 1.0 + 2.0 * part;
    vec2 low = corner - 1.0 + (2.0 - part) / first, high = corner + 1.0 + part / second;
    lit = (first.y * (first.x * shadowTap(low, at.z) + second.x * shadowTap(vec2(high.x, low.y), at.z)) +
           second.y * (first.x * shadowTap(vec2(low.x, high.y), at.z) + second.x * shadowTap(high, at.z))) / 16.0;
  } else {
    lit = shadowTap(texel, at.z);
  }
  float reach = dot(worldPosition - scene.eye, scene.forward) / scene.shadowDistance;
  return mix(lit, 1.0, clamp((reach - 0.85) / 0.15, 0.0, 1.0));
}

float fifthPower(float x) {
  return x * x * x * x * x;
}

// Mixes diffuse and mirrored light as a dielectric and as a metal do. `grazing` is Schlick's weight.
vec3 layered(Surface surface, vec3 diffuse, vec3 specular, float grazing) {
  vec3 dielectric = mix(surface.color.rgb * diffuse, specular, mix(0.04, 1.0, grazing));
  return mix(dielectric, specular * mix(surface.color.rgb, vec3(1.0), grazing), surface.metallic);
}

// glTF's BRDF (appendix B of its specification), times the cosine of the light's angle.
vec3 reflected(Surface surface, vec3 toEye, vec3 toLight) {
  vec3 halfway = unit(toEye + toLight);
  float light = max(dot(surface.normal, toLight), 0.0), view = abs(dot(surface.normal, toEye));
  float peak = max(dot(surface.normal, halfway), 0.0);
  // A perfect mirror would show a light as one infinite point.
  float alpha = max(surface.roughness * surface.roughness, 0.002), alpha2 = alpha * alpha;
  float spread = max(1.0 - peak * peak, 0.0) + peak * peak * alpha2;
  float masking = (light + sqrt(mix(light * light, 1.0, alpha2))) * (view + sqrt(mix(view * view, 1.0, alpha2)));
  float specular = alpha2 / (spread * spread * masking);
  float grazing = fifthPower(1.0 - min(abs(dot(toEye, halfway)), 1.0));
  return layered(surface, vec3(1.0), vec3(specular), grazing) * (light / 3.14159265);
}

// The sky as a matt surface that faces this way gathers it.
vec3 skyAverage(vec3 direction) {
  return mix(mix(scene.ground, scene.horizon, 0.1), mix(scene.zenith, scene.horizon, 0.5), direction.y * 0.5 + 0.5);
}

vec3 skylight(Surface surface, vec3 toEye) {
  vec3 mirrored = reflect(-toEye, surface.normal);
  float grazing = fifthPower(1.0 - min(abs(dot(surface.normal, toEye)), 1.0)) * (1.0 - surface.roughness);
  vec3 specular = mix(skyColor(mirrored), skyAverage(mirrored), surface.roughness);
  return layered(surface, skyAverage(surface.normal), specular, grazing) * (scene.ambient * surface.occlusion);
}

vec3 lamplight(Surface surface, vec3 toEye, PointLight lamp) {
  vec3 toLight = lamp.position - worldPosition;
  float squared = max(dot(toLight, toLight), 1e-4), reach = squared * lamp.inverseRangeSquared;
  return reflected(surface, toEye, toLight * inversesqrt(squared)) * lamp.color * (max(1.0 - reach * reach, 0.0) / squared);
}

// Written out, since a CPU rasterizer reads a uniform by a variable index once for each pixel, at many times the cost.
#define LAMP(i) if (i < lightSlots) result += lamplight(surface, toEye, scene.lights[i]);

// The lit and fogged colour, premultiplied.
vec4 shade(Surface surface) {
  vec3 result = surface.color.rgb;
  if (!HAS(UNLIT)) {
    vec3 toEye = unit(mix(-scene.forward, scene.eye - worldPosition, scene.perspective));
    vec3 sun = scene.sunColor;
    if (HAS(SHADOWS)) sun *= sunlight();
    result = surface.emissive + skylight(surface, toEye) + reflected(surface, toEye, scene.toSun) * sun;
    LAMP(0) LAMP(1) LAMP(2) LAMP(3) LAMP(4) LAMP(5) LAMP(6) LAMP(7)
    LAMP(8) LAMP(9) LAMP(10) LAMP(11) LAMP(12) LAMP(13) LAMP(14) LAMP(15)
  }
  if (HAS(FOG)) {
    float depth = (distance(scene.eye, worldPosition) - scene.fogStart) / (scene.fogEnd - scene.fogStart);
    result = mix(result, scene.fogColor, clamp(depth, 0.0, 1.0));
  }
  if (HAS(MASK) && surface.color.a < material.alphaCutoff) discard;
  float alpha = HAS(BLEND) ? surface.color.a : 1.0;
  // Half floats end at 65504.
  return vec4(clamp(result, 0.0, 6e4) * alpha, alpha);
}
#endif
