import { encodePng } from "framewheel/scheduler";
import { SQUARE } from "./scene.ts";

const COMPONENT_TYPES = { Int8Array: 5120, Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123, Float32Array: 5126 };
const SIZES = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

const padded = (bytes, fill = 0) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, fill)]);
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

export function png(rows) {
  const data = Uint8Array.from(rows.flat().flatMap(([r, g, b, a = 255]) => [r, g, b, a]));
  return Buffer.from(encodePng({ width: rows[0].length, height: rows.length, format: "rgba8unorm", data }));
}

export function unlit(color, more = {}) {
  return { pbrMetallicRoughness: { baseColorFactor: [...color, 1], ...more }, extensions: { KHR_materials_unlit: {} } };
}

/** Writes glTF byte by byte, with none of the code that reads it. */
export class GltfFile {
  json = { asset: { version: "2.0" } };
  bytes = Buffer.alloc(0);

  add(list, item) {
    this.json[list] ??= [];
    return this.json[list].push(item) - 1;
  }

  view(array, more = {}) {
    const byteOffset = this.bytes.length;
    this.bytes = Buffer.concat([this.bytes, padded(Buffer.from(array.buffer, array.byteOffset, array.byteLength))]);
    return this.add("bufferViews", { buffer: 0, byteOffset, byteLength: array.byteLength, ...more });
  }

  accessor(type, values, more = {}) {
    const array = Array.isArray(values) ? Float32Array.from(values) : values;
    const componentType = COMPONENT_TYPES[array.constructor.name];
    const count = array.length / SIZES[type];
    return this.add("accessors", { bufferView: this.view(array), componentType, type, count, ...more });
  }

  /** A primitive: the 2x2 square. */
  square(material = unlit([1, 1, 1]), attributes = {}) {
    return {
      attributes: { POSITION: this.accessor("VEC3", SQUARE.positions), ...attributes },
      indices: this.accessor("SCALAR", Uint16Array.from(SQUARE.indices)),
      material: this.add("materials", material),
    };
  }

  node(primitive, more = {}) {
    return this.add("nodes", { mesh: this.add("meshes", { primitives: [primitive] }), ...more });
  }

  clip(name, node, path, times, values, interpolation = "LINEAR") {
    const output = this.accessor(path === "rotation" ? "VEC4" : "VEC3", values);
    const samplers = [{ input: this.accessor("SCALAR", times), output, interpolation }];
    this.add("animations", { name, samplers, channels: [{ sampler: 0, target: { node, path } }] });
  }

  text(uri = `data:application/octet-stream;base64,${this.bytes.toBase64()}`) {
    return JSON.stringify({ ...this.json, buffers: [{ uri, byteLength: this.bytes.length }] });
  }

  glb() {
    const json = padded(
      Buffer.from(JSON.stringify({ ...this.json, buffers: [{ byteLength: this.bytes.length }] })),
      32,
    );
    const body = Buffer.concat([
      words(json.length),
      Buffer.from("JSON"),
      json,
      words(this.bytes.length),
      Buffer.from("BIN\0"),
      this.bytes,
    ]);
    return Buffer.concat([Buffer.from("glTF"), words(2, body.length + 12), body]);
  }
}
