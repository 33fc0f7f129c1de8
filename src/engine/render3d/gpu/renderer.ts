/** Keeps the 3D passes in the scheduler, made for the present size, quality and scene. */
import { backbuffer, transientImage } from "../../../scheduler/passes/managed.ts";
import type { Pass } from "../../../scheduler/passes/pass.ts";
import { colorAttachment, depthAttachment, sampled } from "../../../scheduler/passes/uses.ts";
import { type Context, pass, type RenderContext } from "../../app/context.ts";
import { PASS_NAMES } from "../../render2d/pass-names.ts";
import type { DrawnMatrices } from "../drawn-matrices.ts";
import { FrameView } from "../frame-view.ts";
import { Geometries, Materials } from "../mesh.ts";
import { type Quality, Quality3d, type QualitySettings, resolveQuality } from "../quality.ts";
import { StillScene } from "../still-scene.ts";
import { Feature } from "../surface.ts";
import { HDR, Post, type Size, type Step } from "./post.ts";
import { ScenePainter } from "./scene-painter.ts";

const NAMES_2D: readonly string[] = Object.values(PASS_NAMES);
const TRANSPARENT = [0, 0, 0, 0];

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export class Renderer3d implements Disposable {
  private readonly scene: StillScene;
  private readonly quality = {} as QualitySettings;
  private readonly view: FrameView;
  private readonly painter: ScenePainter;
  private readonly post: Post;
  private hasCamera = false;
  private revision = -1;
  private passes: Pass<RenderContext>[] = [];
  /** What `passes` were made for. */
  private readonly made = { width: 0, height: 0, shadows: false, bloom: false };
  private knownPasses: readonly Pass<RenderContext>[] = [];
  /** The game's passes that draw over the 3D picture. */
  private overlays: string[] = [];

  constructor(
    private readonly context: Context,
    private readonly matrices: DrawnMatrices,
  ) {
    this.view = new FrameView(context, matrices);
    this.scene = new StillScene(context, matrices, this.view.culling);
    this.painter = new ScenePainter(context.gpu.device, this.view, this.scene, this.quality);
    this.post = new Post(this.view, this.quality);
  }

  prepare(given: Quality): void {
    const { context, view, quality, made } = this;
    const { world, gpu, time, screen } = context;
    const changed = resolveQuality(quality, given, world.resource(Quality3d), gpu.device.gpu.kind);
    this.freeUnused();
    this.matrices.beginFrame(time.alpha);
    this.hasCamera = view.update(quality);
    if (this.hasCamera) {
      this.scene.gather();
      this.painter.prepare();
    }
    const { width, height } = screen.viewport;
    const shadows = (view.features & Feature.shadows) !== 0;
    const bloom = this.hasCamera && quality.bloom && view.camera.columns.bloom[view.camera.row]! > 0;
    const fits = width === made.width && height === made.height && shadows === made.shadows && bloom === made.bloom;
    if (this.findOverlays() || changed || !fits) {
      Object.assign(made, { width, height, shadows, bloom });
      this.addPasses();
    }
  }

  [Symbol.dispose](): void {
    this.context.gpu.remove(...this.passes);
    this.painter.dispose();
    this.post.dispose();
  }

  private freeUnused(): void {
    const { world, assets } = this.context;
    const revision = assets.store.revision + world.resource(Geometries).revision + world.resource(Materials).revision;
    if (revision === this.revision) return;
    this.revision = revision;
    this.painter.residents.keepOnly(this.scene.prune());
  }

  /** True if they have changed, as they can in a live reload. */
  private findOverlays(): boolean {
    return !sameItems(this.context.gpu.passes, this.knownPasses) && this.listOverlays();
  }

  private listOverlays(): boolean {
    const last = this.overlays;
    this.knownPasses = [...this.context.gpu.passes];
    this.overlays = this.knownPasses
      .filter((other) => !this.passes.includes(other) && !NAMES_2D.includes(other.name))
      .filter(({ accesses }) => accesses.some(({ root }) => root === backbuffer))
      .filter(
        ({ options }) =>
          ![options.before].flat().some((ref) => typeof ref === "string" && /^(shadow|scene|tonemap)3d$/.test(ref)),
      )
      .map(({ name }) => name);
    return !sameItems(last, this.overlays);
  }

  private addPasses(): void {
    const { gpu } = this.context;
    const { renderScale } = this.quality;
    const most = gpu.device.limits.maxImageDimension2D;
    const scaled = (length: number): number => Math.min(most, Math.max(1, Math.round(length * renderScale)));
    const steps = this.steps([scaled(this.made.width), scaled(this.made.height)]);
    const when = (): boolean => this.hasCamera;
    gpu.remove(...this.passes);
    this.passes = steps.map((step, i) =>
      pass({
        ...step,
        when,
        after: steps[i - 1]?.name,
        before: i === steps.length - 1 ? [...this.overlays, PASS_NAMES.world] : [],
      }),
    );
    gpu.add(...this.passes);
  }

  private steps(size: Size): Step[] {
    const { painter, made } = this;
    const { samples, shadowSize, shadowCascades } = this.quality;
    // Every material's shader declares the map, so without shadows there is one of a single texel.
    const shadowMap = transientImage({
      name: "shadow map",
      format: "depth32float",
      size: made.shadows ? [shadowSize * shadowCascades, shadowSize] : [1, 1],
    });
    const scene = transientImage({ name: "scene light", format: HDR, size });
    const depth = transientImage({ name: "scene depth", format: "depth32float", size, samples });
    const target =
      samples === 1
        ? colorAttachment(scene, { clear: TRANSPARENT })
        : colorAttachment(transientImage({ name: "scene samples", format: HDR, size, samples }), {
            clear: TRANSPARENT,
            resolve: scene,
          });
    return [
      {
        name: "shadow3d",
        uses: [depthAttachment(shadowMap, { clear: 1 })],
        record: (context) => painter.paintShadows(context),
      },
      {
        name: "scene3d",
        uses: [sampled(shadowMap), target, depthAttachment(depth, { clear: 0 })],
        record: (context) => painter.paintScene(context, shadowMap),
      },
      ...this.post.steps(scene, size, made.bloom),
    ];
  }
}
