import type { Context, System } from "../app/context.ts";
import type { World } from "../ecs/index.ts";
import { actions } from "../input/index.ts";
import { adjust, checkItems, isEnabled, type MenuItem, slideTo } from "./menu-items.ts";
import { MenuView } from "./menu-view.ts";
import type { Label } from "./pen.ts";
import { Look, type Theme } from "./theme.ts";

/** What works every menu. Rebind them with `input.bindings`, as any other actions. */
export const menuControls = actions({
  menuUp: ["ArrowUp", "KeyW", "GamepadDpadUp", "GamepadLeftStickUp"],
  menuDown: ["ArrowDown", "KeyS", "GamepadDpadDown", "GamepadLeftStickDown"],
  menuLeft: ["ArrowLeft", "KeyA", "GamepadDpadLeft", "GamepadLeftStickLeft"],
  menuRight: ["ArrowRight", "KeyD", "GamepadDpadRight", "GamepadLeftStickRight"],
  menuConfirm: ["Enter", "NumpadEnter", "Space", "GamepadSouth", "GamepadStart"],
  menuBack: ["Escape", "GamepadEast"],
});

/** Options of `menu`. */
export interface MenuOptions {
  title?: Label | undefined;
  /** A smaller text under the title, such as the score. */
  subtitle?: Label | undefined;
  items: readonly MenuItem[];
  /** Called on Escape, or the gamepad's east button. */
  back?: ((context: Context) => void) | undefined;
  /** Called after each thing that the player does, to play a sound. */
  feedback?: ((context: Context, what: "move" | "change" | "confirm" | "back") => void) | undefined;
  /** Its middle, on the screen. Default: the screen's. */
  x?: number | undefined;
  y?: number | undefined;
  theme?: Theme | undefined;
}

const DIRECTIONS = [menuControls.menuUp, menuControls.menuDown, menuControls.menuLeft, menuControls.menuRight];
const [UP, DOWN, LEFT, RIGHT] = [0, 1, 2, 3];
const NONE = -1;
/** In seconds. The menu counts them itself, since gamepads do not repeat and keyboards differ. */
const FIRST_REPEAT = 0.4;
const NEXT_REPEAT = 0.1;
/** How far left of its track, as a share of it, a slider can still be grabbed. */
const GRAB_MARGIN = 0.1;

/** One menu in one world. None of this is the simulation's, so it is in no save or hash. */
class OpenMenu {
  private readonly view: MenuView;
  private focus = 0;
  private lastFrame = Number.NEGATIVE_INFINITY;
  private heldDirection = NONE;
  private untilRepeat = 0;
  /** The row that the mouse button went down on. */
  private grabbed = NONE;
  private dragging = false;
  private mouseX = 0;
  private mouseY = 0;

  constructor(
    private readonly options: MenuOptions,
    look: Look,
  ) {
    this.view = new MenuView(options, look);
  }

  run(context: Context): void {
    const { frame } = context.time;
    const { mouse } = context.input;
    if (!this.view.arrange(context)) return;
    const opening = frame > this.lastFrame + 1;
    this.lastFrame = frame;
    if (opening) {
      this.focus = 0;
      this.heldDirection = this.grabbed = NONE;
    }
    if (this.focus === NONE || !isEnabled(this.options.items[this.focus]!, context)) this.moveFocus(context, 1);
    // The press that opens a menu must not also work it. Nothing can have opened it in the first frame.
    if (!opening || frame === 0) {
      this.followMouse(context);
      this.followControls(context);
    }
    this.mouseX = mouse.x;
    this.mouseY = mouse.y;
    this.view.draw(context, this.focus, this.grabbed !== NONE && this.grabbed === this.focus);
  }

  private moveFocus(context: Context, direction: number): void {
    const { items } = this.options;
    let row = this.focus;
    this.focus = NONE;
    for (let tried = 0; tried < items.length && this.focus === NONE; tried++) {
      row = (row + direction + items.length) % items.length;
      if (isEnabled(items[row]!, context)) this.focus = row;
    }
  }

