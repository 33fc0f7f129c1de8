/** Materials and their images. Most of what they hold lies in extensions, so they are read from the JSON itself. */
import type { SamplerOptions, Wrap } from "../../../vk/sampler.ts";
import type { AssetFile } from "../../assets/asset.ts";
import { decodeImage, MAX_IMAGE_PIXELS, type Pixels } from "../../assets/decode.ts";
import { Fields } from "../../assets/parsed.ts";
import { Surface, type TextureMap } from "../surface.ts";
import { itemOf, type Lists, numbersOf } from "./check.ts";
import { readUri } from "./container.ts";

/** OpenGL's numbers. */
const WRAPS: Readonly<Record<number, Wrap>> = { 33071: "clamp", 33648: "mirror", 10497: "repeat" };
const REPEAT = 10497;
const NEAREST = [9728, 9984, 9986];
const WITHOUT_MIPS = [9728, 9729];
const ALPHA_MODES = { OPAQUE: "opaque", MASK: "mask", BLEND: "blend" } as const;
const MAX_MODEL_PIXELS = 4 * MAX_IMAGE_PIXELS;

function extension(owner: Fields, name: string): Fields {
  return owner.record("extensions", {}).record(name, {});
}

function samplingOf(sampler: Fields): SamplerOptions {
  const wrap = (key: string): Wrap =>
    WRAPS[sampler.number(key, REPEAT)] ?? sampler.refuse(key, "one of glTF's wrap modes");
  const filter = (key: string): "nearest" | "linear" =>
    NEAREST.includes(sampler.number(key, 0)) ? "nearest" : "linear";
  return { wrap: [wrap("wrapS"), wrap("wrapT")], filter: filter("magFilter"), minFilter: filter("minFilter") };
}

export class Materials {
  private readonly surfaces = new Map<number | undefined, Surface>();
  private readonly images = new Map<Fields, { path: string; content: Pixels | undefined }>();

  constructor(
    private readonly file: AssetFile,
    private readonly lists: Lists,
    private readonly leftOut: Set<string>,
  ) {}

  /** Without an index, glTF's default material. */
  surface(index: number | undefined): Surface {
    return this.surfaces.getOrInsertComputed(index, () =>
      this.read(this.lists.materials[index ?? -1] ?? new Fields({}, "")),
    );
  }

  /** Decodes those that the surfaces so far use. */
  async loadImages(buffers: readonly Uint8Array[]): Promise<void> {
    let pixels = 0;
    for (const [image, holder] of this.images) {
      const view = image.has("uri") ? undefined : itemOf(image, "bufferView", this.lists.bufferViews);
      const start = view?.number("byteOffset") ?? 0;
      const bytes = view
        ? itemOf(view, "buffer", buffers).subarray(start, start + view.number("byteLength"))
        : await readUri(this.file, image);
      holder.content = await decodeImage(bytes).catch((cause: Error) => {
        const uri = image.text("uri", "data:");
        throw new Error(`${image.what}${/^data:/i.test(uri) ? "" : ` (${uri})`}: ${cause.message}`, { cause });
      });
      pixels += holder.content.width * holder.content.height;
      if (pixels > MAX_MODEL_PIXELS)
        throw new Error(`its images have over ${MAX_MODEL_PIXELS} pixels in all. Scale them down.`);
    }
  }

  private read(material: Fields): Surface {
    const pbr = material.record("pbrMetallicRoughness", {});
    const strength = extension(material, "KHR_materials_emissive_strength").number("emissiveStrength", 1);
    return new Surface({
      color: numbersOf(pbr, "baseColorFactor", [1, 1, 1, 1]),
      emissive: numbersOf(material, "emissiveFactor", [0, 0, 0]).map((channel) => channel * strength),
      metallic: pbr.number("metallicFactor", 1),
      roughness: pbr.number("roughnessFactor", 1),
      normalScale: material.record("normalTexture", {}).number("scale", 1),
      occlusionStrength: material.record("occlusionTexture", {}).number("strength", 1),
      alphaMode: ALPHA_MODES[material.choice("alphaMode", ["OPAQUE", "MASK", "BLEND"])],
      alphaCutoff: material.number("alphaCutoff", 0.5),
      unlit: material.record("extensions", {}).has("KHR_materials_unlit"),
      doubleSided: material.flag("doubleSided", false),
      maps: [
        this.map(pbr, "baseColorTexture"),
        this.map(pbr, "metallicRoughnessTexture"),
        this.map(material, "normalTexture"),
        this.map(material, "occlusionTexture"),
        this.map(material, "emissiveTexture"),
      ],
    });
  }

  private map(owner: Fields, key: string): TextureMap | undefined {
    if (!owner.has(key)) return undefined;
    const { textures, images, samplers } = this.lists;
    const info = owner.record(key);
    const texture = itemOf(info, "index", textures);
    const source = [extension(texture, "EXT_texture_webp"), texture].find((it) => it.has("source"));
    const transform = extension(info, "KHR_texture_transform");
    const set = transform.integer("texCoord", 0, 255, info.integer("texCoord", 0, 255, 0));
    if (!source || set > 1) {
      this.leftOut.add(source ? "maps on a third set of uvs" : "textures without an image");
      return undefined;
    }
    const image = itemOf(source, "source", images);
    const sampler = texture.has("sampler") ? itemOf(texture, "sampler", samplers) : new Fields({}, "");
    return {
      image: this.images.getOrInsert(image, { path: `${image.what} of ${this.file.path}`, content: undefined }),
      sampling: samplingOf(sampler),
      mips: !WITHOUT_MIPS.includes(sampler.number("minFilter", 0)),
      set,
      offset: numbersOf(transform, "offset", [0, 0]),
      rotation: transform.number("rotation", 0),
      scale: numbersOf(transform, "scale", [1, 1]),
    };
  }
}
