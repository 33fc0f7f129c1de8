import { ExpectedError } from "../../vk/checks.ts";

/** Rapier is not installed, or an entity's physics components make no sense. */
export class PhysicsError extends ExpectedError {
  override readonly name = "PhysicsError";
}

/** Rapier does not survive a NaN, so none may reach it. `sum` is that of the numbers to check. */
export function checkFinite(sum: number, what: string, entity: number): void {
  if (Number.isFinite(sum)) return;
  throw new PhysicsError(`The ${what} of entity ${entity} has a number that is not finite. Look for a division by 0.`);
}

export function checkArguments(call: string, sum: number): void {
  if (!Number.isFinite(sum)) throw new PhysicsError(`${call}() got a number that is missing or not finite.`);
}

export function checkSizes(component: { readonly name: string }, entity: number, ...sizes: number[]): void {
  if (sizes.every((size) => size > 0 && Number.isFinite(size))) return;
  throw new PhysicsError(
    `The ${component.name} of entity ${entity} has a size of ${sizes.join("x")}. Make it above 0.`,
  );
}
