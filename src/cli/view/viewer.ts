/** What the 2D viewers share: the window, and a camera to pan and zoom. */
import { App } from "../../engine/app/app.ts";
import type { Context } from "../../engine/app/context.ts";
import type { Asset, AssetType } from "../../engine/assets/asset.ts";
import { AssetError } from "../../engine/assets/error.ts";
import { MAX_IMAGE_PIXELS, MAX_IMAGE_SIDE } from "../../engine/assets/picture.ts";
import { AssetStore } from "../../engine/assets/store.ts";
import { query, resource } from "../../engine/ecs/index.ts";
import { Camera } from "../../engine/render2d/camera.ts";
import { Transform } from "../../engine/transform/index.ts";

export interface Viewing {
  /** Absolute. */
  readonly path: string;
  readonly title: string;
  readonly headless: boolean;
  /** From `--size`. */
  readonly size: readonly [number, number] | undefined;
}

export interface Subject {
  /** What there is to see, in the world. */
  readonly bounds: readonly [left: number, top: number, right: number, bottom: number];
  /** For the bottom of a window. */
  readonly caption: string;
  /** Whether it is made of pixels, which are enlarged by whole multiples and with hard edges. */
  readonly pixels?: boolean;
}

const WINDOW_SIZE = [960, 640] as const;
const CAPTION_HEIGHT = 28;
const MARGIN = 16;
const ZOOM_STEP = 1.25;
const ZOOM_RANGE = [1 / 512, 256] as const;
/** Screen pixels a second. */
const PAN_SPEED = 600;

const cameras = query(Transform, Camera);
const LastPointer = resource("viewer.LastPointer", () => ({ x: 0, y: 0 }));

/** Reads a file before there is an app, whose size depends on it. */
export function preview<T>(type: AssetType<T, never>, { path }: Viewing): Promise<T> {
  const asset: Asset<T> = new AssetStore(() => process.cwd()).request(type, path, undefined);
  return asset.ready;
}

function ownSize({ title }: Viewing, width: number, height: number): [number, number] {
  if (Math.max(width, height) <= MAX_IMAGE_SIDE && width * height <= MAX_IMAGE_PIXELS) return [width, height];
  throw new AssetError(
    `${title} is ${width}x${height} pixels, too large for one picture. Give a --size to fit it into.`,
  );
}

function panAndZoom({ world, input, screen, time }: Context): void {
  const [at, camera] = world.single(cameras);
  const { mouse } = input;
  const last = world.resource(LastPointer);
  const dragged = (["MouseLeft", "MouseMiddle"] as const).some((it) => input.down(it) && !input.pressed(it));
  const stride = PAN_SPEED * time.realDelta;
  const right = (+input.down("ArrowRight") - +input.down("ArrowLeft")) * stride + (dragged ? last.x - mouse.x : 0);
  const down = (+input.down("ArrowDown") - +input.down("ArrowUp")) * stride + (dragged ? last.y - mouse.y : 0);
  Object.assign(last, { x: mouse.x, y: mouse.y });

  const notches = mouse.wheelY + +input.repeated("Equal") - +input.repeated("Minus");
  const wanted = input.pressed("Digit1") ? 1 / screen.scale : camera.zoom * ZOOM_STEP ** notches;
  const zoom = Math.min(Math.max(wanted, ZOOM_RANGE[0]), ZOOM_RANGE[1]);
  // The point under the pointer stays where it is.
  const shift = mouse.wheelY === 0 ? 0 : 1 / camera.zoom - 1 / zoom;
  at.x += right / zoom + (mouse.x - screen.width / 2) * shift;
  at.y += down / zoom + (mouse.y - screen.height / 2) * shift;
  camera.zoom = zoom;
}

/** An app that looks at the subject. Headless and with no size given, one world pixel is one of the picture. */
export function viewer(viewing: Viewing, { bounds, caption, pixels = false }: Subject): App {
  const { title, headless } = viewing;
  const [left, top] = [Math.floor(bounds[0]), Math.floor(bounds[1])];
  const [width, height] = [Math.max(1, Math.ceil(bounds[2]) - left), Math.max(1, Math.ceil(bounds[3]) - top)];
  const size = viewing.size ?? (headless ? ownSize(viewing, width, height) : WINDOW_SIZE);
  const border = headless ? 0 : 2 * MARGIN + CAPTION_HEIGHT;
  const fitting = Math.min(Math.max(1, size[0] - border) / width, Math.max(1, size[1] - border) / height);
  const zoom = pixels && !headless && fitting > 1 ? Math.floor(fitting) : fitting;

  function frameSubject({ world }: Context): void {
    world.despawnAll(cameras);
    const y = top + height / 2 + (headless ? 0 : CAPTION_HEIGHT / 2 / zoom);
    world.spawn(Transform({ x: left + width / 2, y }), Camera({ zoom }));
  }

  function showCaption({ world, draw, screen, input, game }: Context): void {
    if (input.pressed("Escape")) game.quit();
    const percent = Math.round(world.single(cameras)[1].zoom * screen.scale * 100);
    const y = screen.height - CAPTION_HEIGHT;
    draw.screen.rect(0, y, screen.width, CAPTION_HEIGHT, "#16181e");
    draw.screen.text(`${caption}  ·  ${percent}%`, 10, y + 6, { size: 13, color: "#c8ccd8" });
  }

  const background = headless ? "black" : "#2a2d36";
  const app = new App({ title, size, background, scaling: "fill", pixelArt: pixels }).add("startup", frameSubject);
  if (headless) return app;
  return app
    .add("update", frameSubject, { when: ({ input }) => input.pressed("Digit0") })
    .add("update", [panAndZoom, showCaption]);
}
