import { choose } from "./checks.ts";
import type { Device } from "./device.ts";
import { OwnedHandle } from "./device-object.ts";
import { VK } from "./generated/constants.ts";
import type { VkSampler, VkSamplerCreateInfo } from "./generated/types.ts";
import type { StructInit } from "./native.ts";

const FILTERS = { nearest: VK.FILTER_NEAREST, linear: VK.FILTER_LINEAR };
const WRAPS = {
  clamp: VK.SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
  repeat: VK.SAMPLER_ADDRESS_MODE_REPEAT,
  mirror: VK.SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT,
};
export const COMPARES = {
  never: VK.COMPARE_OP_NEVER,
  less: VK.COMPARE_OP_LESS,
  equal: VK.COMPARE_OP_EQUAL,
  "less-equal": VK.COMPARE_OP_LESS_OR_EQUAL,
  greater: VK.COMPARE_OP_GREATER,
  "not-equal": VK.COMPARE_OP_NOT_EQUAL,
  "greater-equal": VK.COMPARE_OP_GREATER_OR_EQUAL,
  always: VK.COMPARE_OP_ALWAYS,
};

/** How texels are mixed. */
export type Filter = keyof typeof FILTERS;
/** What lies beyond an image's edge. */
export type Wrap = keyof typeof WRAPS;
/** A test of a new depth against a stored one. */
export type Compare = keyof typeof COMPARES;

/** Options of `new Sampler`. */
export interface SamplerOptions {
  /** Default: `linear`. */
  filter?: Filter | undefined;
  /** For an image drawn smaller than it is, and between its mips. Default: `filter`. */
  minFilter?: Filter | undefined;
  /** One mode, or one each for u and v. Default: `clamp`. */
  wrap?: Wrap | readonly [Wrap, Wrap] | undefined;
  /** Lowered to what the GPU has. Default: 1. */
  anisotropy?: number | undefined;
  /** Makes it a shadow sampler. */
  compare?: Compare | undefined;
}

const samplersByDevice = new WeakMap<Device, Map<string, OwnedHandle<VkSampler>>>();

/** How an image is sampled. It is only a description: each device makes one `VkSampler` for all equal ones. */
export class Sampler {
  private readonly info: StructInit<VkSamplerCreateInfo>;
  private readonly key: string;
  private last: OwnedHandle<VkSampler> | undefined;

  constructor({ filter = "linear", minFilter = filter, wrap = "clamp", anisotropy = 1, compare }: SamplerOptions = {}) {
    const [u, v] = typeof wrap === "string" ? [wrap, wrap] : wrap;
    this.info = {
      magFilter: choose("filter", FILTERS, filter),
      minFilter: choose("filter", FILTERS, minFilter),
      mipmapMode: minFilter === "linear" ? VK.SAMPLER_MIPMAP_MODE_LINEAR : VK.SAMPLER_MIPMAP_MODE_NEAREST,
      addressModeU: choose("wrap mode", WRAPS, u),
      addressModeV: choose("wrap mode", WRAPS, v),
      addressModeW: WRAPS.clamp,
      maxAnisotropy: anisotropy,
      compareEnable: compare !== undefined,
      compareOp: choose("comparison", COMPARES, compare ?? "never"),
      maxLod: VK.LOD_CLAMP_NONE,
    };
    this.key = JSON.stringify(this.info);
  }

  /** The `VkSampler` on a device, which frees it. */
  handleOn(device: Device): VkSampler {
    if (this.last?.device !== device) this.last = samplersByDevice.get(device)?.get(this.key) ?? this.createOn(device);
    return this.last.handle;
  }

  private createOn(device: Device): OwnedHandle<VkSampler> {
    const limit = device.features.samplerAnisotropy ? device.limits.maxSamplerAnisotropy : 1;
    const maxAnisotropy = Math.min(this.info.maxAnisotropy!, limit);
    const info = { ...this.info, maxAnisotropy, anisotropyEnable: maxAnisotropy > 1 };
    const handle: VkSampler = device.create(device.vk.vkCreateSampler, "VkSamplerCreateInfo", info);
    const sampler = new OwnedHandle(device, "sampler", VK.OBJECT_TYPE_SAMPLER, handle, device.vk.vkDestroySampler);
    device.implicitObjects.add(sampler);
    samplersByDevice.getOrInsert(device, new Map()).set(this.key, sampler);
    return sampler;
  }
}
