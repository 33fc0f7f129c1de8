import type { Device } from "./device.ts";
import { DeviceObject, narrowHandle } from "./device-object.ts";
import { VK } from "./generated/constants.ts";
import type { VkDescriptorSetLayout, VkPipelineLayout } from "./generated/types.ts";
import { ShaderError } from "./glsl.ts";
import type { Reflection, ShaderBinding } from "./reflect.ts";

/** One descriptor that a pipeline needs: a binding, or one element of an array binding. */
export interface DescriptorSlot extends ShaderBinding {
  element: number;
  /** Its place among all of the pipeline's slots, which are sorted by set. */
  index: number;
}

export interface DescriptorSet {
  layout: VkDescriptorSetLayout;
  firstSlot: number;
  slotCount: number;
}

function mergeBindings(pipeline: string, shaders: readonly Reflection[]): ShaderBinding[] {
  const merged = new Map<number, ShaderBinding>();
  for (const binding of shaders.flatMap((shader) => shader.bindings)) {
    const key = binding.set * 65536 + binding.binding;
    const other = merged.get(key) ?? binding;
    if (other.descriptorType !== binding.descriptorType || other.count !== binding.count) {
      throw new ShaderError(
        `In ${pipeline}, "${other.names[0]}" and "${binding.names[0]}" are different kinds of resource at set ` +
          `${binding.set}, binding ${binding.binding}. Give each its own binding.`,
      );
    }
    merged.set(key, {
      ...other,
      names: [...new Set([...other.names, ...binding.names])],
      bytes: Math.max(other.bytes, binding.bytes),
      reads: other.reads || binding.reads,
      writes: other.writes || binding.writes,
      stages: other.stages | binding.stages,
    });
  }
  return [...merged].sort(([a], [b]) => a - b).map(([, binding]) => binding);
}

/** The layout that a pipeline's shaders imply. Shaders that bind nothing get an empty one. */
export class PipelineLayout extends DeviceObject<VkPipelineLayout> {
  readonly slots: DescriptorSlot[] = [];
  readonly sets: DescriptorSet[];
  readonly pushBytes: number;
  readonly pushStages: number;
  readonly narrow = narrowHandle(this.raw);
  private readonly slotsByName = new Map<string, DescriptorSlot>();
  private lastName: string | undefined = undefined;
  private lastSlot: DescriptorSlot | undefined = undefined;

  constructor(device: Device, name: string, shaders: readonly Reflection[]) {
    const { vk, limits } = device;
    const bindings = mergeBindings(name, shaders);
    const setCount = (bindings.at(-1)?.set ?? -1) + 1;
    const pushBytes = Math.max(...shaders.map((shader) => shader.pushBytes));
    const pushStages = shaders.reduce((stages, shader) => stages | (shader.pushBytes > 0 ? shader.stage : 0), 0);
    if (pushBytes > limits.maxPushConstantsSize) {
      throw new ShaderError(
        `${name} has ${pushBytes} bytes of push constants and this GPU allows ${limits.maxPushConstantsSize}. Move some to a uniform block.`,
      );
    }
    if (setCount > limits.maxBoundDescriptorSets) {
      throw new ShaderError(`${name} uses set ${setCount - 1}. Use sets 0 to ${limits.maxBoundDescriptorSets - 1}.`);
    }
    const setLayouts: VkDescriptorSetLayout[] = [];
    let handle: VkPipelineLayout;
    try {
      for (let set = 0; set < setCount; set++) {
        const pBindings = bindings
          .filter((it) => it.set === set)
          .map(({ binding, descriptorType, count, stages }) => ({
            binding,
            descriptorType,
            descriptorCount: count,
            stageFlags: stages,
          }));
        setLayouts.push(
          device.create(vk.vkCreateDescriptorSetLayout, "VkDescriptorSetLayoutCreateInfo", { pBindings }),
        );
      }
      handle = device.create(vk.vkCreatePipelineLayout, "VkPipelineLayoutCreateInfo", {
        pSetLayouts: setLayouts,
        pPushConstantRanges: pushBytes > 0 ? [{ stageFlags: pushStages, size: pushBytes }] : [],
      });
    } catch (error) {
      for (const layout of setLayouts) vk.vkDestroyDescriptorSetLayout(device.handle, layout, null);
      throw error;
    }
    super(device, name, VK.OBJECT_TYPE_PIPELINE_LAYOUT, handle);
    device.implicitObjects.add(this);
    this.pushBytes = pushBytes;
    this.pushStages = pushStages;
    for (const binding of bindings)
      for (let element = 0; element < binding.count; element++) this.addSlot(binding, element);
    this.sets = setLayouts.map((layout, set) => ({
      layout,
      firstSlot: this.slots.findIndex((slot) => slot.set === set),
      slotCount: this.slots.filter((slot) => slot.set === set).length,
    }));
  }

  /** Draw after draw tends to bind the same name. */
  slotNamed(name: string): DescriptorSlot | undefined {
    if (name !== this.lastName) this.lastSlot = this.slotsByName.get(name);
    this.lastName = name;
    return this.lastSlot;
  }

  destroy(): void {
    const { vk, handle } = this.device;
    this.device.destructions++;
    vk.vkDestroyPipelineLayout(handle, this.raw, null);
    for (const { layout } of this.sets) vk.vkDestroyDescriptorSetLayout(handle, layout, null);
  }

  private addSlot(binding: ShaderBinding, element: number): void {
    const names = binding.names.map((name) => (binding.count > 1 ? `${name}[${element}]` : name));
    const slot = { ...binding, names, element, index: this.slots.length };
    this.slots.push(slot);
    for (const name of names) this.slotsByName.set(name, slot);
  }
}
