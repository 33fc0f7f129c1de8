import { choose } from "./checks.ts";
import { VK } from "./generated/constants.ts";

export interface FormatInfo {
  readonly vk: number;
  readonly bytes: number;
  readonly kind: "float" | "uint" | "depth";
}

const format = (vk: number, bytes: number, kind: FormatInfo["kind"] = "float"): FormatInfo => ({ vk, bytes, kind });

const FORMATS = {
  r8unorm: format(VK.FORMAT_R8_UNORM, 1),
  rg8unorm: format(VK.FORMAT_R8G8_UNORM, 2),
  rgba8unorm: format(VK.FORMAT_R8G8B8A8_UNORM, 4),
  "rgba8unorm-srgb": format(VK.FORMAT_R8G8B8A8_SRGB, 4),
  bgra8unorm: format(VK.FORMAT_B8G8R8A8_UNORM, 4),
  "bgra8unorm-srgb": format(VK.FORMAT_B8G8R8A8_SRGB, 4),
  rgb10a2unorm: format(VK.FORMAT_A2B10G10R10_UNORM_PACK32, 4),
  bgr10a2unorm: format(VK.FORMAT_A2R10G10B10_UNORM_PACK32, 4),
  rg11b10ufloat: format(VK.FORMAT_B10G11R11_UFLOAT_PACK32, 4),
  r16float: format(VK.FORMAT_R16_SFLOAT, 2),
  rg16float: format(VK.FORMAT_R16G16_SFLOAT, 4),
  rgba16float: format(VK.FORMAT_R16G16B16A16_SFLOAT, 8),
  r32float: format(VK.FORMAT_R32_SFLOAT, 4),
  rg32float: format(VK.FORMAT_R32G32_SFLOAT, 8),
  rgba32float: format(VK.FORMAT_R32G32B32A32_SFLOAT, 16),
  r32uint: format(VK.FORMAT_R32_UINT, 4, "uint"),
  rgba32uint: format(VK.FORMAT_R32G32B32A32_UINT, 16, "uint"),
  depth16unorm: format(VK.FORMAT_D16_UNORM, 2, "depth"),
  depth32float: format(VK.FORMAT_D32_SFLOAT, 4, "depth"),
};

/** An image format. The names are WebGPU's. */
export type Format = keyof typeof FORMATS;

export function formatInfo(name: Format): FormatInfo {
  return choose("image format", FORMATS, name);
}
