import type { AnyComponent, Chunk, Columns, Entity, Query, World } from "../ecs/index.ts";

/** Finds the entity of a query that was spawned last, without allocating. */
export class Newest<C extends AnyComponent> {
  /** Of the entity that was found. */
  columns!: Columns<C>;
  row = 0;
  entity: Entity | undefined;
  private order = -1;

  /** `query` has the one term `C`. */
  constructor(private readonly query: Query) {}

  find(world: World): boolean {
    this.order = -1;
    this.entity = undefined;
    world.eachChunk(this.query, this.visit as () => void);
    return this.entity !== undefined;
  }

  private readonly visit = (columns: Columns<C>, { count, entities, spawnOrder }: Chunk): void => {
    for (let row = 0; row < count; row++) {
      if (spawnOrder[row]! < this.order || !entities[row]) continue;
      this.order = spawnOrder[row]!;
      this.columns = columns;
      this.row = row;
      this.entity = entities[row];
    }
  };
}
