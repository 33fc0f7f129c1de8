/** `framewheel`: the app, the ECS, time, input, assets and 2D drawing. */
/// <reference path="../vk/shader-modules.d.ts" />

export { GpuError } from "../scheduler/errors.ts";
export { backbuffer, historyImage, persistentBuffer, transientImage } from "../scheduler/passes/managed.ts";
export type { Pass, PassOptions } from "../scheduler/passes/pass.ts";
export {
  colorAttachment,
  depthAttachment,
  hostRead,
  indices,
  indirect,
  sampled,
  storageRead,
  storageReadWrite,
  storageWrite,
  transferFrom,
  transferTo,
  type Use,
  uniforms,
  vertices,
} from "../scheduler/passes/uses.ts";
export { fullscreenVertex } from "../scheduler/present/present-pass.ts";
export type { PresentMode } from "../scheduler/present/surface-choice.ts";
export { Window, type WindowOptions } from "../sdl/index.ts";
export type { BufferRef } from "../vk/buffer-range.ts";
export type { Shader } from "../vk/glsl.ts";
export { GraphicsPipeline } from "../vk/graphics-pipeline.ts";
export type { ImageRef } from "../vk/image-slice.ts";
export { ComputePipeline } from "../vk/pipeline.ts";
export { Sampler } from "../vk/sampler.ts";
export { Animation, AnimationFinished, frameNamed } from "./animation/animation.ts";
export { App, type AppOptions, type Plugin } from "./app/app.ts";
export {
  type Condition,
  type Context,
  type Game,
  pass,
  type RenderContext,
  type System,
  type SystemOptions,
} from "./app/context.ts";
export { type Flag, flag } from "./app/flags.ts";
export type { Stage } from "./app/stages.ts";
export type { Asset, AssetFile, AssetType } from "./assets/asset.ts";
export type { Assets } from "./assets/assets.ts";
export { AssetError } from "./assets/error.ts";
export { assetField } from "./assets/field.ts";
export type { ClipOptions } from "./assets/picture.ts";
export {
  type Clip,
  type ImageAsset,
  imageType,
  type Picture,
  type PictureFrame,
  type PictureOptions,
} from "./assets/picture.ts";
export type { Audio, MusicOptions, PlayOptions } from "./audio/audio.ts";
export type { Playback } from "./audio/cue.ts";
export { type Music, type MusicAsset, musicType, type Sound, type SoundAsset, soundType } from "./audio/sound.ts";
export { type Overlap, overlaps, separation } from "./collision/overlap.ts";
export type { BoxShape, CircleShape, Point, Shape } from "./collision/shape.ts";
export { type Hit, sweep } from "./collision/sweep.ts";
export {
  type AnyComponent,
  bool,
  ChildOf,
  type Chunk,
  type Columns,
  type Component,
  type ComponentValue,
  component,
  customField,
  type Entity,
  type EventType,
  entityRef,
  event,
  type Field,
  type FieldCodec,
  type FieldType,
  f32,
  f64,
  float2,
  float3,
  float4,
  i8,
  i16,
  i32,
  object,
  type Part,
  type Persistence,
  type Prefab,
  prefab,
  type Query,
  query,
  type Resource,
  resource,
  type Schema,
  type State,
  SystemError,
  state,
  str,
  Transient,
  type Transition,
  transient,
  u8,
  u16,
  u32,
  type Values,
  type View,
  World,
  worldHash,
} from "./ecs/index.ts";
export type { LoadReport } from "./ecs/restore.ts";
export {
  type Action,
  type Actions,
  type Axis,
  actions,
  type Bindings,
  BindingsError,
  type Control,
  type Gamepad,
  type GamepadAxis,
  type InputFeed,
  type Key,
  type Mouse,
  type SavedBindings,
} from "./input/index.ts";
export type { Input } from "./input/input.ts";
export { Camera } from "./render2d/camera.ts";
export { color } from "./render2d/color.ts";
export type {
  Canvas,
  Draw,
  DrawImageOptions,
  DrawOptions,
  DrawTextOptions,
  LineOptions,
  RectOptions,
  ShapeOptions,
} from "./render2d/draw.ts";
export { Hidden, ScreenSpace } from "./render2d/drawable.ts";
export {
  type BurstOptions,
  type ParticleKind,
  type ParticleOptions,
  type Particles,
  particleKind,
} from "./render2d/particles.ts";
export type { Scaling, Screen, Viewport } from "./render2d/screen.ts";
export { type ScreenEffectOptions, screenEffect } from "./render2d/screen-effect.ts";
export { Circle, Line, Polygon, Rectangle } from "./render2d/shapes.ts";
export { Sprite } from "./render2d/sprite.ts";
export { Shaded, type SpriteBlend, type SpriteShader, spriteShader } from "./render2d/sprite-shader.ts";
export { SaveError } from "./save/error.ts";
export type { Saves } from "./save/index.ts";
export { type Font, type FontAsset, type FontOptions, fontType } from "./text/font.ts";
export { measureText, type TextAlign, type TextSize, type TextStyle } from "./text/style.ts";
export { Text } from "./text/text.ts";
export { type TiledMap, TilemapError } from "./tilemap/map.ts";
export { type TilemapAsset, tilemapType } from "./tilemap/map-asset.ts";
export type {
  ImageLayer,
  MapLayer,
  MapObject,
  MapProperties,
  MapProperty,
  ObjectLayer,
  Tile,
  TileLayer,
} from "./tilemap/model.ts";
export { fromObject, Tilemap } from "./tilemap/tilemap.ts";
export {
  type Easing,
  type EasingName,
  easings,
  Random,
  type RandomState,
  type Timer,
  type TimerOptions,
  type Tween,
  type TweenOptions,
} from "./time/index.ts";
export type { Time } from "./time/time.ts";
export { type Pose, Transform, teleport, worldPose } from "./transform/index.ts";
export { type ButtonOptions, button } from "./ui/button.ts";
export { type MenuOptions, menu, menuControls } from "./ui/menu.ts";
export type { MenuItem, MenuValue } from "./ui/menu-items.ts";
export type { Label } from "./ui/pen.ts";
export type { Theme } from "./ui/theme.ts";
