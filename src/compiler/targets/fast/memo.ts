/**
 * The latest results of expressions, in each thread's own memory. A slot holds the ids that were read
 * and then the result. The top bits of their hash choose it, and a newer result takes an older one's place.
 */
import { MEMO_WORDS, NONE, Own } from "./layout.js";
import {
  and,
  assign,
  WasmCall,
  either,
  less,
  load,
  Local,
  minus,
  more,
} from "./wasm/instructions.js";
import { plus, Routine, same, shiftedUp, store, type Wasm, THREAD } from "./wasm/instructions.js";
import { times, topBits, when, xor } from "./wasm/instructions.js";

const FIRST_BITS = 6;
/** Larger tables find a little more, but push each other out of the processor's cache. */
const MOST_BITS = 12;
const GOLDEN = 0x9e3779b1 | 0;
/** Each table has these two words: how many bits it has gained, and its misses since then. */
const HEAD = { gained: 0, misses: 1, words: 2 };

/** A function of the ids that it reads, whose results may be kept. */
export interface MemoSite {
  readonly routine: Routine;
  kept: boolean;
}

/** No id is NONE, so no word that is stored like this is 0. */
const nonZero = (id: Wasm): Wasm => xor(id, NONE);

function replaceBody(routine: Routine, body: (compute: Wasm) => Wasm): void {
  const { parameters } = routine;
  const compute = Object.assign(new Routine(1), { parameters, body: routine.body });
  routine.body = body(new WasmCall(compute, parameters));
  routine.inlining = "always";
}

/** Keeps what is run only after a miss out of the way. */
function apart(parameters: readonly Local[], body: Wasm): Wasm {
  const routine = Object.assign(new Routine(1), { parameters, body, inlining: "never" });
  return new WasmCall(routine, parameters);
}

function memoiseConstant(routine: Routine, head: number): void {
  const result = new Local();
  replaceBody(routine, (compute) => {
    const missed = apart(
      [],
      [assign(result, compute), store(THREAD, head, nonZero(result)), result],
    );
    return [assign(result, load(THREAD, head)), either(result, nonZero(result), missed)];
  });
}

function memoiseByInputs(routine: Routine, head: number, first: number, bits: number): void {
  const inputs = routine.parameters;
  const [slot, result] = [new Local(), new Local()];
  const [gained, misses] = [HEAD.gained, HEAD.misses].map((word) => load(THREAD, head + word));
  const firstBits = Math.min(FIRST_BITS, bits);
  const hash = inputs
    .slice(1)
    .reduce<Wasm>((sum, input) => times(xor(sum, input), GOLDEN), times(inputs[0], GOLDEN));
  const number = topBits(hash, minus(32 - firstBits, gained));
  const keys = inputs.map((input, i) => (i === 0 ? nonZero(input) : input));
  const isFound = keys
    .map((key, i) => same(load(slot, first + i), key))
    .reduce((a, b) => and(a, b));
  // A table that keeps missing takes more of its slots. What it has stays true where it is.
  const grow = when(less(gained, bits - firstBits), [
    store(THREAD, head + HEAD.misses, plus(misses, 1)),
    when(more(misses, shiftedUp(2 << firstBits, gained)), [
      store(THREAD, head + HEAD.misses, 0),
      store(THREAD, head + HEAD.gained, plus(gained, 2)),
    ]),
  ]);
  replaceBody(routine, (compute) => {
    const stores = [...keys, result].map((word, i) => store(slot, first + i, word));
    const missed = apart([...inputs, slot], [assign(result, compute), stores, grow, result]);
    return [
      assign(slot, plus(THREAD, times(number, 4 * (inputs.length + 1)))),
      either(isFound, load(slot, first + inputs.length), missed),
    ];
  });
}

/** Gives each site that is kept its table, as far as there is room, and gives the words that those take. */
export function memoiseSites(sites: readonly MemoSite[]): number {
  const kept = sites.filter(({ kept }) => kept).map(({ routine }) => routine);
  const slotWords = ({ parameters: { length } }: Routine): number => length && length + 1;
  const heads = kept.length * HEAD.words;
  const slots = kept.reduce((sum, routine) => sum + slotWords(routine), 0);
  let bits = MOST_BITS;
  while (bits > 0 && heads + slots * 2 ** bits > MEMO_WORDS) bits -= 2;
  if (bits === 0) return 0;
  let words = heads;
  kept.forEach((routine, i) => {
    const head = Own.memo + i * HEAD.words;
    if (routine.parameters.length === 0) return memoiseConstant(routine, head);
    memoiseByInputs(routine, head, Own.memo + words, bits);
    words += slotWords(routine) << bits;
  });
  return words;
}
