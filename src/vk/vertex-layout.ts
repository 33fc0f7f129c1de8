import { choose } from "./checks.ts";
import { VK } from "./generated/constants.ts";
import type { VkPipelineVertexInputStateCreateInfo } from "./generated/types.ts";
import { ShaderError } from "./glsl.ts";
import type { StructInit } from "./native.ts";
import type { VertexInput } from "./reflect.ts";

/** Each format's `VkFormat` and size. */
const FORMATS = {
  float32: [VK.FORMAT_R32_SFLOAT, 4],
  float32x2: [VK.FORMAT_R32G32_SFLOAT, 8],
  float32x3: [VK.FORMAT_R32G32B32_SFLOAT, 12],
  float32x4: [VK.FORMAT_R32G32B32A32_SFLOAT, 16],
  uint32: [VK.FORMAT_R32_UINT, 4],
  uint32x2: [VK.FORMAT_R32G32_UINT, 8],
  uint32x3: [VK.FORMAT_R32G32B32_UINT, 12],
  uint32x4: [VK.FORMAT_R32G32B32A32_UINT, 16],
  sint32: [VK.FORMAT_R32_SINT, 4],
  sint32x2: [VK.FORMAT_R32G32_SINT, 8],
  sint32x3: [VK.FORMAT_R32G32B32_SINT, 12],
  sint32x4: [VK.FORMAT_R32G32B32A32_SINT, 16],
  float16x2: [VK.FORMAT_R16G16_SFLOAT, 4],
  float16x4: [VK.FORMAT_R16G16B16A16_SFLOAT, 8],
  unorm16x2: [VK.FORMAT_R16G16_UNORM, 4],
  unorm16x4: [VK.FORMAT_R16G16B16A16_UNORM, 8],
  uint16x2: [VK.FORMAT_R16G16_UINT, 4],
  uint16x4: [VK.FORMAT_R16G16B16A16_UINT, 8],
  unorm8x4: [VK.FORMAT_R8G8B8A8_UNORM, 4],
  snorm8x4: [VK.FORMAT_R8G8B8A8_SNORM, 4],
  uint8x4: [VK.FORMAT_R8G8B8A8_UINT, 4],
} as const;

/** The format of a vertex attribute. The names are WebGPU's. */
export type VertexFormat = keyof typeof FORMATS;

/** What one vertex buffer holds. */
export interface VertexBufferLayout {
  /** The shader's inputs by name, in their order in memory. A matrix takes its column's format. */
  attributes: Readonly<Record<string, VertexFormat>>;
  /** Default: `vertex`. */
  per?: "vertex" | "instance" | undefined;
  /** In bytes. Default: tightly packed. */
  stride?: number | undefined;
}

function packedLayout(inputs: readonly VertexInput[]): VertexBufferLayout[] {
  const formats = inputs.map(({ name, scalar, components }) => [
    name,
    `${scalar}32${components > 1 ? `x${components}` : ""}`,
  ]);
  return inputs.length > 0 ? [{ attributes: Object.fromEntries(formats) }] : [];
}

export function vertexInputState(
  pipeline: string,
  inputs: readonly VertexInput[],
  buffers: readonly VertexBufferLayout[] = packedLayout(inputs),
): StructInit<VkPipelineVertexInputStateCreateInfo> & { pVertexBindingDescriptions: unknown[] } {
  const unfed = inputs.find(({ name }) => !buffers.some(({ attributes }) => name in attributes));
  if (unfed)
    throw new ShaderError(`The input "${unfed.name}" of ${pipeline} is in no vertex buffer. Add it to vertexBuffers.`);
  const attributes: { location: number; binding: number; format: number; offset: number }[] = [];
  const bindings = buffers.map((buffer, binding) => {
    let offset = 0;
    for (const [name, formatName] of Object.entries(buffer.attributes)) {
      const [format, bytes] = choose<readonly [number, number]>("vertex format", FORMATS, formatName);
      const columns = inputs.filter((input) => input.name === name);
      const scalar = /^[us]int/.exec(formatName)?.[0] ?? "float";
      if (columns.some((input) => input.scalar !== scalar)) {
        throw new ShaderError(
          `The input "${name}" of ${pipeline} is ${columns[0]!.scalar}, and ${formatName} gives ${scalar}. Change one.`,
        );
      }
      for (const [i, { location }] of columns.entries())
        attributes.push({ location, binding, format, offset: offset + i * bytes });
      // An attribute that this shader ignores still takes its room.
      offset += bytes * Math.max(1, columns.length);
    }
    const inputRate = buffer.per === "instance" ? VK.VERTEX_INPUT_RATE_INSTANCE : VK.VERTEX_INPUT_RATE_VERTEX;
    return { binding, stride: buffer.stride ?? offset, inputRate };
  });
  return { pVertexBindingDescriptions: bindings, pVertexAttributeDescriptions: attributes };
}
