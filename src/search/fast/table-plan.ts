/**
 * Lays out the shared memory of the visited set, and instantiates for each thread the WebAssembly
 * code that works on it.
 */
import type { InstanceEntries } from "../../compiler/targets/fast/interface.js";
import { WORD_BYTES } from "../../support/shared-words.js";
import { instanceOf, kernelNamed, mostWords, Planner, type SharedKernel } from "./kernels.js";
import { Block, TableHeader } from "./offsets.js";

export const USUAL_LOAD = 0.6;
/**
 * Triple buffering: while round n runs, round n − 1 is committed, and its edges may refer to the
 * claims of round n − 2.
 */
export const SIDES = 3;
export const MOST_BLOCKS = 1 << 11;
/** The size of each of a thread's buffers: for a batch, and per side for claims and edges. */
export const REGION_WORDS = 1 << 20;
const EDGES_SHARE = 0.4;

export interface TableNeeds {
  readonly entries: InstanceEntries;
  readonly threads: number;
  readonly actions: number;
  readonly keepsEdges: boolean;
}

type Host = Record<
  | ("slots" | "keys" | "parents" | "keyWidth" | "width" | "stateAt" | "stepWords")
  | ("actionBytes" | "firstEdges" | "targets" | "actions" | "marks"),
  number
>;
type Buffers = Record<"inbox" | "fresh" | "counts" | "scratch" | "claims" | "edgeLog", number>;

export interface TablePlan extends SharedKernel {
  /** As in kernel/table/host.ts. */
  readonly host: Readonly<Host>;
  readonly buffers: readonly Readonly<Buffers>[];
  readonly blocks: number;
  readonly states: number;
  /** The most states, and the most edges. */
  readonly capacity: number;
  readonly edgeCapacity: number;
}

/** The exports of kernel/table/index.ts. */
export interface TableKernel {
  add(step: number, parent: number): number;
  splitIndex(parts: number): void;
  growPart(part: number, parts: number): number;
  reindex(): void;
  beginRound(claims: number, claimWords: number, edgeLog: number, edgeLogWords: number): void;
  beginBlock(number: number, at: number): void;
  claimAll(firstSource: number): number;
  endBlock(at: number): void;
  countClaims(first: number, end: number): number;
  rollBack(first: number, end: number): void;
  commit(first: number, end: number): void;
  markTerminating(part: number, parts: number): number;
}

/** The index size that lets `words` words hold the most states, and that number of states. */
function bestFit(words: number, stateWords: number): { slotWords: number; capacity: number } {
  const fits = Array.from({ length: 18 }, (_, i) => 2 ** (12 + i)).map((slotWords) => ({
    slotWords,
    capacity: Math.floor(Math.min((USUAL_LOAD * slotWords) / 2, (words - slotWords) / stateWords)),
  }));
  return fits.reduce((best, fit) => (fit.capacity > best.capacity ? fit : best));
}

export function planTable({ entries, threads, actions, keepsEdges }: TableNeeds): TablePlan {
  const { width, keyWidth, isKeyed, stateAt, stepWords } = entries;
  const planner = new Planner();
  planner.take(TableHeader.words);
  const blocks = planner.take(SIDES * MOST_BLOCKS * Block.words);
  const buffers = Array.from({ length: threads }, () => ({
    inbox: planner.take(REGION_WORDS),
    fresh: planner.take(REGION_WORDS),
    counts: planner.take(actions),
    scratch: planner.take(REGION_WORDS),
    claims: planner.take(SIDES * REGION_WORDS),
    edgeLog: planner.take(SIDES * REGION_WORDS),
  }));
  const left = Math.max(mostWords() - planner.end - REGION_WORDS, 16 * threads * REGION_WORDS);
  const actionBytes = !keepsEdges ? 0 : actions > 0x100 ? 2 : 1;
  const edgeWords = keepsEdges ? EDGES_SHARE * left : 0;
  const edgeCapacity = Math.floor(edgeWords / (1 + actionBytes / WORD_BYTES));
  const stateWords = 1 + keyWidth + (isKeyed ? width : 0) + (keepsEdges ? 1 + 1 / WORD_BYTES : 0);
  const { slotWords, capacity } = bestFit(left - edgeWords, stateWords);
  const host = {
    keyWidth,
    width,
    stateAt,
    stepWords,
    actionBytes,
    slots: planner.take(slotWords),
    parents: planner.take(capacity),
    keys: planner.take(capacity * keyWidth),
    firstEdges: planner.take(keepsEdges ? capacity + 1 : 0),
    marks: planner.take(keepsEdges ? capacity / WORD_BYTES : 0),
    targets: planner.take(edgeCapacity),
    actions: planner.take((edgeCapacity * actionBytes) / WORD_BYTES + 1),
  };
  const states = isKeyed ? planner.take(capacity * width) : host.keys;
  const module = kernelNamed("table");
  return {
    module,
    memory: planner.memory(),
    host,
    buffers,
    blocks,
    states,
    capacity,
    edgeCapacity,
  };
}

export const tableKernel = (plan: TablePlan, thread: number): TableKernel =>
  instanceOf(plan, { ...plan.host, ...plan.buffers[thread] });

export const blockAt = ({ blocks }: TablePlan, side: number, block: number): number =>
  blocks + (side * MOST_BLOCKS + block) * Block.words;
