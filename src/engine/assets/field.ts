import { customField, type Field, resource, u32, type World } from "../ecs/index.ts";
import type { Asset, AssetType } from "./asset.ts";
import type { Assets } from "./assets.ts";
import type { AssetStore } from "./store.ts";

export const WorldAssets = resource<Assets>("framewheel.Assets", undefined, { transient: true });

/** A component field that holds a handle. Saves store its path, and loading them loads the asset. */
export function assetField<T>(type: AssetType<T, never>): Field<Asset<T> | undefined, Uint32Array> {
  const storeOf = (world: World): AssetStore => world.resource(WorldAssets).store;
  return customField<Asset<T> | undefined, Uint32Array>({
    column: u32,
    encode(asset, world) {
      if (asset === undefined) return 0;
      if (storeOf(world).byId[asset.id] === asset && asset.kind === type.name) return asset.id;
      const given = typeof asset === "string" ? `the string "${asset}"` : "something else";
      throw new TypeError(`This field takes a handle to ${type.name} from this game's assets, and was given ${given}.`);
    },
    decode: (id, world) => storeOf(world).byId[id] as Asset<T> | undefined,
    save: (id, world) => world.resource(WorldAssets).savedName(id),
    load: (key, world) => (key === "" ? 0 : world.resource(WorldAssets).restore(type, key).id),
  });
}
