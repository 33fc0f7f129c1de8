import { VK } from "./generated/constants.ts";

/** The ways in which commands touch a resource, as bits. */
export const Touch = {
  sampled: 1 << 0,
  storageRead: 1 << 1,
  storageWrite: 1 << 2,
  uniform: 1 << 3,
  vertices: 1 << 4,
  indices: 1 << 5,
  indirect: 1 << 6,
  transferFrom: 1 << 7,
  transferTo: 1 << 8,
  colorAttachment: 1 << 9,
  depthAttachment: 1 << 10,
  hostRead: 1 << 11,
} as const;

/** Depth images are sampled in the layout in which they can be a read-only attachment at the same time. */
export function sampledLayout(depth: boolean): number {
  return depth ? VK.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL : VK.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
}
