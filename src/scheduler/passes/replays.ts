/** Commands that are recorded once and run by every frame, also by several in flight. */

import type { CommandBuffer } from "../../vk/command-buffer.ts";
import { CommandPool } from "../../vk/command-pool.ts";
import type { Device } from "../../vk/device.ts";
import type { DeviceObject } from "../../vk/device-object.ts";
import type { AnyPass } from "./pass.ts";
import type { Step } from "./program.ts";

interface Recording {
  readonly pool: CommandPool;
  /** The secondary command buffer, as a one-element array. */
  readonly commands: BigUint64Array;
  /** What the declared names stood for. A pass that copies to the backbuffer has one recording for each image. */
  readonly resources: readonly DeviceObject[];
  readonly dependencies: readonly DeviceObject[];
}

function anyDisposed(objects: readonly DeviceObject[]): boolean {
  for (let i = 0; i < objects.length; i++) if (objects[i]!.disposed) return true;
  return false;
}

function fits({ resources, dependencies }: Recording, { named }: Step): boolean {
  for (let i = 0; i < named.length; i++) if (named[i]!.resource !== resources[i]) return false;
  return !anyDisposed(dependencies);
}

export class Replays {
  private readonly recordings = new Map<AnyPass, Recording[]>();

  constructor(private readonly device: Device) {}

  find(step: Step): BigUint64Array | undefined {
    const recordings = this.recordings.get(step.derived.pass);
    for (let i = 0; recordings && i < recordings.length; i++)
      if (fits(recordings[i]!, step)) return recordings[i]!.commands;
    return undefined;
  }

  record(step: Step, record: (cmd: CommandBuffer) => void): BigUint64Array {
    const { pass } = step.derived;
    const pool = new CommandPool(this.device, { name: pass.name });
    const resources = step.named.map(({ resource }) => resource);
    const dependencies = new Set<DeviceObject>(resources);
    try {
      const cmd = pool.beginReplayable(step.rendering?.target);
      step.scope.dependencies = dependencies;
      cmd.enter(step.scope, step.rendering?.target);
      record(cmd);
      cmd.end();
      const commands = BigUint64Array.of(BigInt(cmd.raw));
      const earlier = this.recordings.get(pass) ?? [];
      for (const stale of earlier) if (anyDisposed(stale.dependencies)) stale.pool.dispose();
      const kept = earlier.filter((recording) => !recording.pool.disposed);
      this.recordings.set(pass, [...kept, { pool, commands, resources, dependencies: [...dependencies] }]);
      return commands;
    } catch (error) {
      pool.dispose();
      throw error;
    } finally {
      step.scope.dependencies = undefined;
    }
  }

  /** Forgets every recording. Frames in flight finish with theirs. */
  clear(): void {
    for (const { pool } of [...this.recordings.values()].flat()) pool.dispose();
    this.recordings.clear();
  }
}
