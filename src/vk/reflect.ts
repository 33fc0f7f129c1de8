/** Reads from SPIR-V what a pipeline layout needs. The numbers are the SPIR-V specification's. */
import { VK } from "./generated/constants.ts";
import { type Shader, ShaderError } from "./glsl.ts";

const MAGIC = 0x07230203;
const Op = {
  Name: 5,
  EntryPoint: 15,
  ExecutionMode: 16,
  TypeInt: 21,
  TypeFloat: 22,
  TypeVector: 23,
  TypeMatrix: 24,
  TypeImage: 25,
  TypeSampler: 26,
  TypeSampledImage: 27,
  TypeArray: 28,
  TypeRuntimeArray: 29,
  TypeStruct: 30,
  TypePointer: 32,
  Constant: 43,
  SpecConstantTrue: 48,
  SpecConstantFalse: 49,
  SpecConstant: 50,
  Function: 54,
  Variable: 59,
  Decorate: 71,
  MemberDecorate: 72,
  ExecutionModeId: 331,
} as const;
const Decoration = {
  SpecId: 1,
  BufferBlock: 3,
  RowMajor: 4,
  ArrayStride: 6,
  MatrixStride: 7,
  NonWritable: 24,
  NonReadable: 25,
  Location: 30,
  Binding: 33,
  DescriptorSet: 34,
  Offset: 35,
} as const;
const Storage = { Input: 1, PushConstant: 9, StorageBuffer: 12 } as const;
const Mode = { LocalSize: 17, LocalSizeId: 38 } as const;
const Dim = { TwoD: 1, Cube: 3 } as const;
const STAGES: Record<number, number> = {
  0: VK.SHADER_STAGE_VERTEX_BIT,
  4: VK.SHADER_STAGE_FRAGMENT_BIT,
  5: VK.SHADER_STAGE_COMPUTE_BIT,
};

export interface ShaderBinding {
  /** The variable's name, then its block's. */
  names: string[];
  set: number;
  binding: number;
  count: number;
  descriptorType: number;
  /** The `VkImageViewType` of an image. */
  viewType: number;
  multisampled: boolean;
  /** An image of integers. */
  integer: boolean;
  /** The least size of a buffer. */
  bytes: number;
  reads: boolean;
  writes: boolean;
  /** Those that use it. One that only declares it, as through a shared include, does not count. */
  stages: number;
}

export interface VertexInput {
  name: string;
  location: number;
  scalar: "float" | "sint" | "uint";
  components: number;
}

/** Values for specialization constants, by their names in GLSL. */
export type Constants = Readonly<Record<string, number | boolean>>;

export interface ShaderConstant {
  name: string;
  /** Its `constant_id`. */
  id: number;
  type: "bool" | "int" | "uint" | "float";
}

export interface Reflection {
  stage: number;
  entryPoint: string;
  bindings: ShaderBinding[];
  pushBytes: number;
  inputs: VertexInput[];
  constants: ShaderConstant[];
  workgroup: [number, number, number];
}

interface Instruction {
  op: number;
  operands: Uint32Array;
}

function stringAt(words: Uint32Array): string {
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  return bytes.toString("utf8", 0, bytes.indexOf(0));
}

class Module {
  readonly instructions: Instruction[] = [];
  readonly names = new Map<number, string>();
  readonly constants: ShaderConstant[] = [];
  /** Types and constants by id, with the id left out of a type's operands. */
  private readonly definitions = new Map<number, Instruction>();
  private readonly decorations = new Map<string, number>();

  constructor(
    readonly shader: Shader,
    private readonly given: Constants,
  ) {
    const words = new Uint32Array(Uint8Array.from(shader.spirv).buffer, 0, shader.spirv.length >> 2);
    if (words[0] !== MAGIC || shader.spirv.length % 4 !== 0) this.refuse("it is not SPIR-V. Compile it with glslc");
    for (let at = 5; at < words.length; ) {
      const length = words[at]! >>> 16;
      if (length === 0 || at + length > words.length) this.refuse("its SPIR-V is cut short. Compile it again");
      this.add({ op: words[at]! & 0xffff, operands: words.subarray(at + 1, at + length) });
      at += length;
    }
  }

  refuse(reason: string): never {
    throw new ShaderError(`Shader ${this.shader.name} cannot be used: ${reason}.`);
  }

  type(id: number | undefined): Instruction {
    return this.definitions.get(id!) ?? this.refuse("a type or size in it is not a plain constant");
  }

