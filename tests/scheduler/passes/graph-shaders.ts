/** The shaders of random graphs: word `i` of the target comes from word `i` of the source, wrapped round. */
import { fullscreenVertex } from "framewheel/scheduler";
import { ComputePipeline, GraphicsPipeline } from "framewheel/vk";
import { glsl } from "../../vk/support.ts";

const texel = "ivec2(i % size.x, i / size.x % size.y)";
const SOURCES = {
  sampled: `uniform usampler2D source; uint load(int i) { ivec2 size = textureSize(source, 0); return texelFetch(source, ${texel}, 0).r; }`,
  image: `layout(r32ui) readonly uniform uimage2D source; uint load(int i) { ivec2 size = imageSize(source); return imageLoad(source, ${texel}).r; }`,
  buffer: "readonly buffer Source { uint at[16]; } source; uint load(int i) { return source.at[i]; }",
  uniform: "uniform Source { uvec4 at[4]; } source; uint load(int i) { return source.at[i / 4][i % 4]; }",
};

const fragment = (type, result) => `layout(location = 0) out ${type} color;
  void main() { int i = int(gl_FragCoord.y) * width + int(gl_FragCoord.x); if (i % step != 0) discard; color = ${result}; }`;
const compute = (declaration, store) => `layout(local_size_x = 1) in; layout(binding = 1) ${declaration};
  void main() { int i = int(gl_GlobalInvocationID.x); ivec2 p = ivec2(i % width, i / width); ${store}; }`;
const TARGETS = {
  attachment: fragment("uint", "value(i)"),
  backbuffer: fragment("vec4", "unpackUnorm4x8(value(i))"),
  image: compute("layout(r32ui) writeonly uniform uimage2D target", "imageStore(target, p, uvec4(value(i)))"),
  imageAdd: compute("layout(r32ui) uniform uimage2D target", "imageStore(target, p, imageLoad(target, p) + value(i))"),
  buffer: compute("writeonly buffer Target { uint at[]; } target", "target.at[i] = value(i)"),
  bufferAdd: compute("buffer Target { uint at[]; } target", "target.at[i] += value(i)"),
};

/** What the shaders' `value` computes. */
export const mix = (word, salt, i) => (Math.imul(word, 31) + salt + i) >>> 0;

const pipelines = new Map();

export function pipelineFor(source, target) {
  return pipelines.getOrInsertComputed(`${source} ${target}`, () => {
    const text = `layout(push_constant) uniform Push { uint salt; int width; int step; };
      layout(binding = 0) ${SOURCES[source]}
      uint value(int i) { return load(i) * 31u + salt + uint(i); }
      ${TARGETS[target]}`;
    return target === "attachment" || target === "backbuffer"
      ? new GraphicsPipeline({ vertex: fullscreenVertex, fragment: glsl("graph.frag", text) })
      : new ComputePipeline({ shader: glsl("graph.comp", text) });
  });
}
