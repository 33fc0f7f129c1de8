import { ExpectedError } from "../../vk/errors.ts";

/** Rapier is not installed, or an entity's physics components make no sense. */
export class PhysicsError extends ExpectedError {
  override readonly name = "PhysicsError";
}

/** Rapier does not survive a NaN, so none may reach it. `sum` is that of the numbers to check. */
export function checkFinite(sum: number, what: string, entity: number): void {
  if (Number.isFinite(sum)) return;
  throw new PhysicsError(`The ${what} of entity ${entity} has a number that is not finite. Look for a division by 0.`);
}