  /** As specialized, since a constant can size an array or the workgroup. */
  constant(id: number | undefined): number {
    const specId = this.decoration(id!, Decoration.SpecId);
    const named = this.constants.find((constant) => constant.id === specId);
    return Number((named && this.given[named.name]) ?? this.type(id).operands[2]!);
  }

  /** Whether any function refers to it. A literal that equals the id also counts, which errs on the safe side. */
  mentions(id: number): boolean {
    const code = this.instructions.slice(this.instructions.findIndex(({ op }) => op === Op.Function));
    return code.some(({ operands }) => operands.includes(id));
  }

  decoration(id: number, kind: number, member = -1): number | undefined {
    return this.decorations.get(`${id} ${member} ${kind}`);
  }

  /** The bytes up to the end of the last member. A runtime array adds none. */
  sizeOf(id: number, matrixStride = 0, rowMajor = false): number {
    const { op, operands } = this.type(id);
    if (op === Op.TypeInt || op === Op.TypeFloat) return operands[0]! / 8;
    if (op === Op.TypeVector) return this.sizeOf(operands[0]!) * operands[1]!;
    if (op === Op.TypeMatrix) return matrixStride * (rowMajor ? this.type(operands[0]).operands[1]! : operands[1]!);
    if (op === Op.TypeArray) return (this.decoration(id, Decoration.ArrayStride) ?? 0) * this.constant(operands[1]);
    if (op !== Op.TypeStruct) return 0;
    const ends = Array.from(operands, (member, i) => {
      const isRowMajor = this.decoration(id, Decoration.RowMajor, i) !== undefined;
      const size = this.sizeOf(member, this.decoration(id, Decoration.MatrixStride, i), isRowMajor);
      return (this.decoration(id, Decoration.Offset, i) ?? 0) + size;
    });
    return Math.max(0, ...ends);
  }

  private add(instruction: Instruction): void {
    const { op, operands } = instruction;
    const [a = 0, b = 0, c = 0, d = 0] = operands;
    this.instructions.push(instruction);
    if (op === Op.Name) this.names.set(a, stringAt(operands.subarray(1)));
    else if (op === Op.Decorate) this.decorations.set(`${a} -1 ${b}`, c);
    else if (op === Op.MemberDecorate) this.decorations.set(`${a} ${b} ${c}`, d);
    else if (op === Op.Constant || op === Op.SpecConstant) this.definitions.set(b, instruction);
    else if (op >= Op.TypeInt && op <= Op.TypePointer) this.definitions.set(a, { op, operands: operands.subarray(1) });
    if (op >= Op.SpecConstantTrue && op <= Op.SpecConstant) this.addConstant(op, a, b);
  }

  private addConstant(op: number, typeId: number, result: number): void {
    const [name, id] = [this.names.get(result), this.decoration(result, Decoration.SpecId)];
    if (!name || id === undefined) return;
    const scalar = op === Op.SpecConstant ? this.type(typeId) : undefined;
    if (scalar && scalar.operands[0] !== 32) return;
    const type = !scalar ? "bool" : scalar.op === Op.TypeFloat ? "float" : scalar.operands[1] ? "int" : "uint";
    this.constants.push({ name, id, type });
  }
}

function viewTypeOf(module: Module, image: Instruction, name: string): number {
  const [, dim, , arrayed] = image.operands;
  if (dim === Dim.TwoD) return arrayed ? VK.IMAGE_VIEW_TYPE_2D_ARRAY : VK.IMAGE_VIEW_TYPE_2D;
  if (dim === Dim.Cube) return arrayed ? VK.IMAGE_VIEW_TYPE_CUBE_ARRAY : VK.IMAGE_VIEW_TYPE_CUBE;
  return module.refuse(`"${name}" is not a 2D, array or cube image, which are the kinds supported`);
}

