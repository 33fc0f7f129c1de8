/** The command that mends each gap, by the kind of system. */
import { existsSync, readFileSync } from "node:fs";

export type Gap = "loader" | "driver" | "layers" | "sdl" | "glslc";
export type Family = "debian" | "fedora" | "arch" | "macos" | "windows" | "other";

export const FIX = "bunx framewheel doctor --fix";
const VULKAN_SDK = "winget install KhronosGroup.VulkanSDK";

const REMEDIES: Readonly<Record<Family, Readonly<Record<Gap, string>>>> = {
  debian: {
    loader: "sudo apt install libvulkan1",
    driver: "sudo apt install mesa-vulkan-drivers",
    layers: "sudo apt install vulkan-validationlayers",
    // Only newer releases have a package; set-up builds it on the others.
    sdl: FIX,
    glslc: "sudo apt install glslc",
  },
  fedora: {
    loader: "sudo dnf install vulkan-loader",
    driver: "sudo dnf install mesa-vulkan-drivers",
    layers: "sudo dnf install vulkan-validation-layers",
    sdl: "sudo dnf install SDL3",
    glslc: "sudo dnf install glslc",
  },
  arch: {
    loader: "sudo pacman -S vulkan-icd-loader",
    driver: "sudo pacman -S vulkan-swrast (and your GPU's Vulkan driver)",
    layers: "sudo pacman -S vulkan-validation-layers",
    sdl: "sudo pacman -S sdl3",
    glslc: "sudo pacman -S shaderc",
  },
  macos: {
    loader: "brew install vulkan-loader",
    driver: "brew install molten-vk",
    layers: "brew install vulkan-validationlayers",
    sdl: "brew install sdl3",
    glslc: "brew install shaderc",
  },
  windows: {
    loader: VULKAN_SDK,
    driver: "install the newest driver from your GPU's maker",
    layers: VULKAN_SDK,
    sdl: "put SDL3.dll from an SDL3 release on PATH",
    glslc: VULKAN_SDK,
  },
  other: {
    loader: "install your system's package of the Vulkan loader",
    driver: "install your GPU's Vulkan driver, or Mesa's lavapipe",
    layers: "install your system's package of the Vulkan validation layers",
    sdl: "install your system's package of SDL 3.2 or later",
    glslc: "install your system's package of glslc or shaderc",
  },
};

/** While one of these is set, nothing that is installed is looked at. */
const OVERRIDES: Readonly<Partial<Record<Gap, readonly string[]>>> = {
  loader: ["FRAMEWHEEL_VULKAN"],
  driver: ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"],
  layers: ["VK_LAYER_PATH"],
  sdl: ["FRAMEWHEEL_SDL3"],
  glslc: ["FRAMEWHEEL_GLSLC"],
};

/** Ubuntu and other derivatives count as their parent, as in scripts/system/common.sh. */
export function systemFamily(): Family {
  if (process.platform === "darwin") return "macos";
  if (process.platform === "win32") return "windows";
  const file = process.env.FRAMEWHEEL_OS_RELEASE || "/etc/os-release";
  const lines = existsSync(file) ? readFileSync(file, "utf8").match(/^ID(_LIKE)?=.*/gm) : null;
  const names = (lines ?? []).flatMap((line) => line.replace("ubuntu", "debian").split(/[="\s]/));
  return (["debian", "fedora", "arch"] as const).find((family) => names.includes(family)) ?? "other";
}

export function remedyFor(gap: Gap): string {
  const remedy = REMEDIES[systemFamily()][gap];
  const override = OVERRIDES[gap]?.find((name) => process.env[name]);
  return override ? `correct or unset ${override}; if that is not enough: ${remedy}` : remedy;
}
