/** Never run: types.test.ts compiles it. Each `@ts-expect-error` fails the test if its line is accepted. */
import {
  bool,
  ChildOf,
  component,
  customField,
  type Entity,
  entityRef,
  event,
  f32,
  float3,
  object,
  query,
  resource,
  state,
  u32,
  type World,
} from "../../../../src/engine/ecs/index.ts";
import { Schedule } from "../../../../src/engine/ecs/schedule.ts";
import { Transform } from "../../../../src/engine/transform/index.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): { is<B>(...proof: Same<A, B> extends true ? [] : [never]): void };
declare const world: World;
declare const entity: Entity;
declare class Image {
  path: string;
}

const colour = customField({ column: u32, encode: (css: string) => css.length, decode: (stored) => `${stored}` });
const image = customField({ column: u32, encode: (_: Image | undefined) => 0, decode: () => undefined });
const Sprite = component("Sprite", { image, tint: colour("white"), visible: bool(true) });
const Body = component("Body", { mass: f32(1), at: float3, target: entityRef, path: object((): number[] => []) });
const Frozen = component("Frozen");

world.spawn(Transform({ x: 1 }), Sprite({ image: new Image(), tint: "#f80" }), Body({ at: [1, 2, 3] }), Frozen);
world.each(query(Sprite, Body).without(Frozen).optional(Transform), (sprite, body, at, id) => {
  sprite.tint = "red";
  typeOf(sprite.visible).is<boolean>();
  typeOf(body.at).is<Float32Array>();
  typeOf(body.target).is<Entity | undefined>();
  typeOf(body.path).is<number[]>();
  typeOf(at?.x).is<number | undefined>();
  typeOf(id).is<Entity>();
  // @ts-expect-error a misspelt field
  body.mas = 1;
  // @ts-expect-error a colour is not a number
  sprite.tint = 1;
});
world.each(query(Transform, Body), (at) => at.x++);
world.eachChunk(query(Sprite, Transform), (sprite, at, chunk) => {
  typeOf(sprite.tint).is<Uint32Array>();
  typeOf(at.x).is<Float32Array>();
  typeOf(chunk.columns(Body)?.path).is<number[][] | undefined>();
  // @ts-expect-error a Transform's history is not public
  at.xBefore;
});
typeOf(world.single(query(Body))[1]).is<Entity>();
typeOf(world.get(entity, ChildOf)?.parent).is<Entity | undefined>();
// @ts-expect-error a misspelt field
Body({ mas: 1 });
// @ts-expect-error a tag has no fields
Frozen({ x: 1 });
// @ts-expect-error a plain number is not an entity
world.despawn(3);
// @ts-expect-error a component is not a query
world.count(Body);

const Score = resource("Score", () => ({ points: 0 }));
typeOf(world.resource(Score)).is<{ points: number }>();
// @ts-expect-error a wrong value
world.setResource(Score, 1);

const Hit = event<{ damage: number }>("Hit");
world.emit(event("Served"));
typeOf(world.read(Hit)).is<readonly { damage: number }[]>();
// @ts-expect-error the payload is missing
world.emit(Hit);
// @ts-expect-error a misspelt payload
world.emit(Hit, { damag: 1 });

const Mode = state("Mode", ["menu", "playing"]);
const schedule = new Schedule<{ world: World; paused: boolean }, "fixed">({ stages: ["fixed"], repeating: ["fixed"] });
schedule.add(Mode.enter("menu"), ({ paused }) => paused, { when: [Mode.is("menu"), ({ paused }) => paused] });
typeOf(world.state(Mode)).is<"menu" | "playing">();
// @ts-expect-error a misspelt stage
schedule.add("fixd", () => {});
// @ts-expect-error a misspelt state
world.setState(Mode, "playng");
