/**
 * three.js's side of `meshes-cpu`: the steps that its renderer takes for each object, with the matrices of those in
 * view written to an `InstancedMesh`. It does not interpolate between steps, which Framewheel does besides.
 */
import {
  BoxGeometry,
  Frustum,
  InstancedMesh,
  Matrix4,
  Mesh,
  MeshStandardMaterial,
  PerspectiveCamera,
  Quaternion,
  Scene,
  Sphere,
  Vector3,
} from "three";
import { Turns } from "../turns.ts";
import { bounce, CAMERA, COLORS, COUNT, LIMIT, SIZE, SPIN_W, SPIN_Y, scatter, spin } from "./scene.ts";

const DELTA = 1 / 60;
const geometry = new BoxGeometry(SIZE, SIZE, SIZE);
const batches = COLORS.map((color) => new InstancedMesh(geometry, new MeshStandardMaterial({ color }), COUNT));
const camera = new PerspectiveCamera((CAMERA.fov * 180) / Math.PI, CAMERA.aspect, CAMERA.near, CAMERA.far);
const frustum = new Frustum();
const matrix = new Matrix4();
const places = scatter(COUNT, 1).map((share) => share * LIMIT);
const speeds = scatter(COUNT, 2);

/** An object for each box, in a scene graph, as an entity is in a world. */
function objects(): () => void {
  const scene = new Scene();
  const turn = new Quaternion(0, SPIN_Y, 0, SPIN_W);
  const meshes = Array.from({ length: COUNT }, (_, i) => new Mesh(geometry, batches[i % batches.length]!.material));
  for (const mesh of meshes) scene.add(mesh);
  // Each write to a quaternion would otherwise work out Euler angles that nothing reads.
  for (const mesh of meshes) mesh.quaternion._onChange(() => {});
  scene.matrixAutoUpdate = false;
  return () => {
    bounce(places, speeds, COUNT, DELTA);
    for (let i = 0; i < COUNT; i++) {
      meshes[i]!.position.fromArray(places, i * 3);
      meshes[i]!.quaternion.multiply(turn);
    }
    scene.updateMatrixWorld();
    for (let i = 0; i < COUNT; i++) {
      const batch = batches[i % batches.length]!;
      if (frustum.intersectsObject(meshes[i]!)) batch.setMatrixAt(batch.count++, meshes[i]!.matrixWorld);
    }
  };
}

/** No objects and no hierarchy: a loop written for this scene, over typed arrays, with three.js's maths. */
function arrays(): () => void {
  const rotations = new Float32Array(COUNT * 4).map((_, i) => +(i % 4 === 3));
  const scales = new Float32Array(COUNT * 3).fill(1);
  const [position, rotation, scale, sphere] = [new Vector3(), new Quaternion(), new Vector3(), new Sphere()];
  geometry.computeBoundingSphere();
  return () => {
    bounce(places, speeds, COUNT, DELTA);
    spin(rotations, COUNT);
    for (let i = 0; i < COUNT; i++) {
      const batch = batches[i % batches.length]!;
      matrix.compose(
        position.fromArray(places, i * 3),
        rotation.fromArray(rotations, i * 4),
        scale.fromArray(scales, i * 3),
      );
      if (frustum.intersectsSphere(sphere.copy(geometry.boundingSphere!).applyMatrix4(matrix)))
        batch.setMatrixAt(batch.count++, matrix);
    }
  };
}

const step = process.argv[2] === "arrays" ? arrays() : objects();
camera.position.z = CAMERA.z;
for (const turns = new Turns(30, 3); ; ) {
  const start = performance.now();
  camera.updateMatrixWorld();
  frustum.setFromProjectionMatrix(matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse));
  for (const batch of batches) batch.count = 0;
  step();
  turns.add(performance.now() - start);
}
