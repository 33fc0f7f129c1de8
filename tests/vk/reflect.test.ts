import { expect, test } from "bun:test";
import { ComputePipeline, Device, GraphicsPipeline, VK } from "framewheel/vk";
import { reflect } from "../../src/vk/reflect.ts";
import { glsl } from "./support.ts";

const everything = glsl(
  "everything.comp",
  `layout(local_size_x_id = 0, local_size_x = 8, local_size_y = 4) in;
   layout(push_constant) uniform P { vec3 a; layout(offset = 16) mat3 m; float z; } push;
   struct Light { vec3 at; float range; vec2 cone; };
   layout(binding = 0) uniform Scene { mat4 view; Light lights[3]; } scene;
   layout(binding = 1) readonly buffer In { uvec2 head; uint rest[]; };
   layout(binding = 2, rgba8) writeonly uniform image2DArray target;
   layout(set = 1, binding = 5) uniform usamplerCube cubes[2];
   layout(set = 1, binding = 6) uniform sampler2DMS idle;
   void main() { imageStore(target, ivec3(rest[0]), scene.view[0] * push.z + textureLod(cubes[1], vec3(1), 0.0)); }`,
);

test("bindings, sizes, push constants and the workgroup are read from SPIR-V", () => {
  const { bindings, pushBytes, workgroup } = reflect(everything);
  const stages = VK.SHADER_STAGE_COMPUTE_BIT;
  expect([pushBytes, workgroup]).toEqual([68, [8, 4, 1]]);
  expect(bindings.toSorted((a, b) => a.binding - b.binding)).toMatchObject([
    { names: ["scene", "Scene", "0.0"], descriptorType: VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER, bytes: 160, stages },
    { names: ["In", "0.1"], descriptorType: VK.DESCRIPTOR_TYPE_STORAGE_BUFFER, bytes: 8, reads: true, writes: false },
    {
      descriptorType: VK.DESCRIPTOR_TYPE_STORAGE_IMAGE,
      viewType: VK.IMAGE_VIEW_TYPE_2D_ARRAY,
      reads: false,
      writes: true,
    },
    { set: 1, binding: 5, count: 2, viewType: VK.IMAGE_VIEW_TYPE_CUBE, integer: true, stages },
    { names: ["idle", "1.6"], multisampled: true, integer: false, stages: 0 },
  ]);
});

test("the layers accept the reflected layout, and array elements have names", () => {
  using device = new Device();
  const { layout } = new ComputePipeline({ shader: everything }).variantFor(device, undefined, "");
  expect(layout.slotsByName.get("cubes[1]")).toMatchObject({ binding: 5, element: 1 });
});

test("stages share a binding, which counts only where it is used; a clash is an error", () => {
  using device = new Device();
  const vertex = glsl(
    "a.vert",
    "layout(binding = 0) uniform sampler2D shared_; void main() { gl_Position = vec4(0); }",
  );
  const layoutWith = (declaration, value) => {
    const fragment = glsl(
      "a.frag",
      `layout(binding = 0) uniform ${declaration}; layout(location = 0) out vec4 c; void main() { c = ${value}; }`,
    );
    return new GraphicsPipeline({ vertex, fragment }).variantFor(device, { colors: ["rgba8unorm"] }, "").layout;
  };
  expect(layoutWith("sampler2D shared_", "texture(shared_, vec2(0))").slots).toMatchObject([
    { stages: VK.SHADER_STAGE_FRAGMENT_BIT },
  ]);
  expect(() => layoutWith("Block { vec4 v; }", "v")).toThrow("Give each its own binding");
});

test("what is not SPIR-V, is cut short or is not supported is refused by name", () => {
  expect(() => reflect({ name: "text", spirv: Buffer.from("void main() {}") })).toThrow(
    "text cannot be used: it is not SPIR-V",
  );
  expect(() => reflect({ name: "none", spirv: new Uint8Array(0) })).toThrow("not SPIR-V");
  expect(() => reflect({ name: "cut", spirv: everything.spirv.subarray(0, 24) })).toThrow("cut short");
  expect(() => reflect(glsl("a.frag", "layout(binding = 0) uniform sampler3D volume; void main() {}"))).toThrow(
    '"volume" is not a 2D',
  );
});
