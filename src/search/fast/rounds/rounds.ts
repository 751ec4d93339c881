/**
 * Expands many waiting states at once, on all threads. The new states then get their numbers in the
 * order of their blocks, which is that of the plain run, so nothing depends on the threads' timing.
 * A round that meets anything to report is taken back, and left to the stepper.
 */
import { WORD_BYTES } from "../../../support/shared-words.js";
import { BLOCK_STATES, Head } from "../places.js";
import type { Store } from "../store.js";
import { blockAt, MOST_BLOCKS, SIDES } from "../table-plan.js";
import { SHARED_FRONTIER } from "../tuning.js";
import { Crew } from "./crew.js";
import type { Watch } from "./lookout.js";
import { newSheet, type Setting, type Sheet, SIGNAL } from "./sheet.js";

/** How long a round should take, and a series of them. After that a search reports, and can be stopped. */
const ROUND_MS = 10;
const SERIES_MS = 40;
/** A round may end one level and begin the next. */
export const LEVELS_PER_ROUND = 2;

/** A round that is over. */
interface Round {
  readonly blocks: number;
  /** The places of its first block, and of the end of its last. */
  readonly first: number;
  readonly end: number;
  /** How many states it has begun to expand. */
  readonly sources: number;
  readonly claims: number;
}

/** What the rounds must not go beyond. */
export interface Bounds {
  readonly states: number;
  readonly depth: number;
}

export class Rounds {
  private readonly sheet: Sheet;
  private readonly crew: Crew;
  /** For each thread, the transitions of each action. */
  private readonly counts: readonly Int32Array[];
  /** How many blocks the next round offers. */
  private offer = 4;

  constructor(
    private readonly store: Store,
    watch: Watch,
  ) {
    const { program, table } = store;
    this.sheet = newSheet(table.plan);
    this.crew = new Crew(program, this.sheet, this.setting(watch));
    this.counts = table.plan.desks.map(({ counts }) =>
      table.words.subarray(counts, counts + store.counts.length),
    );
  }

  /**
   * Makes a series of rounds. The states of each get their numbers while the other threads begin the next.
   * If the last is taken back, this gives how many states that had begun, and otherwise 0.
   */
  expand(watch: Watch, bounds: Bounds): number {
    const { store, crew, counts } = this;
    const { table, known } = store;
    const { signals } = this.sheet;
    const end = performance.now() + SERIES_MS;
    const most = table.size + bounds.states - known.size;
    signals[SIGNAL.firstBlock] = 0;
    let round: Round | undefined;
    let isKept: boolean;
    do {
      round = this.round(watch, round);
      isKept = signals[SIGNAL.isSpoilt] === 0 && table.size + round.claims <= most;
      if (isKept) {
        for (const own of counts) store.counts.forEach((_, i) => (store.counts[i] += own[i]));
        store.head += round.sources;
      }
      for (const own of counts) own.fill(0);
    } while (
      isKept &&
      crew.size > 1 &&
      store.sources.end - store.head >= crew.size * BLOCK_STATES &&
      known.levels.depth + 2 * LEVELS_PER_ROUND <= bounds.depth &&
      performance.now() < end &&
      !table.isCrowdedBy(round.claims)
    );
    if (isKept) this.keep(round);
    else table.kernel.takeBack(round.first, round.end);
    table.spread();
    return isKept ? 0 : round.sources;
  }

  close(): Promise<void> {
    return this.crew.close();
  }

  private setting(watch: Watch): Setting {
    const { sources, program } = this.store;
    return { sources: sources.words, sweeps: program.sweeps, watch };
  }

  private round(watch: Watch, last?: Round): Round {
    const { store, crew } = this;
    const { signals } = this.sheet;
    const { table, sources, head } = store;
    const isShared =
      table.plan.desks.length > 1 && (crew.size > 1 || sources.end - head >= SHARED_FRONTIER);
    if (isShared) store.program.heap.spread();
    crew.adopt(this.setting(watch));
    if (isShared) crew.hire();
    const count = Math.min(sources.end - head, this.offer * BLOCK_STATES);
    const side = (signals[SIGNAL.side] = (signals[SIGNAL.side] + 1) % SIDES);
    const free = table.room - (last?.claims ?? 0);
    signals[SIGNAL.head] = head;
    signals[SIGNAL.start] = sources.start(head);
    signals[SIGNAL.count] = count;
    signals[SIGNAL.quota] = free / crew.size;
    table.words[Head.numbered] = table.size;
    signals[SIGNAL.firstBlock] += last?.blocks ?? 0;
    signals[SIGNAL.isSpoilt] = signals[SIGNAL.isLong] = signals[SIGNAL.nextBlock] = 0;
    const began = performance.now();
    crew.work(() => last && this.keep(last));
    const blocks = Math.min(signals[SIGNAL.nextBlock], Math.ceil(count / BLOCK_STATES));
    const pace = Math.ceil((blocks * ROUND_MS) / (performance.now() - began));
    this.offer = Math.min(Math.max(pace, crew.size), 2 * this.offer, MOST_BLOCKS);
    const [first, end] = [blockAt(table.plan, side, 0), blockAt(table.plan, side, blocks)];
    const claims = table.kernel.countClaims(first, end);
    return { blocks, first, end, sources: Math.min(count, blocks * BLOCK_STATES), claims };
  }

  private keep({ first, end }: Round): void {
    const { table, edges } = this.store;
    table.keep(first, end);
    if (!edges) return;
    const { words, kernel } = table;
    const { outbox, host } = table.plan;
    // V8 copies shared memory byte by byte, unless both places are aligned alike.
    const ends = outbox.ends + ((edges.states + 1) & 1);
    const targets = outbox.targets + (edges.size & 1);
    const actions = outbox.actions * WORD_BYTES + ((edges.size * host.actionBytes) & 7);
    kernel.listEdges(first, end, edges.size, ends, targets, actions);
    const count = words[Head.outEdges];
    edges.append(
      words.subarray(ends, ends + words[Head.outStates]),
      words.subarray(targets, targets + count),
      new (host.actionBytes === 1 ? Uint8Array : Uint16Array)(
        words.buffer as ArrayBuffer,
        actions,
        count,
      ),
    );
  }
}
