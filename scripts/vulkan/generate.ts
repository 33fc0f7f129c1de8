/**
 * Writes src/vk/generated from vk.xml: `bun scripts/vulkan/generate.ts [vk.xml] [FOLDER]`.
 * Layouts and signatures are emitted as strings that are parsed on first use, so unused ones cost no start-up.
 */
import { join } from "node:path";
import { childrenOf, type Declaration, readRegistry, textOf } from "./registry.ts";

const registry = readRegistry(await Bun.file(process.argv[2] ?? "/usr/share/vulkan/registry/vk.xml").text());
const folder = process.argv[3] ?? join(import.meta.dir, "../../src/vk/generated");

const SCALARS: Record<string, string> = {
  char: "char",
  uint8_t: "u8",
  uint16_t: "u16",
  int32_t: "i32",
  uint32_t: "u32",
  float: "f32",
  uint64_t: "u64",
  size_t: "size",
  VkDeviceSize: "size",
  VkBool32: "bool",
};
const SIZES: Record<string, number> = { char: 1, u8: 1, u16: 2, u64: 8, size: 8, ptr: 8, str: 8 };

function category(type: string): string | undefined {
  return registry.types.get(type)?.attributes.category;
}

/** The scalar kind of a type, or its name if it is a struct. */
function kindOf(type: string): string {
  if (SCALARS[type]) return SCALARS[type];
  if (registry.structs.has(type)) return type;
  const node = registry.types.get(type)!;
  const base = textOf(childrenOf(node, "type")[0]);
  if (category(type) === "enum") return "i32";
  if (category(type) === "funcpointer") return "ptr";
  if (category(type) === "handle") return base === "VK_DEFINE_HANDLE" ? "ptr" : "u64";
  return kindOf(node.attributes.alias ?? base);
}

/** A member as `kind`, `*kind` (points at one), `*kind:count` (points at `count`) or `kind[n]`. */
function memberKind(member: Declaration, siblings: Declaration[]): string {
  const { type, pointers, length, countedBy } = member;
  if (pointers === 0) return length > 0 ? `${kindOf(type)}[${length}]` : kindOf(type);
  if (type === "char") return pointers === 1 ? "str" : `*str:${countedBy}`;
  if (type === "void" || member.name === "pNext") return "ptr";
  if (countedBy === undefined) return `*${kindOf(type)}`;
  return siblings.some(({ name }) => name === countedBy) ? `*${kindOf(type)}:${countedBy}` : "ptr";
}

function layOut(name: string): { size: number; alignment: number; offsets: number[] } {
  const { union, members } = registry.structs.get(name)!;
  const roundUp = (value: number, to: number): number => Math.ceil(value / to) * to;
  let end = 0;
  let alignment = 1;
  const offsets = members.map((member) => {
    const kind = member.pointers > 0 ? "ptr" : kindOf(member.type);
    const scalar = SIZES[kind] ?? 4;
    const element = registry.structs.has(kind) ? layOut(kind) : { size: scalar, alignment: scalar };
    const offset = union ? 0 : roundUp(end, element.alignment);
    end = Math.max(end, offset + element.size * (member.length || 1));
    alignment = Math.max(alignment, element.alignment);
    return offset;
  });
  return { size: roundUp(end, alignment), alignment, offsets };
}

function valueType(type: string): string {
  if (category(type) === "handle" || registry.structs.has(type)) return type;
  return { u64: "bigint", bool: "boolean" }[kindOf(type)] ?? "number";
}

