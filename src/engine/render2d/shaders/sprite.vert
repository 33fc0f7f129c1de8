#version 450
#include <framewheel/view.glsl>
layout(location = 0) in vec2 origin;
layout(location = 1) in vec3 edge;
layout(location = 2) in uvec2 rectangle;
layout(location = 3) in vec4 tint;
layout(location = 0) out vec2 atlasUv;
layout(location = 1) flat out vec4 atlasBounds;
layout(location = 2) flat out vec4 outTint;
layout(location = 3) flat out float atlasLayer;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  gl_Position = toClip(origin + corner.x * edge.xy + corner.y * edge.z * vec2(-edge.y, edge.x));

  // Four 15-bit numbers, each topped by one bit of the layer.
  uvec4 halves = uvec4(rectangle.x, rectangle.x >> 16, rectangle.y, rectangle.y >> 16);
  vec4 frame = vec4(halves & 0x7fffu);
  vec2 texel = vec2(viewX.w, viewY.w);
  atlasUv = (frame.xy + corner * frame.zw) * texel;
  atlasBounds = vec4(frame.xy + 0.5, frame.xy + frame.zw - 0.5) * texel.xyxy;
  atlasLayer = dot(vec4((halves >> 15) & 1u), vec4(1.0, 2.0, 4.0, 8.0));
  outTint = tint;
}