function describeBinding(module: Module, id: number, declared: number, storage: number, stages: number): ShaderBinding {
  const outer = module.type(declared);
  const typeId = outer.op === Op.TypeArray ? outer.operands[0]! : declared;
  const type = module.type(typeId);
  const set = module.decoration(id, Decoration.DescriptorSet) ?? 0;
  const binding = module.decoration(id, Decoration.Binding)!;
  const names = [module.names.get(id), module.names.get(typeId), `${set}.${binding}`].filter(
    (name) => !!name,
  ) as string[];
  let descriptorType: number = VK.DESCRIPTOR_TYPE_SAMPLER;
  let image: Instruction | undefined;
  if (type.op === Op.TypeSampledImage) {
    descriptorType = VK.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    image = module.type(type.operands[0]);
  } else if (type.op === Op.TypeImage) {
    descriptorType = type.operands[5] === 2 ? VK.DESCRIPTOR_TYPE_STORAGE_IMAGE : VK.DESCRIPTOR_TYPE_SAMPLED_IMAGE;
    image = type;
  } else if (type.op === Op.TypeStruct) {
    const isStorage =
      storage === Storage.StorageBuffer || module.decoration(typeId, Decoration.BufferBlock) !== undefined;
    descriptorType = isStorage ? VK.DESCRIPTOR_TYPE_STORAGE_BUFFER : VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER;
  } else if (type.op !== Op.TypeSampler) {
    module.refuse(`"${names[0]}" is an array without a size, or a kind of resource that is not supported`);
  }
  const marked = (kind: number): boolean =>
    module.decoration(id, kind) !== undefined ||
    (type.op === Op.TypeStruct && type.operands.every((_, i) => module.decoration(typeId, kind, i) !== undefined));
  const storable =
    descriptorType === VK.DESCRIPTOR_TYPE_STORAGE_BUFFER || descriptorType === VK.DESCRIPTOR_TYPE_STORAGE_IMAGE;
  return {
    names,
    set,
    binding,
    count: outer.op === Op.TypeArray ? module.constant(outer.operands[1]) : 1,
    descriptorType,
    viewType: image ? viewTypeOf(module, image, names[0]!) : 0,
    multisampled: image?.operands[4] === 1,
    integer: !!image && module.type(image.operands[0]).op === Op.TypeInt,
    bytes: module.sizeOf(typeId),
    reads: !marked(Decoration.NonReadable),
    writes: storable && !marked(Decoration.NonWritable),
    stages: module.mentions(id) ? stages : 0,
  };
}

/** One input per location: a matrix takes one for each column. */
function describeInputs(module: Module, name: string, location: number, typeId: number): VertexInput[] {
  const { op, operands } = module.type(typeId);
  if (op === Op.TypeMatrix) {
    return Array.from({ length: operands[1]! }, (_, i) =>
      describeInputs(module, name, location + i, operands[0]!),
    ).flat();
  }
  const element = op === Op.TypeVector ? module.type(operands[0]) : { op, operands };
  if (element.op !== Op.TypeFloat && element.op !== Op.TypeInt)
    module.refuse(`input "${name}" must be a scalar, vector or matrix`);
  const scalar = element.op === Op.TypeFloat ? "float" : element.operands[1] ? "sint" : "uint";
  return [{ name, location, scalar, components: op === Op.TypeVector ? operands[1]! : 1 }];
}

export function reflect(shader: Shader, given: Constants = {}): Reflection {
  const module = new Module(shader, given);
  const { constants } = module;
  const entry = module.instructions.find(({ op }) => op === Op.EntryPoint)?.operands;
  const stage = STAGES[entry?.[0] ?? -1] ?? module.refuse("it has no vertex, fragment or compute entry point");
  const entryPoint = stringAt(entry!.subarray(2));
  const result: Reflection = {
    stage,
    entryPoint,
    bindings: [],
    pushBytes: 0,
    inputs: [],
    constants,
    workgroup: [1, 1, 1],
  };
  for (const { op, operands } of module.instructions) {
    const [first = 0, id = 0, x = 0, y = 0, z = 0] = operands;
    if (op === Op.ExecutionMode && id === Mode.LocalSize) result.workgroup = [x, y, z];
    if (op === Op.ExecutionModeId && id === Mode.LocalSizeId) {
      result.workgroup = [module.constant(x), module.constant(y), module.constant(z)];
    }
    if (op !== Op.Variable) continue;
    const storage = x;
    const typeId = module.type(first).operands[1]!;
    const location = module.decoration(id, Decoration.Location);
    if (storage === Storage.PushConstant) {
      result.pushBytes = module.sizeOf(typeId);
    } else if (module.decoration(id, Decoration.Binding) !== undefined) {
      result.bindings.push(describeBinding(module, id, typeId, storage, stage));
    } else if (storage === Storage.Input && stage === VK.SHADER_STAGE_VERTEX_BIT && location !== undefined) {
      result.inputs.push(...describeInputs(module, module.names.get(id) || `${location}`, location, typeId));
    }
  }
  result.inputs.sort((a, b) => a.location - b.location);
  return result;
}
