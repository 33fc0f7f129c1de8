export {
  type AnyComponent,
  type Columns,
  type Component,
  type ComponentOptions,
  type ComponentValue,
  component,
  type Schema,
  Transient,
  type Values,
  type View,
} from "./component.ts";
export { decode, encodeStrictly } from "./encoding.ts";
export { type Entity, MAX_ENTITIES } from "./entity.ts";
export { EcsError, messageOf, SystemError } from "./errors.ts";
export { type EventType, event } from "./events.ts";
export {
  bool,
  customField,
  entityRef,
  type Field,
  type FieldCodec,
  type FieldType,
  f32,
  f64,
  float2,
  float3,
  float4,
  hidden,
  i8,
  i16,
  i32,
  lazyF32,
  object,
  type Persistence,
  str,
  transient,
  u8,
  u16,
  u32,
} from "./field.ts";
export { worldHash } from "./hash.ts";
export { ChildOf } from "./hierarchy.ts";
export { withDefaults } from "./plain.ts";
export { type Part, type Prefab, prefab } from "./prefab.ts";
export { type Query, query } from "./query.ts";
export { type Resource, type ResourceOptions, resource } from "./resource.ts";
export { type State, state, type Transition } from "./state.ts";
export type { Chunk } from "./table.ts";
export { World } from "./world.ts";
