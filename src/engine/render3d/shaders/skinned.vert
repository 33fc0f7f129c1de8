#version 450
#include "vertex.glsl"

layout(location = 9) in float firstJoint;
layout(location = 10) in vec4 joints;
layout(location = 11) in vec4 weights;
layout(set = 0, binding = 2) readonly buffer Joints {
  mat3x4 jointMatrices[];
};

void main() {
  ivec4 at = ivec4(joints + firstJoint);
  mat3x4 skin = jointMatrices[at.x] * weights.x + jointMatrices[at.y] * weights.y +
                jointMatrices[at.z] * weights.z + jointMatrices[at.w] * weights.w;
  emit(mat4(skin) * toWorld);
}
