/** Gives the search its batches, and brings in more threads once the graph is worth it. */
import { availableParallelism } from "node:os";
import { type Batch, ENOUGH_STEPS, Expander, MOST_SOURCES } from "./batch.js";
import type { Program } from "./program.js";
import type { Rows } from "./rows.js";
import { Pool } from "./threads/pool.js";
import { MOST_THREADS, SHARED_FRONTIER } from "./tuning.js";

export class Frontier {
  private readonly expander: Expander;
  private readonly threads: number;
  private pool: Pool | null = null;
  /** How many states are likely to fill half a batch. */
  private size = 16;

  constructor(
    private readonly program: Program,
    private readonly states: Rows,
    workers = availableParallelism(),
  ) {
    this.expander = new Expander(program);
    this.threads = Math.min(workers, MOST_THREADS);
  }

  start(): Batch {
    return this.expander.start();
  }

  /** The steps from state `head`, and from some of those after it. */
  next(head: number): Batch {
    const { states, size, expander } = this;
    if (this.threads > 1 && states.size - head >= SHARED_FRONTIER)
      this.pool ??= new Pool(this.program, expander, this.threads);
    const batch =
      this.pool?.next(states, head, size) ??
      expander.expand(states.page(head), states.start(head), Math.min(size, states.adjacent(head)));
    const branching = (batch.ends[batch.sources - 1] + 1) / batch.sources;
    this.size = Math.min(Math.ceil(ENOUGH_STEPS / 2 / branching), MOST_SOURCES);
    return batch;
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }
}