function memberType(member: Declaration, siblings: Declaration[]): string {
  const kind = memberKind(member, siblings);
  if (member.type === "char") return member.pointers === 2 ? "string[]" : "string";
  if (kind === "ptr" && member.pointers > 0) return "number";
  if (/[:[]/.test(kind)) return `${valueType(member.type)}[]`;
  return member.pointers > 0 ? `${valueType(member.type)} | undefined` : valueType(member.type);
}

function argumentKind({ type, pointers, length }: Pick<Declaration, "type" | "pointers" | "length">): string {
  if (pointers > 0 || length > 0) return "ptr";
  if (type === "void") return "void";
  return { bool: "u32", size: "i64" }[kindOf(type)] ?? kindOf(type);
}

function argumentType(parameter: Declaration): string {
  if (parameter.pointers > 0 || parameter.length > 0) return "NativePointer";
  return parameter.type === "VkBool32" ? "number" : valueType(parameter.type);
}

const constants = [...registry.constants].map(
  ([name, value]) => `  ${name.slice(3)}: ${value}${typeof value === "bigint" ? "n" : ""},`,
);

const layouts = [...registry.structs].map(([name, { members }]) => {
  const { size, offsets } = layOut(name);
  const sType = registry.constants.get(members[0]!.fixedValue ?? "") ?? -1;
  const fields = members.map((member, i) => `${member.name} ${offsets[i]} ${memberKind(member, members)}`);
  return `  ${name}: "${size} ${sType},${fields.join(",")}",`;
});

const signatures = [...registry.commands].map(([name, { returns, parameters }]) => {
  const result = returns === "VkResult" ? "result" : argumentKind({ type: returns, pointers: 0, length: 0 });
  return `  ${name}: "${[result, ...parameters.map(argumentKind)].join(" ")}",`;
});

const declarations = [...registry.structs.values()]
  .flatMap(({ members }) => members)
  .concat([...registry.commands.values()].flatMap(({ parameters }) => parameters));
const handles = [...new Set(declarations.map(({ type }) => type))].filter((type) => category(type) === "handle");

function commandInterface(title: string, onDevice: boolean): string[] {
  const methods = [...registry.commands]
    .filter(([name, { parameters }]) => {
      const dispatched = ["VkDevice", "VkQueue", "VkCommandBuffer"].includes(parameters[0]!.type);
      return (dispatched && name !== "vkGetDeviceProcAddr") === onDevice;
    })
    .map(([name, { returns, parameters }]) => {
      const list = parameters.map((parameter) => `${parameter.name}: ${argumentType(parameter)}`).join(", ");
      return `  ${name}(${list}): ${returns === "void" ? "void" : valueType(returns)};`;
    });
  return [
    `/** Vulkan's ${onDevice ? "device" : "instance"}-level functions. */`,
    `export interface ${title} {`,
    ...methods,
    "}",
  ];
}

const files: Record<string, string[]> = {
  "constants.ts": [
    "/** Vulkan's constants without their `VK_` prefix. 64-bit flags are bigints. */",
    "export const VK = {",
    ...constants,
    "} as const;",
  ],
  "layouts.ts": ["export const LAYOUTS: Record<string, string> = {", ...layouts, "};"],
  "signatures.ts": ["export const SIGNATURES: Record<string, string> = {", ...signatures, "};"],
  "types.ts": [
    "export type NativePointer = number | ArrayBufferView | null;",
    ...handles.map(
      (name) =>
        `export type ${name} = ${kindOf(name) === "ptr" ? "number" : "bigint"} & { readonly __handle: "${name}" };`,
    ),
    ...[...registry.structs].map(
      ([name, { members }]) =>
        `export interface ${name} { ${members.map((member) => `${member.name}: ${memberType(member, members)}`).join("; ")} }`,
    ),
    "/** Every handle type, by name. */",
    "export interface VkHandles {",
    ...handles.map((name) => `  ${name}: ${name};`),
    "}",
    "/** Every struct, by name. */",
    "export interface VkStructs {",
    ...[...registry.structs.keys()].map((name) => `  ${name}: ${name};`),
    "}",
    ...commandInterface("InstanceFunctions", false),
    ...commandInterface("DeviceFunctions", true),
  ],
};

for (const [name, lines] of Object.entries(files)) {
  const banner = `// Generated by scripts/vulkan/generate.ts from vk.xml, header version ${registry.headerVersion}. Do not edit.`;
  await Bun.write(join(folder, name), `${[banner, ...lines].join("\n")}\n`);
}
