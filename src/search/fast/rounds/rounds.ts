/**
 * Expands many waiting states at once, on all threads. The new states then get their numbers in the
 * order of their blocks, which is that of the plain run, so nothing depends on the threads' timing.
 * A round that meets anything to report is taken back, and left to the stepper.
 */
import type { Store } from "../store.js";
import { BLOCK_STATES, SHARED_FRONTIER } from "../tuning.js";
import { Crew } from "./crew.js";
import type { Watch } from "./lookout.js";
import { BLOCK, blockAt, CLAIM, claimWords, END_OF_STATE, MOST_BLOCKS, newSheet } from "./sheet.js";
import { type Setting, type Sheet, SIDES, SIGNAL } from "./sheet.js";

/** How long a round should take, and a series of them. After that a search reports, and can be stopped. */
const ROUND_MS = 10;
const SERIES_MS = 40;
/** Claims may fill the table's index up to this share. */
const MOST_LOAD = 0.9;
/** A round may end one level and begin the next. */
export const LEVELS_PER_ROUND = 2;

/** A round that is over. */
interface Round {
  readonly side: number;
  readonly blocks: number;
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
  private readonly claimWords: number;
  /** How many blocks the next round offers. */
  private offer = 4;

  constructor(
    private readonly store: Store,
    private readonly threads: number,
    watch: Watch,
  ) {
    const { program, counts, edges } = store;
    this.sheet = newSheet(threads, counts.length, edges !== null);
    this.crew = new Crew(program, this.sheet, this.setting(watch));
    this.claimWords = claimWords(program.out.width, program.writeKey && program.run.keyWidth);
  }

  /**
   * Makes a series of rounds. The states of each get their numbers while the other threads begin the next.
   * If the last is taken back, this gives how many states that had begun, and otherwise 0.
   */
  expand(watch: Watch, bounds: Bounds): number {
    const { store, crew } = this;
    const { table, known } = store;
    const { signals, counts } = this.sheet;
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
      table.expect(round.claims)
    );
    if (isKept) this.keep(round);
    else this.takeBack(round);
    table.spread();
    return isKept ? 0 : round.sources;
  }

  close(): Promise<void> {
    return this.crew.close();
  }

  private setting(watch: Watch): Setting {
    const { table, sources, program } = this.store;
    return {
      ...{ slots: table.slots, keys: table.keys.words, sources: sources.words, watch },
      ...{ heapWords: program.heap.words, heapSlots: program.heap.slots, sweeps: program.sweeps },
    };
  }

  private round(watch: Watch, last?: Round): Round {
    const { store, crew } = this;
    const { signals } = this.sheet;
    const { table, sources, head } = store;
    const isShared = this.threads > 1 && (crew.size > 1 || sources.end - head >= SHARED_FRONTIER);
    if (isShared) store.program.heap.spread();
    crew.adopt(this.setting(watch));
    if (isShared) crew.hire();
    const count = Math.min(sources.end - head, this.offer * BLOCK_STATES);
    const side = (signals[SIGNAL.side] = (signals[SIGNAL.side] + 1) % SIDES);
    const free = (MOST_LOAD * table.slots.length) / 2 - table.size - (last?.claims ?? 0);
    signals[SIGNAL.head] = head;
    signals[SIGNAL.start] = sources.start(head);
    signals[SIGNAL.count] = count;
    signals[SIGNAL.quota] = free / crew.size;
    signals[SIGNAL.numbered] = table.size;
    signals[SIGNAL.firstBlock] += last?.blocks ?? 0;
    signals[SIGNAL.isSpoilt] = signals[SIGNAL.isLong] = signals[SIGNAL.nextBlock] = 0;
    const began = performance.now();
    crew.work(() => last && this.keep(last));
    const blocks = Math.min(signals[SIGNAL.nextBlock], Math.ceil(count / BLOCK_STATES));
    const pace = Math.ceil((blocks * ROUND_MS) / (performance.now() - began));
    this.offer = Math.min(Math.max(pace, crew.size), 2 * this.offer, MOST_BLOCKS);
    let words = 0;
    this.eachBlock(
      { side, blocks },
      (block) => (words += block[BLOCK.claimsEnd] - block[BLOCK.claims]),
    );
    return {
      side,
      blocks,
      sources: Math.min(count, blocks * BLOCK_STATES),
      claims: words / this.claimWords,
    };
  }

  private eachBlock(
    { side, blocks }: Pick<Round, "side" | "blocks">,
    visit: (block: Int32Array) => void,
  ): void {
    for (let block = 0; block < blocks; block++)
      visit(this.sheet.blocks.subarray(blockAt(side, block)));
  }

  private takeBack(round: Round): void {
    const { claims } = this.sheet;
    const { slots } = this.store.table;
    this.eachBlock(round, (block) => {
      for (let c = block[BLOCK.claims]; c < block[BLOCK.claimsEnd]; c += this.claimWords)
        slots.fill(0, claims[c + CLAIM.slot], claims[c + CLAIM.slot] + 2);
    });
  }

  private keep(round: Round): void {
    this.eachBlock(round, (block) => {
      this.keepClaims(block[BLOCK.claims], block[BLOCK.claimsEnd]);
      this.keepSteps(block[BLOCK.steps], block[BLOCK.stepsEnd]);
    });
  }

  private keepClaims(first: number, end: number): void {
    const { claims, signals } = this.sheet;
    const { table } = this.store;
    const { slots } = table;
    const { claimWords } = this;
    const stateAt = claimWords - table.states.width;
    // The slots lie far apart. In a loop this short, the processor fetches many of them at once.
    for (let c = first, size = table.size; c < end; c += claimWords) {
      const entry = claims[c + CLAIM.slot] + 1;
      if (slots[entry] < 0) slots[entry] = ++size;
    }
    for (let c = first; c < end; c += claimWords) {
      const number = slots[claims[c + CLAIM.slot] + 1] - 1;
      if (number === table.size)
        table.append(claims, c + CLAIM.key, claims, c + stateAt, claims[c + CLAIM.parent]);
      claims[c + CLAIM.number] = number;
    }
    Atomics.store(signals, SIGNAL.numbered, table.size);
  }

  private keepSteps(first: number, end: number): void {
    const { steps, claims } = this.sheet;
    const { edges } = this.store;
    for (let at = first; steps && edges && at < end;) {
      const action = steps[at++];
      if (action === END_OF_STATE) edges.endState();
      else {
        const target = steps[at++];
        edges.add(action, target < 0 ? claims[~target + CLAIM.number] : target - 1);
      }
    }
  }
}
