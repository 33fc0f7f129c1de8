/** The state in which uploads leave a resource: readable by any later command, with no barrier and no declaration. */
import { GpuBuffer } from "../../vk/buffer.ts";
import { VK } from "../../vk/generated/constants.ts";
import { sampledLayout } from "../../vk/touch.ts";
import type { Need, Resource } from "../passes/hazards.ts";

const SHADERS =
  VK.PIPELINE_STAGE_2_VERTEX_SHADER_BIT |
  VK.PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT |
  VK.PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;

const BUFFER_READS: Need = {
  stages:
    SHADERS |
    VK.PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT |
    VK.PIPELINE_STAGE_2_INDEX_INPUT_BIT |
    VK.PIPELINE_STAGE_2_DRAW_INDIRECT_BIT |
    VK.PIPELINE_STAGE_2_ALL_TRANSFER_BIT,
  access:
    VK.ACCESS_2_UNIFORM_READ_BIT |
    VK.ACCESS_2_SHADER_STORAGE_READ_BIT |
    VK.ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT |
    VK.ACCESS_2_INDEX_READ_BIT |
    VK.ACCESS_2_INDIRECT_COMMAND_READ_BIT |
    VK.ACCESS_2_TRANSFER_READ_BIT,
  layout: VK.IMAGE_LAYOUT_UNDEFINED,
  writes: false,
};

/** Undefined for an image that cannot be sampled. */
export function restingNeed(resource: Resource): Need | undefined {
  if (resource instanceof GpuBuffer) return BUFFER_READS;
  if (!(resource.usage & VK.IMAGE_USAGE_SAMPLED_BIT)) return undefined;
  const layout = sampledLayout(resource.info.kind === "depth");
  return { stages: SHADERS, access: VK.ACCESS_2_SHADER_SAMPLED_READ_BIT, layout, writes: false };
}
