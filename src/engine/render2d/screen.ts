/** The scale from logical to real pixels, given the largest that would fit. */
export const SCALINGS = {
  letterbox: (fitting: number): number => fitting,
  integer: (fitting: number): number => (fitting >= 1 ? Math.floor(fitting) : fitting),
  fill: (fitting: number): number => fitting,
};

/**
 * `letterbox` scales as far as fits and adds black bars. `integer` does so by whole multiples, for pixel art.
 * `fill` scales like `letterbox`, and shows more of the world in place of the bars.
 */
export type Scaling = keyof typeof SCALINGS;

/** In real pixels, from the top left. */
export type Viewport = Readonly<{ x: number; y: number; width: number; height: number }>;

interface ScreenOptions {
  readonly size?: readonly [number, number] | undefined;
  readonly scaling?: Scaling | undefined;
  readonly background?: string | undefined;
  readonly pixelArt?: boolean | undefined;
}

/** The logical screen, and where it lies in the window. */
export class Screen {
  /** A CSS colour, behind everything. */
  background: string;
  /** @internal The app's `size`. */
  readonly designWidth: number;
  /** @internal */
  readonly designHeight: number;
  /** @internal */
  readonly pixelArt: boolean;
  private readonly place = { x: 0, y: 0, width: 1, height: 1 };
  /** Its place in the backbuffer, in real pixels, for passes that must keep out of the bars. */
  readonly viewport: Viewport = this.place;
  private readonly scaling: Scaling;
  private pixelsPerUnit = 1;

  /** @internal */
  constructor({ size = [1280, 720], scaling = "letterbox", background = "black", pixelArt = false }: ScreenOptions) {
    [this.designWidth, this.designHeight] = size;
    this.scaling = scaling;
    this.background = background;
    this.pixelArt = pixelArt;
  }

  /** In logical pixels: the app's `size`, or under `fill` as much as the window shows. */
  get width(): number {
    return this.scaling === "fill" ? this.viewport.width / this.pixelsPerUnit : this.designWidth;
  }

  get height(): number {
    return this.scaling === "fill" ? this.viewport.height / this.pixelsPerUnit : this.designHeight;
  }

  /** Real pixels to one logical pixel. */
  get scale(): number {
    return this.pixelsPerUnit;
  }

  /** @internal */
  fit(pixelWidth: number, pixelHeight: number): void {
    if (pixelWidth <= 0 || pixelHeight <= 0) return;
    const { place: viewport, designWidth, designHeight, scaling } = this;
    const scale = SCALINGS[scaling](Math.min(pixelWidth / designWidth, pixelHeight / designHeight));
    this.pixelsPerUnit = scale;
    viewport.width = scaling === "fill" ? pixelWidth : Math.max(1, Math.round(designWidth * scale));
    viewport.height = scaling === "fill" ? pixelHeight : Math.max(1, Math.round(designHeight * scale));
    viewport.x = (pixelWidth - viewport.width) >> 1;
    viewport.y = (pixelHeight - viewport.height) >> 1;
  }
}
