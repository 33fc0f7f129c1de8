import type { Entity } from "./entity.ts";
import { EcsError } from "./errors.ts";
import type { World } from "./world.ts";

/** The typed arrays that columns are made of. */
export type NumberArray =
  Float32Array | Float64Array | Int8Array | Int16Array | Int32Array | Uint8Array | Uint16Array | Uint32Array;

export interface NumberArrayType {
  new (buffer: ArrayBufferLike): NumberArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** How a value that is not plain data goes into saves and hashes, and comes back. */
export interface Persistence<T> {
  /** Turns the value into plain data. */
  save(value: T, world: World): unknown;
  /** Makes the value again from what `save` returned. If it throws, the load is refused. */
  load(saved: unknown, world: World): T;
}

/** Describes a kind of field whose values are kept as numbers. */
export interface FieldCodec<T, Column extends NumberArray> {
  /** The number field that holds it. Its default is this field's default: `u32(0xffffffff)`. */
  column: FieldType<number, Column>;
  /** The number to store for a value. Throw to refuse the value. */
  encode(value: T, world: World): number;
  /** The value that a stored number stands for. */
  decode(stored: number, world: World): T;
  /** A stable text for saves and hashes, where the number means nothing in another run. */
  save?(stored: number, world: World): string;
  /** The number to store for a text that `save` returned. If it throws, the load is refused. */
  load?(saved: string, world: World): number;
}

/** What the world needs to know about a field. */
export interface FieldSpec {
  readonly kind: "number" | "bool" | "entity" | "vector" | "string" | "object" | "custom";
  /** Absent for strings and objects, which lie in a plain array. */
  readonly array?: NumberArrayType;
  /** Array elements per entity. */
  readonly size: number;
  readonly initial?: unknown;
  readonly create?: () => unknown;
  readonly codec?: FieldCodec<unknown, NumberArray>;
  readonly persistence?: Persistence<unknown>;
  readonly transient?: boolean;
  readonly hidden?: boolean;
  readonly lazy?: boolean;
  /** Set for a field that may only be given when its component is added: says what to do instead. */
  readonly readOnly?: string;
}

declare const fieldTypes: unique symbol;

/** Any field of a schema. `Value` is what is read, `Column` how it is stored and `Input` what may be given. */
export interface FieldType<Value = unknown, Column = unknown, Input = Value> {
  /** @internal */
  readonly spec: FieldSpec;
  /** Only carries the types; it does not exist at run time. */
  readonly [fieldTypes]?: { value: Value; column: Column; input: Input };
}

/** A field that can be called to give it another default: `f32(1)`. */
export interface Field<Value, Column, Input = Value> extends FieldType<Value, Column, Input> {
  (initial: Input): FieldType<Value, Column, Input>;
}

function field<Value, Column, Input = Value>(spec: FieldSpec): Field<Value, Column, Input> {
  return Object.assign((initial: Input) => ({ spec: { ...spec, initial } }), { spec });
}

function numberField<Column>(array: NumberArrayType): Field<number, Column> {
  return field({ kind: "number", array, size: 1, initial: 0 });
}

/** A field of a few 32-bit floats, read as a `Float32Array` that gl-matrix can work on in place. */
export type VectorField = Field<Float32Array, Float32Array, ArrayLike<number>>;

function vectorField(...initial: number[]): VectorField {
  return field({ kind: "vector", array: Float32Array, size: initial.length, initial });
}

/** A 32-bit float. */
export const f32: Field<number, Float32Array> = numberField(Float32Array);
/** A 64-bit float: any JavaScript number. */
export const f64: Field<number, Float64Array> = numberField(Float64Array);
/** An integer from -128 to 127. */
export const i8: Field<number, Int8Array> = numberField(Int8Array);
/** An integer from -32,768 to 32,767. */
export const i16: Field<number, Int16Array> = numberField(Int16Array);
/** A signed 32-bit integer. */
export const i32: Field<number, Int32Array> = numberField(Int32Array);
/** An integer from 0 to 255. */
export const u8: Field<number, Uint8Array> = numberField(Uint8Array);
/** An integer from 0 to 65,535. */
export const u16: Field<number, Uint16Array> = numberField(Uint16Array);
/** An unsigned 32-bit integer. */
export const u32: Field<number, Uint32Array> = numberField(Uint32Array);
/** True or false; 1 or 0 in its column. */
export const bool: Field<boolean, Uint8Array> = field({ kind: "bool", array: Uint8Array, size: 1, initial: false });
/** A string, empty by default. */
export const str: Field<string, string[]> = field({ kind: "string", size: 1, initial: "" });
/** Another entity, or undefined (0 in its column). That entity may have been despawned since. */
export const entityRef: FieldType<Entity | undefined, Float64Array> = {
  spec: { kind: "entity", array: Float64Array, size: 1 },
};
/** Two floats, for gl-matrix's `vec2`. */
export const float2: VectorField = vectorField(0, 0);
/** Three floats, for gl-matrix's `vec3`. */
export const float3: VectorField = vectorField(0, 0, 0);
/** Four floats, for gl-matrix's `vec4`, or as `float4([0, 0, 0, 1])` for its `quat`. */
export const float4: VectorField = vectorField(0, 0, 0, 0);

/** Any JavaScript value. `create` makes each entity's default. To be saved, a class instance needs `persistence`. */
export function object<T>(create: () => T, persistence?: Persistence<T>): FieldType<T, T[]> {
  return { spec: { kind: "object", size: 1, create, persistence } };
}

/** Defines a kind of field that is written and read as `T` and stored as a number, such as a colour or a handle. */
export function customField<T, Column extends NumberArray>(codec: FieldCodec<T, Column>): Field<T, Column> {
  if ((codec.save === undefined) !== (codec.load === undefined)) {
    throw new EcsError("customField() needs both save and load, or neither.");
  }
  return field({ kind: "custom", array: codec.column.spec.array, size: 1, codec });
}

/** For a field of the engine's that is saved, but is no part of what a game sees of the component. */
export function hidden<Value, Column, Input>(of: FieldType<Value, Column, Input>): FieldType<Value, Column, Input> {
  return { spec: { ...of.spec, hidden: true } };
}

/** A transient float of the engine's. A chunk gives it no memory until a row differs from `initial`, or `wake` asks. */
export function lazyF32(initial: number): FieldType<number, Float32Array> {
  return { spec: { ...f32(initial).spec, transient: true, lazy: true } };
}

/** Leaves one field out of saves and hashes. A load gives it its default. */
export function transient<Value, Column, Input>(of: FieldType<Value, Column, Input>): FieldType<Value, Column, Input> {
  return { spec: { ...of.spec, transient: true } };
}
