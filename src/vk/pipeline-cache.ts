import type { Device } from "./device.ts";
import { readCached, writeCached } from "./disk-cache.ts";
import { VulkanError } from "./errors.ts";
import { VK } from "./generated/constants.ts";
import type { VkPipelineCache } from "./generated/types.ts";
import { readStruct, scratch, sizeOf } from "./native.ts";

/** Past this the cache starts again, since every game on the machine adds to it. */
const MAX_BYTES = 64 << 20;

/** The driver's compiled pipelines, kept on disk. Drivers crash on damaged data, so none reaches them unchecked. */
export class PipelineCache {
  private cache: VkPipelineCache | undefined;
  private loaded: Uint8Array | undefined;

  constructor(private readonly device: Device) {}

  get handle(): VkPipelineCache {
    if (this.cache) return this.cache;
    const stored = readCached(this.fileName);
    this.loaded = stored && this.fits(stored) ? stored : undefined;
    try {
      this.cache = this.create(this.loaded);
    } catch (error) {
      if (!(error instanceof VulkanError)) throw error;
      this.cache = this.create(undefined);
    }
    return this.cache;
  }

  saveAndDestroy(): void {
    if (!this.cache) return;
    const { vk, handle } = this.device;
    const size = new BigUint64Array(1);
    try {
      vk.vkGetPipelineCacheData(handle, this.cache, size, null);
      const data = Buffer.alloc(Number(size[0]));
      const complete = data.length > 0 && vk.vkGetPipelineCacheData(handle, this.cache, size, data) === VK.SUCCESS;
      const written = data.subarray(0, Number(size[0]));
      if (complete && !(this.loaded && written.equals(this.loaded))) writeCached(this.fileName, written);
    } catch (error) {
      if (!(error instanceof VulkanError)) throw error;
    }
    vk.vkDestroyPipelineCache(handle, this.cache, null);
  }

  private get fileName(): string {
    const { vendorID, deviceID } = this.device.gpu.properties;
    return `pipelines/${vendorID.toString(16)}-${deviceID.toString(16)}.bin`;
  }

  private fits(data: Uint8Array): boolean {
    const headerSize = sizeOf("VkPipelineCacheHeaderVersionOne");
    if (data.length < headerSize || data.length > MAX_BYTES) return false;
    using arena = scratch();
    const header = readStruct("VkPipelineCacheHeaderVersionOne", arena.bytes(data.subarray(0, headerSize)));
    return Bun.deepEquals(header.pipelineCacheUUID, this.device.gpu.properties.pipelineCacheUUID);
  }

  private create(data: Uint8Array | undefined): VkPipelineCache {
    using arena = scratch();
    const init = data ? { initialDataSize: data.length, pInitialData: arena.bytes(data) } : {};
    return this.device.create(this.device.vk.vkCreatePipelineCache, "VkPipelineCacheCreateInfo", init);
  }
}
