/** The scene of the mesh cases: boxes in four colours that bounce and spin in a cube, of which the camera sees a part. */
export const COUNT = 50_000;
export const COLORS = ["tomato", "gold", "teal", "orchid"];
export const SIZE = 0.2;
export const LIMIT = 50;
export const CAMERA = { z: 70, fov: Math.PI / 4, aspect: 16 / 9, near: 0.1, far: 1000 };

/** What one step turns each by: a quaternion about y. */
export const [SPIN_Y, SPIN_W] = [Math.sin(0.01), Math.cos(0.01)];

/** Three numbers from -1 to 1 for each object, the same in every contender. */
export function scatter(count: number, seed: number): Float32Array {
  let state = seed;
  return Float32Array.from({ length: count * 3 }, () => {
    state = (state * 48271) % 0x7fffffff;
    return (state / 0x7fffffff) * 2 - 1;
  });
}

export function bounce(position: Float32Array, velocity: Float32Array, count: number, delta: number): void {
  for (let i = 0; i < count * 3; i++) {
    const next = position[i]! + velocity[i]! * delta;
    position[i] = next;
    if (Math.abs(next) > LIMIT) velocity[i] = -velocity[i]!;
  }
}

export function spin(rotation: Float32Array, count: number): void {
  for (let i = 0; i < count * 4; i += 4) {
    const x = rotation[i]!;
    const y = rotation[i + 1]!;
    const z = rotation[i + 2]!;
    const w = rotation[i + 3]!;
    rotation[i] = x * SPIN_W - z * SPIN_Y;
    rotation[i + 1] = y * SPIN_W + w * SPIN_Y;
    rotation[i + 2] = z * SPIN_W + x * SPIN_Y;
    rotation[i + 3] = w * SPIN_W - y * SPIN_Y;
  }
}
