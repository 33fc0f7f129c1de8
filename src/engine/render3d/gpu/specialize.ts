import type { Shader } from "../../../vk/glsl.ts";

/** The SPIR-V specification's numbers. */
const HEADER_WORDS = 5;
const OP_SPEC_CONSTANT = 50;
const OP_DECORATE = 71;
const SPEC_ID = 1;

/** A copy of a shader whose integer specialization constants have other defaults, given by their `constant_id`. */
export function specialize({ name, spirv }: Shader, ...values: number[]): Shader {
  const bytes = Uint8Array.from(spirv);
  const words = new Uint32Array(bytes.buffer, 0, bytes.length >> 2);
  const valueOfId = new Map<number, number | undefined>();
  for (let at = HEADER_WORDS; at < words.length; at += words[at]! >>> 16 || 1) {
    const op = words[at]! & 0xffff;
    if (op === OP_DECORATE && words[at + 2] === SPEC_ID) valueOfId.set(words[at + 1]!, values[words[at + 3]!]);
    if (op === OP_SPEC_CONSTANT) words[at + 3] = valueOfId.get(words[at + 2]!) ?? words[at + 3]!;
  }
  return { name, spirv: bytes };
}
