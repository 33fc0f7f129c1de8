#version 450
layout(local_size_x = 64) in;

struct Particle {
  vec2 center; // these three are what is drawn
  float diameter;
  uint shade;
  vec2 velocity;
  float age;
  float life;
  uint tint;
  uint unused;
};
struct Burst {
  float x;
  float y;
  float angle;
  uint tint;
  uint end;
};
layout(binding = 0) buffer Particles { Particle particles[]; };
layout(binding = 1) readonly buffer Bursts { Burst bursts[]; };
layout(push_constant) uniform Kind {
  vec2 life;
  vec2 speed;
  vec2 gravity;
  vec2 size;
  float arc;
  float radius;
  float damping;
  uint birthShade;
  uint deathShade;
  uint capacity;
  float delta;
  uint head;
  uint births;
  uint burstCount;
  uint used;
  uint seed;
};

float random(inout uint state) {
  state += 0x9e3779b9u;
  uint bits = (state ^ (state >> 16)) * 0x85ebca6bu;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35u;
  return float((bits ^ (bits >> 16)) >> 8) / 16777216.0;
}

vec2 toward(float angle) {
  return vec2(cos(angle), sin(angle));
}

Particle bear(uint birth) {
  uint low = 0u;
  for (uint high = burstCount - 1u; low < high;) {
    uint middle = (low + high) / 2u;
    if (bursts[middle].end > birth) high = middle;
    else low = middle + 1u;
  }
  Burst burst = bursts[low];
  uint state = (seed + birth) * 0x2c1b3c6du;
  Particle born;
  born.center = vec2(burst.x, burst.y) + toward(random(state) * 6.2831853) * radius * sqrt(random(state));
  born.velocity = toward(burst.angle + (random(state) - 0.5) * arc) * mix(speed.x, speed.y, random(state));
  born.life = mix(life.x, life.y, random(state));
  born.age = 0.0;
  born.tint = burst.tint;
  born.unused = 0u;
  return born;
}

void main() {
  uint slot = gl_GlobalInvocationID.x;
  if (slot >= used) return;
  uint birth = (slot + capacity - head) % capacity;
  Particle particle;
  if (birth < births) {
    particle = bear(birth);
  } else {
    particle = particles[slot];
    particle.velocity = (particle.velocity + gravity * delta) * exp(-damping * delta);
    particle.center += particle.velocity * delta;
    particle.age += delta;
  }
  float progress = clamp(particle.age / max(particle.life, 1e-6), 0.0, 1.0);
  vec4 tint = unpackUnorm4x8(particle.tint);
  particle.diameter = particle.age < particle.life ? mix(size.x, size.y, progress) : 0.0;
  particle.shade = packUnorm4x8(mix(unpackUnorm4x8(birthShade), unpackUnorm4x8(deathShade), progress) * vec4(tint.rgb, 1.0) * tint.a);
  particles[slot] = particle;
}
