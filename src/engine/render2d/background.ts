/** Clears the backbuffer to the screen's colour, with black bars where the screen does not fill the window. */
import { backbuffer } from "../../scheduler/passes/managed.ts";
import type { Pass } from "../../scheduler/passes/pass.ts";
import { colorAttachment } from "../../scheduler/passes/uses.ts";
import { VK } from "../../vk/generated/constants.ts";
import { NativeArena, offsetOf } from "../../vk/native.ts";
import { type Context, pass, type RenderContext } from "../app/context.ts";
import { packColor } from "./color.ts";
import { PASS_NAMES } from "./pass-names.ts";

const BLACK = 0xff000000;

export function setClearColor(rgba: Float32Array, packed: number): void {
  const alpha = (packed >>> 24) / 255;
  for (let channel = 0; channel < 3; channel++) rgba[channel] = (((packed >>> (channel * 8)) & 255) / 255) * alpha;
  rgba[3] = alpha;
}

export class Background {
  private readonly clear = new Float32Array(4);
  private readonly arena = new NativeArena();
  private readonly black = this.arena.struct("VkClearAttachment", {
    aspectMask: VK.IMAGE_ASPECT_COLOR_BIT,
    clearValue: { color: { float32: [0, 0, 0, 1] } },
  });
  private readonly bar = this.arena.block(this.arena.struct("VkClearRect", { layerCount: 1 }));
  private readonly barSize = offsetOf("VkRect2D", "extent");
  private packed = 0;

  update({ screen }: Context): void {
    const packed = packColor(screen.background);
    if (packed !== this.packed) setClearColor(this.clear, packed);
    this.packed = packed;
  }

  /** It is dropped by itself where a later pass clears or overwrites the backbuffer. */
  pass(before: readonly Pass<RenderContext>[], after: readonly Pass<RenderContext>[]): Pass<RenderContext> {
    const uses = [colorAttachment(backbuffer, { clear: this.clear })];
    return pass({ name: PASS_NAMES.background, before, after, uses, record: (context) => this.drawBars(context) });
  }

  private drawBars(context: RenderContext): void {
    if (this.packed === BLACK) return;
    const { frame, screen } = context;
    screen.fit(frame.width, frame.height);
    const { x, y, width, height } = screen.viewport;
    this.drawBar(context, 0, 0, frame.width, y);
    this.drawBar(context, 0, y + height, frame.width, frame.height - y - height);
    this.drawBar(context, 0, y, x, height);
    this.drawBar(context, x + width, y, frame.width - x - width, height);
  }

  private drawBar({ cmd }: RenderContext, x: number, y: number, width: number, height: number): void {
    if (width <= 0 || height <= 0) return;
    this.bar.setU32(0, x);
    this.bar.setU32(4, y);
    this.bar.setU32(this.barSize, width);
    this.bar.setU32(this.barSize + 4, height);
    cmd.device.vk.vkCmdClearAttachments(cmd.handle, 1, this.black, 1, this.bar.address);
  }
}
