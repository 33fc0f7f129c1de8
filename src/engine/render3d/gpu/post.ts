/** From the scene's linear light to the backbuffer: the bloom chain and tone mapping. */
import { backbuffer, type ManagedImage, transientImage } from "../../../scheduler/passes/managed.ts";
import type { PassOptions } from "../../../scheduler/passes/pass.ts";
import { colorAttachment, sampled } from "../../../scheduler/passes/uses.ts";
import { fullscreenVertex } from "../../../scheduler/present/present-pass.ts";
import { Sampler } from "../../../vk/sampler.ts";
import type { RenderContext } from "../../app/context.ts";
import type { FrameView } from "../frame-view.ts";
import type { QualitySettings } from "../quality.ts";
import * as shaders from "../shaders/generated/index.ts";
import { Variants } from "./pipelines.ts";

export type Size = readonly [width: number, height: number];
export type Step = PassOptions<RenderContext>;

export const HDR = "rgba16float";
/** The smallest level has about this many rows, so a glow covers the same share of the picture at any size. */
const SMALLEST_ROWS = 12;
/** The `steps` of tone.frag, and whether the background shows through. */
const Tone = { bloom: 1, neutral: 2, smoothEdges: 4, blend: 8 } as const;
const Bloom = { down: 0, first: 1, up: 2 } as const;
const NEAREST = new Sampler({ filter: "nearest" });

export class Post {
  private readonly blooms = new Variants((kind) => ({
    vertex: fullscreenVertex,
    fragment: shaders.bloomFrag,
    constants: { first: kind & Bloom.first },
    blend: kind === Bloom.up ? "add" : "none",
  }));
  private readonly tones = new Variants((steps) => ({
    vertex: fullscreenVertex,
    fragment: shaders.toneFrag,
    constants: { steps },
    blend: steps & Tone.blend ? "alpha" : "none",
  }));

  constructor(
    private readonly view: FrameView,
    private readonly quality: QualitySettings,
  ) {}

  steps(scene: ManagedImage, size: Size, bloom: boolean): Step[] {
    const count = bloom ? Math.max(1, Math.floor(Math.log2(size[1] / SMALLEST_ROWS))) : 0;
    const sizeAt = (level: number): Size => [Math.max(1, size[0] >> level), Math.max(1, size[1] >> level)];
    const levels = Array.from({ length: count }, (_, i) =>
      transientImage({ name: `bloom ${i + 1}`, format: HDR, size: sizeAt(i + 1) }),
    );
    const down = levels.map((to, i) =>
      this.blur(`bloom down ${i + 1}`, i === 0 ? Bloom.first : Bloom.down, levels[i - 1] ?? scene, to, sizeAt(i)),
    );
    const up = levels
      .slice(1)
      .map((from, i) => this.blur(`bloom up ${i + 1}`, Bloom.up, from, levels[i]!, sizeAt(i + 2)));
    return [...down, ...up.reverse(), this.toneMap(scene, size, levels)];
  }

  dispose(): void {
    this.blooms.dispose();
    this.tones.dispose();
  }

  private blur(name: string, kind: number, from: ManagedImage, to: ManagedImage, [width, height]: Size): Step {
    const texels = kind === Bloom.up ? 0.6 : 1;
    const push = Float32Array.of(texels / width, texels / height, 1);
    return {
      name: `framewheel.${name}`,
      uses: [sampled(from), colorAttachment(to, { overwrite: kind !== Bloom.up })],
      record: ({ cmd }) => {
        const { columns, row } = this.view.camera;
        if (kind === Bloom.first) push[2] = columns.exposure[row]!;
        cmd.bindPipeline(this.blooms.of(kind));
        cmd.bind("source", from);
        cmd.push(push);
        cmd.draw(3);
      },
    };
  }

  private toneMap(scene: ManagedImage, size: Size, levels: readonly ManagedImage[]): Step {
    const { view, quality } = this;
    const [glow] = levels;
    const push = Float32Array.of(1 / size[0], 1 / size[1], 0, 0);
    const smooth = quality.smoothEdges && quality.samples === 1;
    const steps = (glow ? Tone.bloom : 0) | (smooth ? Tone.smoothEdges : 0);
    const sampler = quality.renderScale === 1 ? NEAREST : undefined;
    return {
      name: "tonemap3d",
      uses: [sampled(scene), ...(glow ? [sampled(glow)] : []), colorAttachment(backbuffer)],
      record: ({ cmd, frame, screen }) => {
        const { columns, row } = view.camera;
        // The swapchain can lag a frame behind the window while it is being resized.
        screen.fit(frame.width, frame.height);
        const { x, y, width, height } = screen.viewport;
        push[2] = columns.exposure[row]!;
        push[3] = glow ? columns.bloom[row]! / levels.length : 0;
        cmd.bindPipeline(
          this.tones.of(steps | (columns.toneMapping[row] ? Tone.neutral : 0) | (view.skyVisible ? 0 : Tone.blend)),
        );
        cmd.setViewport(x, y, width, height);
        cmd.setScissor(x, y, width, height);
        cmd.bind("picture", scene, sampler);
        cmd.bind("glow", glow ?? scene);
        cmd.push(push);
        cmd.draw(3);
      },
    };
  }
}
