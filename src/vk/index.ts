/** `framewheel/vk`: Vulkan 1.3 devices, resources, pipelines and commands, with the raw API one step away. */
/// <reference path="./shader-modules.d.ts" />
export type { MemoryKind } from "./allocator.ts";
export { type BufferOptions, GpuBuffer } from "./buffer.ts";
export type { BufferRange, BufferRef } from "./buffer-range.ts";
export type { CommandBuffer } from "./command-buffer.ts";
export { CommandPool, type ManualCommandBuffer, type SemaphoreUse, type SubmitOptions } from "./command-pool.ts";
export type { Dependency } from "./dependency.ts";
export { Device, type DeviceOptions } from "./device.ts";
export { ValidationError, VulkanError } from "./errors.ts";
export type { Format } from "./formats.ts";
export { VK } from "./generated/constants.ts";
export type { DeviceFunctions, InstanceFunctions, VkHandles, VkStructs } from "./generated/types.ts";
export { compileShader, type Shader, ShaderError } from "./glsl.ts";
export type { Gpu, GpuKind } from "./gpu-choice.ts";
export { type Blend, GraphicsPipeline, type GraphicsPipelineOptions } from "./graphics-pipeline.ts";
export { GpuImage, type ImageOptions, type ImageRegion, type ImageUsage } from "./image.ts";
export type { ImageRef, ImageSlice } from "./image-slice.ts";
export { NativeArena, readStruct, type StructInit } from "./native.ts";
export { ComputePipeline, type ComputePipelineOptions, type TargetFormats } from "./pipeline.ts";
export { type Compare, type Filter, Sampler, type SamplerOptions, type Wrap } from "./sampler.ts";
export type { SurfaceSource } from "./surface.ts";
export { Fence, type FenceWaitOptions, GpuEvent, Semaphore, TimelineSemaphore } from "./sync.ts";
export type { VertexBufferLayout, VertexFormat } from "./vertex-layout.ts";
