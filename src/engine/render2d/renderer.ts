/** Turns the world's drawn components and marks into passes. */
import { backbuffer } from "../../scheduler/passes/managed.ts";
import type { Pass } from "../../scheduler/passes/pass.ts";
import { colorAttachment, sampled, storageReadWrite, type Use, vertices } from "../../scheduler/passes/uses.ts";
import type { GpuImage } from "../../vk/image.ts";
import { type Context, pass, type RenderContext } from "../app/context.ts";
import { query, resource } from "../ecs/index.ts";
import { Transform } from "../transform/index.ts";
import { WorldPoses } from "../transform/world-poses.ts";
import { Background, setClearColor } from "./background.ts";
import { Batch } from "./batch.ts";
import { DrawOrder } from "./draw-order.ts";
import type { Marks } from "./marks.ts";
import { PAINTERS } from "./painters.ts";
import { ParticlePool } from "./particle-pool.ts";
import { PASS_NAMES } from "./pass-names.ts";
import { Textures } from "./textures.ts";
import type { View } from "./view.ts";
import { type TargetView, type Views, WorldViews } from "./views.ts";

const FRAMES_BETWEEN_CHECKS = 32;
const unplaced = PAINTERS.map(({ component }) => query(component).without(Transform));

/** World space or screen space: its entities and its marks, interleaved by layer. */
class Space {
  readonly entities: DrawOrder;

  constructor(
    readonly marks: Marks,
    screenSpace: boolean,
  ) {
    this.entities = new DrawOrder(PAINTERS, screenSpace);
  }

  get empty(): boolean {
    return this.entities.count === 0 && this.marks.count === 0;
  }

  paint(batch: Batch): void {
    const { entities, marks } = this;
    entities.rewind();
    marks.sort();
    for (let i = 0; i < marks.count; i++) {
      const mark = marks.at(i);
      entities.paintThrough(batch, mark.layer);
      mark.paint(batch, mark);
    }
    entities.paintThrough(batch, Number.POSITIVE_INFINITY);
    batch.flush();
  }
}

export class Renderer implements Disposable {
  /** Of the last frame. */
  draws = 0;
  instances = 0;
  private readonly textures: Textures;
  private readonly batch: Batch;
  private readonly background = new Background();
  private readonly views: Views;
  private readonly world: Space;
  private readonly screen: Space;
  private readonly pools: ParticlePool[] = [];
  private particlesAlive = false;
  /** The images that cameras can draw into, by asset id. */
  private targets: { assetId: number; image: GpuImage }[] = [];
  private passes: Pass<RenderContext>[] = [];
  private passCount = 0;
  private stale = true;
  private readonly warned = unplaced.map(() => false);

  constructor(private readonly context: Context) {
    const { gpu, assets, screen, draw, world } = context;
    this.textures = new Textures(gpu.device, assets.store, screen.pixelArt);
    this.batch = new Batch(this.textures);
    this.views = world.resource(WorldViews);
    this.world = new Space(draw.marks, false);
    this.screen = new Space(draw.screen.marks, true);
  }

  /** After every other system of the frame. */
  prepare(): void {
    const { context, batch } = this;
    const { world, gpu } = context;
    this.draws = batch.draws;
    this.instances = batch.instances;
    batch.draws = batch.instances = 0;
    this.background.update(context);
    const newTextures = this.textures.sync();
    if (newTextures) this.findTargets();
    batch.still.beginFrame(newTextures);
    this.announceParticles();
    if (gpu.frames % FRAMES_BETWEEN_CHECKS === 0) this.warnOfUnplaced();
    const poses = world.resource(WorldPoses);
    this.world.entities.update(world, poses);
    this.screen.entities.update(world, poses);
    // Passes that were added since belong before the 2D ones too.
    const { passes } = gpu;
    if (
      this.stale ||
      passes.length !== this.passCount ||
      passes[passes.length - 1] !== this.passes[this.passes.length - 1]
    )
      this.addPasses();
  }

  [Symbol.dispose](): void {
    this.context.gpu.remove(...this.passes);
    this.batch.still.beginFrame(true);
    this.textures.dispose();
  }

