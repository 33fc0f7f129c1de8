#version 450
layout(location = 0) in vec2 local;
layout(location = 1) flat in vec4 box;
layout(location = 2) flat in vec4 fill;
layout(location = 3) flat in vec4 rim;
layout(location = 4) flat in vec2 pixelsPerLocal;
layout(location = 0) out vec4 color;

// The share of this pixel inside a rounded box.
float coverage(vec2 halfSize, float radius) {
  vec2 beyond = abs(local) - halfSize;
  vec2 straight = clamp(0.5 - beyond * pixelsPerLocal, vec2(0.0), clamp(2.0 * halfSize * pixelsPerLocal, 0.0, 1.0));
  vec2 corner = max(beyond + radius, 1e-6);
  float reach = length(corner);
  // Dividing by the slope gives pixels, also where the shape is stretched.
  float curved = clamp(0.5 - (reach - radius) * reach / length(corner / pixelsPerLocal), 0.0, 1.0);
  return radius > 0.0 && min(corner.x, corner.y) > 1e-6 ? min(curved, min(straight.x, straight.y)) : straight.x * straight.y;
}

void main() {
  float whole = coverage(box.xy, box.z);
  float inner = min(whole, coverage(box.xy - box.w, max(box.z - box.w, 0.0)));
  color = fill * inner + rim * (whole - inner);
}
