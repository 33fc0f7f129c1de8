import { expect, test } from "bun:test";
import { component, f32, f64, query, resource, state, str, World } from "../../../src/engine/ecs/index.ts";
import { adoptDefinitions } from "../../../src/engine/ecs/redefine.ts";
import { Schedule } from "../../../src/engine/ecs/schedule.ts";

test("a world that adopts new definitions keeps the fields that remain", () => {
  const world = new World();
  const OldShip = component("Ship", { fuel: f32, crew: f32, flag: f32 });
  const entity = world.spawn(OldShip({ fuel: 5, crew: 2, flag: 1 }));
  const fuels = [];
  const launch = (Ship) =>
    world.each(query(Ship), (ship) => {
      fuels.push(ship.fuel);
      world.spawn(Ship({ fuel: 6 }));
    });
  launch(OldShip);
  const OldFleet = resource("Fleet", () => ({ size: 0 }));
  const OldTide = state("Tide", ["low", "high"]);
  world.resource(OldFleet).size = 3;
  world.setState(OldTide, "high");
  const tick = () => new Schedule({ stages: ["fixed"], repeating: ["fixed"] }).run("fixed", { world });
  tick();

  const Ship = component("Ship", { hull: f32(9), fuel: f64, flag: str("none") });
  const Fleet = resource("Fleet", () => ({ size: 0, port: "home" }));
  const Tide = state("Tide", ["low", "high"]);
  adoptDefinitions(world, [
    { kind: "component", old: OldShip, next: Ship },
    { kind: "resource", old: OldFleet, next: Fleet },
    { kind: "resource", old: OldTide.progress, next: Tide.progress },
    { kind: "state", old: OldTide, next: Tide },
  ]);
  launch(Ship);
  tick();

  expect(world.get(entity, Ship).toJSON()).toEqual({ hull: 9, fuel: 5, flag: "none" });
  expect([fuels, world.count(query(Ship))]).toEqual([[5, 5, 6], 4]);
  expect([world.resource(Fleet), world.state(Tide)]).toEqual([{ size: 3, port: "home" }, "high"]);
  expect(world.get(world.spawn(OldShip({ fuel: 1 })), Ship).toJSON()).toEqual({ hull: 9, fuel: 1, flag: "none" });
  expect(world.resource(OldFleet)).toBe(world.resource(Fleet));
});