  private warnOfUnplaced(): void {
    for (let i = 0; i < unplaced.length; i++) {
      if (this.warned[i] || this.context.world.count(unplaced[i]!) === 0) continue;
      this.warned[i] = true;
      console.warn(`An entity has a ${PAINTERS[i]!.component.name} but no Transform, so it is not drawn. Give it one.`);
    }
  }

  private findTargets(): void {
    const found = this.textures.byId.flatMap((texture, assetId) =>
      texture && !texture.picture.pixels ? [{ assetId, image: texture.image }] : [],
    );
    this.stale ||=
      found.length !== this.targets.length || found.some(({ image }, i) => image !== this.targets[i]!.image);
    this.targets = found;
  }

  private announceParticles(): void {
    const { queues } = this.context.particles;
    const { engine } = this.world.marks;
    engine.count = 0;
    this.particlesAlive = false;
    for (let i = 0; i < queues.length; i++) {
      const queue = queues[i]!;
      if (this.pools[i]?.kind !== queue.kind) {
        this.pools[i] = new ParticlePool(queue.kind, queue);
        this.stale = true;
      }
      if (this.pools[i]!.announce(engine)) this.particlesAlive = true;
    }
  }

  private addPasses(): void {
    const { gpu } = this.context;
    const { world, screen, views, pools } = this;
    gpu.remove(...this.passes);
    const onBackbuffer = gpu.passes.filter((other) => other.accesses.some(({ root }) => root === backbuffer));
    const simulation = pass({
      name: "framewheel.particles",
      when: () => this.particlesAlive,
      uses: pools.map(({ buffer }) => storageReadWrite(buffer)),
      record(context) {
        for (let i = 0; i < pools.length; i++) pools[i]!.simulate(context);
      },
    });
    const offscreen = [
      simulation,
      ...this.targets.map(({ assetId, image }) => this.targetPass(assetId, image, simulation)),
    ];
    const background = this.background.pass(onBackbuffer, offscreen);
    const screenPass = (name: string, space: Space, view: View, after: Pass<RenderContext>[]): Pass<RenderContext> =>
      pass({
        name,
        after,
        when: () => !space.empty,
        uses: [colorAttachment(backbuffer), ...this.reads(space)],
        record: (context) => this.paintOnScreen(context, space, view),
      });
    const worldPass = screenPass(PASS_NAMES.world, world, views.world, [background]);
    this.passes = [
      ...offscreen,
      background,
      worldPass,
      screenPass(PASS_NAMES.screen, screen, views.screen, [worldPass]),
    ];
    gpu.add(...this.passes);
    this.passCount = gpu.passes.length;
    this.stale = false;
  }

  private reads(space: Space, except?: GpuImage): Use[] {
    const images = this.targets.filter(({ image }) => image !== except).map(({ image }) => sampled(image));
    return space === this.world ? [...images, ...this.pools.map(({ buffer }) => vertices(buffer))] : images;
  }

  private targetPass(assetId: number, image: GpuImage, after: Pass<RenderContext>): Pass<RenderContext> {
    const clear = new Float32Array(4);
    const viewport = { x: 0, y: 0, width: image.width, height: image.height };
    let view: TargetView | undefined;
    return pass({
      name: `framewheel.camera ${image.name}`,
      after,
      when: () => {
        const { targets, targetCount } = this.views;
        view = undefined;
        for (let i = 0; i < targetCount; i++) if (targets[i]!.assetId === assetId) view = targets[i];
        if (view) setClearColor(clear, view.background);
        return view !== undefined;
      },
      uses: [colorAttachment(image, { clear }), ...this.reads(this.world, image)],
      record: (context) => {
        this.batch.begin(context, view!, viewport, image);
        this.world.paint(this.batch);
      },
    });
  }

  private paintOnScreen(context: RenderContext, space: Space, view: View): void {
    const { frame, screen } = context;
    // The swapchain can lag a frame behind the window while it is being resized.
    screen.fit(frame.width, frame.height);
    this.batch.begin(context, view, screen.viewport);
    space.paint(this.batch);
  }
}

/** Made by the first frame that draws. */
export const WorldRenderer = resource<Renderer | undefined>("framewheel.Renderer", () => undefined, {
  transient: true,
});
