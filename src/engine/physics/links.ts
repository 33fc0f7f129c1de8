import type { Entity } from "../ecs/index.ts";

/** What stands in Rapier for one entity's component. */
export interface Link {
  readonly entity: Entity;
  /** The last round in which the entity still had the component. */
  seen: number;
}

/**
 * Ties entities to Rapier's objects. Each step keeps the links that it meets and sweeps the rest, which holds however
 * an entity went, and needs no event that a paused game could miss.
 */
export class Links<T extends Link> {
  private readonly byEntity = new Map<Entity, T>();
  private round = 1;
  private kept = 0;

  constructor(private readonly free: (link: T) => void) {}

  get(entity: Entity): T | undefined {
    return this.byEntity.get(entity);
  }

  /** Adds a link, and frees the one that it replaces. */
  add(link: T): T {
    const old = this.byEntity.get(link.entity);
    if (old?.seen === this.round) this.kept--;
    if (old) this.free(old);
    this.byEntity.set(link.entity, link);
    return this.keep(link);
  }

  keep(link: T): T {
    if (link.seen !== this.round) this.kept++;
    link.seen = this.round;
    return link;
  }

  /** Frees every link that was not kept since the last sweep. */
  sweep(): void {
    if (this.kept < this.byEntity.size) this.byEntity.forEach(this.freeIfUnseen);
    this.round++;
    this.kept = 0;
  }

  private readonly freeIfUnseen = (link: T): void => {
    if (link.seen === this.round) return;
    this.byEntity.delete(link.entity);
    this.free(link);
  };
}

/** Notices when some of a component's fields get other values. */
export class FieldWatch<Name extends string = string> {
  private readonly columns: ArrayLike<unknown>[] = [];

  constructor(private readonly names: readonly Name[]) {}

  /** Turns to a chunk. */
  open(columns: Readonly<Record<Name, ArrayLike<unknown>>>): void {
    for (let i = 0; i < this.names.length; i++) this.columns[i] = columns[this.names[i]!];
  }

  differs(row: number, known: readonly unknown[]): boolean {
    for (let i = 0; i < this.columns.length; i++) if (this.columns[i]![row] !== known[i]) return true;
    return false;
  }

  copy(row: number): unknown[] {
    return this.columns.map((column) => column[row]);
  }
}
