/** A rectangle of some space, seen through a camera: the maps into and out of it, and its bounds for culling. */
export class View {
  /** To the target's logical pixels, and back, in gl-matrix's `mat2d` order. */
  readonly toScreen = new Float64Array(6);
  readonly fromScreen = new Float64Array(6);
  /** The size of the target, in its logical pixels. */
  width = 1;
  height = 1;
  centerX = 0;
  centerY = 0;
  zoom = 1;
  left = 0;
  top = 0;
  right = 0;
  bottom = 0;

  aim(width: number, height: number, x: number, y: number, zoom: number, rotation: number): void {
    const cos = Math.cos(rotation);
    const sin = Math.sin(rotation);
    setMap(this.toScreen, cos * zoom, -sin * zoom, x, y, width / 2, height / 2);
    setMap(this.fromScreen, cos / zoom, sin / zoom, width / 2, height / 2, x, y);
    const reachX = (Math.abs(cos) * width + Math.abs(sin) * height) / (2 * zoom);
    const reachY = (Math.abs(sin) * width + Math.abs(cos) * height) / (2 * zoom);
    this.width = width;
    this.height = height;
    this.centerX = x;
    this.centerY = y;
    this.zoom = zoom;
    this.left = x - reachX;
    this.right = x + reachX;
    this.top = y - reachY;
    this.bottom = y + reachY;
  }

  /** Whether a circle may be seen. */
  sees(x: number, y: number, radius: number): boolean {
    return x + radius >= this.left && x - radius <= this.right && y + radius >= this.top && y - radius <= this.bottom;
  }
}

/** A turn and scale, by `a` and `b` as a complex number, that takes one point to another. */
function setMap(map: Float64Array, a: number, b: number, fromX: number, fromY: number, toX: number, toY: number): void {
  map[0] = a;
  map[1] = b;
  map[2] = -b;
  map[3] = a;
  map[4] = toX - (a * fromX - b * fromY);
  map[5] = toY - (b * fromX + a * fromY);
}
