/** What each camera shows in this frame. It needs no GPU, since the pointer's world position depends on it. */
import type { Context } from "../app/context.ts";
import type { ImageAsset } from "../assets/picture.ts";
import { type Chunk, type Columns, query, resource } from "../ecs/index.ts";
import { Transform } from "../transform/index.ts";
import { identityPose } from "../transform/transform.ts";
import { WorldPoses } from "../transform/world-poses.ts";
import { aimCamera, Camera } from "./camera.ts";
import { View } from "./view.ts";

/** A camera that draws into an image. */
export class TargetView extends View {
  assetId = 0;
  background = 0;
}

const cameraChunks = query(Camera).with(Transform);

export class Views {
  readonly world = new View();
  readonly screen = new View();
  readonly targets: TargetView[] = [];
  targetCount = 0;
  private readonly pixelsToScreen = new Float64Array(6);
  private readonly pose = identityPose();
  private context!: Context;
  private newest = -1;

  update(context: Context): void {
    const { world, screen, input } = context;
    const { width, height, viewport } = screen;
    this.context = context;
    this.newest = -1;
    this.targetCount = 0;
    this.screen.aim(width, height, width / 2, height / 2, 1, 0);
    if (world.count(cameraChunks) > 0) world.eachChunk(cameraChunks, this.visit);
    if (this.newest < 0) this.world.aim(width, height, screen.designWidth / 2, screen.designHeight / 2, 1, 0);

    const map = this.pixelsToScreen;
    map[0] = width / viewport.width;
    map[3] = height / viewport.height;
    map[4] = -viewport.x * map[0];
    map[5] = -viewport.y * map[3];
    input.setView(map, this.world.fromScreen);
  }

  private readonly visit = (camera: Columns<typeof Camera>, chunk: Chunk): void => {
    const { world, screen, assets, time } = this.context;
    for (let row = 0; row < chunk.count; row++) {
      const pose = world.resource(WorldPoses).ofEntity(chunk.entities[row]!, this.pose);
      const assetId = camera.renderTarget[row]!;
      if (assetId === 0) {
        if (chunk.spawnOrder[row]! < this.newest) continue;
        this.newest = chunk.spawnOrder[row]!;
        aimCamera(this.world, camera, row, pose, screen.width, screen.height, time.elapsed);
        continue;
      }
      const { content, path } = assets.store.byId[assetId] as ImageAsset;
      if (!content) continue;
      if (content.pixels)
        throw new TypeError(`A Camera cannot draw into "${path}". Make its target with assets.renderTarget.`);
      this.targets[this.targetCount] ??= new TargetView();
      const view = this.targets[this.targetCount++]!;
      view.assetId = assetId;
      view.background = camera.background[row]!;
      aimCamera(view, camera, row, pose, content.width, content.height, time.elapsed);
    }
  };
}

export const WorldViews = resource("framewheel.Views", () => new Views(), { transient: true });
