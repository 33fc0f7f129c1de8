/** Plays the platformer as a person would: by looking, and pressing keys. */
import { query, Transform } from "framewheel";
import type { TestGame } from "framewheel/testing";
import { Foe } from "../../games/platformer/foes.ts";
import { heroes } from "../../games/platformer/hero.ts";
import { Raft } from "../../games/platformer/things.ts";

const TILE = 16;
const foes = query(Transform).with(Foe);
const rafts = query(Transform, Raft);

export class Player {
  constructor(private readonly game: TestGame) {}

  /** Throws once the fox is gone, so that a run that goes wrong stops there. */
  get fox() {
    const [at, body] = this.game.world.single(heroes);
    return { column: at.x / TILE, row: at.y / TILE, grounded: body.grounded, speed: body.velocityX };
  }

  wait(done: () => boolean) {
    return this.game.until(done, { draw: false, limit: 900 });
  }

  step(frames = 1) {
    return this.game.step(frames, { draw: false });
  }

  /** Runs right, and keeps running. */
  async runTo(column: number) {
    this.game.hold("ArrowRight");
    await this.wait(() => this.fox.column >= column);
  }

  /** Steers towards a column until `done`. */
  async steer(column: () => number, done: () => boolean) {
    await this.wait(() => {
      const ahead = column() - this.fox.column - this.fox.speed / 250;
      this.game[ahead > 0.1 ? "hold" : "release"]("ArrowRight");
      this.game[ahead < -0.1 ? "hold" : "release"]("ArrowLeft");
      return done();
    });
    this.game.release("ArrowRight");
    this.game.release("ArrowLeft");
  }

  standAt(column: number) {
    return this.steer(
      () => column,
      () => Math.abs(this.fox.column - column) < 0.2 && this.fox.grounded && Math.abs(this.fox.speed) < 30,
    );
  }

  /** Makes a full jump, and tries to land on a column. */
  async jumpTo(column: number | (() => number)) {
    this.game.hold("Space");
    await this.step(2);
    await this.steer(typeof column === "number" ? () => column : column, () => this.fox.grounded);
    this.game.release("Space");
    await this.step();
  }

  /** A function that tells where the nearest of some things is, or was when it went. */
  private nearest(things) {
    const { world } = this.game;
    const distance = (entity) => Math.abs(world.get(entity, Transform)!.x / TILE - this.fox.column);
    const [entity] = world.entities(things).sort((a, b) => distance(a) - distance(b));
    let place = { column: 0, row: 0 };
    return () => {
      const at = world.get(entity, Transform);
      if (at) place = { column: at.x / TILE, row: at.y / TILE };
      return place;
    };
  }

  foe() {
    return this.nearest(foes);
  }

  raft() {
    return this.nearest(rafts);
  }

  /** If a beetle is this side of a column, waits for it to come within reach, and lands on it. */
  async stomp(before: number) {
    const beetle = this.foe();
    if (beetle().column > before || beetle().column < this.fox.column) return;
    this.game.release("ArrowRight");
    await this.wait(() => Math.abs(beetle().column - this.fox.column) < 3.5);
    await this.jumpTo(() => beetle().column);
  }
}