  private followMouse(context: Context): void {
    const { input } = context;
    const { x, y } = input.mouse;
    const { items, feedback } = this.options;
    let row = this.view.rowAt(x, y);
    if (row !== NONE && !isEnabled(items[row]!, context)) row = NONE;
    const pressed = input.pressed("MouseLeft");
    // A pointer that lies still over a row leaves the focus to the keys.
    const pointing = pressed || (this.grabbed === NONE && (x !== this.mouseX || y !== this.mouseY));
    if (pointing && row !== NONE && row !== this.focus) {
      this.focus = row;
      feedback?.(context, "move");
    }
    if (pressed) this.grabbed = row;
    if (this.grabbed === NONE) return;
    const item = items[this.grabbed]!;
    const along = this.view.along(item, x);
    if (pressed) this.dragging = item.slider !== undefined && along > -GRAB_MARGIN;
    if (this.dragging && slideTo(item, context, along)) feedback?.(context, "change");
    if (!input.released("MouseLeft")) return;
    if (row === this.grabbed) this.use(context, item, along > -GRAB_MARGIN && along < 0.3 ? -1 : 1);
    this.grabbed = NONE;
  }

  private followControls(context: Context): void {
    const { input } = context;
    const { items, back, feedback } = this.options;
    const confirmed = input.pressed(menuControls.menuConfirm);
    let direction = this.direction(context);
    // In a slow frame, a player who confirms "Play" and at once steers must not land on "Quit".
    if (
      confirmed &&
      direction !== NONE &&
      input.pressOrder(DIRECTIONS[direction]!) > input.pressOrder(menuControls.menuConfirm)
    )
      direction = NONE;
    const before = this.focus;
    if (direction === UP || direction === DOWN) this.moveFocus(context, direction === UP ? -1 : 1);
    if (this.focus !== before) feedback?.(context, "move");
    const item = this.focus === NONE ? undefined : items[this.focus];
    // Holding a direction runs a slider along, but would make a switch flicker.
    const sideways =
      (direction === LEFT || direction === RIGHT) && (item?.slider || input.pressed(DIRECTIONS[direction]!));
    if (item && sideways && adjust(item, context, direction === LEFT ? -1 : 1)) feedback?.(context, "change");
    if (item && confirmed) this.use(context, item, 1);
    else if (back && input.pressed(menuControls.menuBack)) {
      back(context);
      feedback?.(context, "back");
    }
  }

  /** The direction that was just pressed, or that is held and due to repeat. */
  private direction({ input, time }: Context): number {
    for (let direction = 0; direction < DIRECTIONS.length; direction++) {
      if (!input.pressed(DIRECTIONS[direction]!)) continue;
      this.heldDirection = direction;
      this.untilRepeat = FIRST_REPEAT;
      return direction;
    }
    if (this.heldDirection !== NONE && !input.down(DIRECTIONS[this.heldDirection]!)) this.heldDirection = NONE;
    this.untilRepeat -= time.realDelta;
    if (this.untilRepeat > 0) return NONE;
    this.untilRepeat = NEXT_REPEAT;
    return this.heldDirection;
  }

  private use(context: Context, item: MenuItem, direction: number): void {
    if (item.slider) return;
    if (item.action) item.action(context);
    else adjust(item, context, direction);
    this.options.feedback?.(context, item.action ? "confirm" : "change");
  }
}

/**
 * Makes a system that shows a menu and works it by mouse, keys and gamepad. Add it to the `update` stage: the menu is
 * open in the frames in which it runs.
 */
export function menu(options: MenuOptions): System {
  checkItems(options?.items);
  const look = new Look(options.theme);
  const open = new WeakMap<World, OpenMenu>();
  const create = (): OpenMenu => new OpenMenu(options, look);
  const system = (context: Context): void => open.getOrInsertComputed(context.world, create).run(context);
  const name = typeof options.title === "string" ? `menu ${options.title}` : "menu";
  return Object.defineProperty(system, "name", { value: name });
}
