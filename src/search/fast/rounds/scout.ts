/** One thread's part of a round: it expands states, finds duplicates and checks what is new. */
import { OUTSIDE } from "../../../graph/edges.js";
import { Targets } from "../../../graph/targets.js";
import { type Batch, BEYOND, Expander, INSIDE } from "../batch.js";
import type { Linked } from "../link.js";
import { copyWords, sameWords } from "../../../support/shared-words.js";
import { BLOCK_STATES } from "../tuning.js";
import { Lookout } from "./lookout.js";
import { BLOCK, blockAt, CLAIM, claimWords, END_OF_STATE, REGION_WORDS } from "./sheet.js";
import { type Setting, type Sheet, SIDES, SIGNAL } from "./sheet.js";

/** A thread that has noted this much takes no further block, so that its notes stay in the cache. */
const ENOUGH_WORDS = 1 << 17;
/** The slot of a step that changes nothing, for which the table is not asked. */
const SAME = -2;

/** Ends a round. */
class Spoilt extends Error {}

export class Scout {
  private readonly expander: Expander;
  private readonly targets = new Targets();
  private readonly width: number;
  private readonly keyWidth: number;
  private readonly claimWords: number;
  private lookout: Lookout;
  /** Copied from the setting, since each new one may have another shape and undo the optimised code. */
  private slots: Int32Array;
  private keys: Int32Array;
  private sources: Int32Array;
  private region = 0;
  /** The states that this thread may read in the table. A slot gets its number before the state is there. */
  private numbered = 0;
  private block = 0;
  private claim = 0;
  private claimsEnd = 0;
  private step = 0;
  /** The target of the last step, as the sheet notes it. */
  private target = 0;
  private prefetched = 0;

  constructor(
    private readonly linked: Linked,
    private readonly sheet: Sheet,
    private readonly thread: number,
    setting: Setting,
  ) {
    this.expander = new Expander(linked);
    this.width = linked.out.width;
    this.keyWidth = linked.run.keyWidth;
    this.claimWords = claimWords(this.width, linked.writeKey && this.keyWidth);
    this.lookout = new Lookout(linked.run, setting.watch);
    ({ slots: this.slots, keys: this.keys, sources: this.sources } = setting);
  }

  adopt(setting: Setting): void {
    this.lookout = new Lookout(this.linked.run, setting.watch);
    ({ slots: this.slots, keys: this.keys, sources: this.sources } = setting);
  }

  /** Takes blocks until none is left, or its notes are long enough. */
  work(): void {
    const { signals, blocks } = this.sheet;
    const side = signals[SIGNAL.side];
    this.region = (SIDES * this.thread + side) * REGION_WORDS;
    this.numbered = Atomics.load(signals, SIGNAL.numbered);
    const room = Math.min(signals[SIGNAL.quota] * this.claimWords, REGION_WORDS - this.claimWords);
    const enough = this.region + Math.min(ENOUGH_WORDS, room >> 1);
    this.claim = this.step = this.region;
    this.claimsEnd = this.region + room;
    do {
      const block = Atomics.add(signals, SIGNAL.nextBlock, 1);
      if (block * BLOCK_STATES >= signals[SIGNAL.count]) return;
      this.block = signals[SIGNAL.firstBlock] + block;
      const at = blockAt(side, block);
      blocks[at + BLOCK.claims] = this.claim;
      blocks[at + BLOCK.steps] = this.step;
      try {
        this.scoutBlock(block);
      } catch {
        // Whatever went wrong, the stepper meets it again.
        signals[SIGNAL.isSpoilt] = 1;
      }
      blocks[at + BLOCK.claimsEnd] = this.claim;
      blocks[at + BLOCK.stepsEnd] = this.step;
      const isLong = this.claim >= enough || this.step >= this.region + ENOUGH_WORDS;
      if (isLong || this.linked.heap.isCrowded) signals[SIGNAL.isLong] = 1;
    } while (signals[SIGNAL.isSpoilt] === 0 && signals[SIGNAL.isLong] === 0);
  }

  private scoutBlock(block: number): void {
    const { signals } = this.sheet;
    const { width } = this;
    const [head, start] = [signals[SIGNAL.head], signals[SIGNAL.start]];
    const end = Math.min((block + 1) * BLOCK_STATES, signals[SIGNAL.count]);
    for (let place = block * BLOCK_STATES; place < end;) {
      const batch = this.expander.expand(this.sources, start + place * width, end - place);
      if (batch.failedRule >= 0) throw new Spoilt();
      this.prefetch(batch.hashes, batch.ends[batch.sources - 1]);
      for (let i = 0, first = 0; i < batch.sources; first = batch.ends[i++], place++)
        this.scoutState(batch, first, batch.ends[i], head + place, start + place * width);
    }
  }

  /**
   * Reads the slots that will be probed. These reads do not wait for each other, so the processor
   * fetches them from memory together. The sum only keeps them from being dropped.
   */
  private prefetch(hashes: Int32Array, count: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let sum = 0;
    for (let i = 0; i < count; i++) sum ^= slots[((hashes[i] << 1) & mask) + 1];
    this.prefetched ^= sum & 1;
  }

  /** For the state at `sources[at]`, whose steps are those of the batch from `first` up to `end`. */
  private scoutState(batch: Batch, first: number, end: number, source: number, at: number): void {
    const { lookout, targets, width, sources } = this;
    const { rules, places, states } = batch;
    const { steps } = this.sheet;
    const counts = this.sheet.counts[this.thread];
    const skipsSame = steps === null && batch.keys === states;
    if (steps !== null && this.step + 2 * (end - first + 1) > this.region + REGION_WORDS)
      throw new Spoilt();
    for (let step = first, rule = -1; step < end; step++) {
      const to = step * width;
      const isSame =
        (skipsSame || lookout.checksSteps) && sameWords(sources, at, states, to, width);
      if (lookout.checksSteps && !isSame && !lookout.passesStep(sources, at, states, to))
        throw new Spoilt();
      let slot = OUTSIDE;
      if (isSame && skipsSame) slot = SAME;
      else if (places[step] === INSIDE) slot = this.slotOf(batch, step, source);
      else if (places[step] !== BEYOND || !lookout.hasCut || !lookout.passesState(states, to))
        throw new Spoilt();
      if (rules[step] !== rule) targets.clear();
      rule = rules[step];
      if (!targets.add(slot)) continue;
      if (slot !== OUTSIDE) counts[rule]++;
      if (steps === null) continue;
      steps[this.step++] = rule;
      steps[this.step++] = slot === OUTSIDE ? OUTSIDE + 1 : this.target;
    }
    if (steps !== null) steps[this.step++] = END_OF_STATE;
    if (!lookout.passesExits(sources, at, rules, first, end)) throw new Spoilt();
  }

  /**
   * The slot of the state that a step leads to. A slot that is claimed holds the complement of the
   * claim's place. If a later block made that claim, this one makes its own, which will come first.
   */
  private slotOf(batch: Batch, step: number, source: number): number {
    const { slots, keys, keyWidth } = this;
    const { claims, signals } = this.sheet;
    const hash = batch.hashes[step];
    const keyAt = step * keyWidth;
    const mask = slots.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      // Read once: another thread writes the hash only after it has claimed the slot.
      const known = slots[slot];
      if (known !== hash && known !== 0) continue;
      let entry = slots[slot + 1];
      if (entry === 0) {
        this.draftClaim(batch, step, slot, source);
        entry = Atomics.compareExchange(slots, slot + 1, 0, ~this.claim);
        if (entry === 0) {
          slots[slot] = hash;
          return this.keepClaim(batch, step, slot);
        }
      }
      // What another thread has written in this round is sure to be seen only after an atomic read.
      else if (entry < 0 && (~entry < this.region || ~entry >= this.claim))
        entry = Atomics.load(slots, slot + 1);
      while (entry > this.numbered) this.numbered = Atomics.load(signals, SIGNAL.numbered);
      this.target = entry;
      if (entry > 0) {
        if (sameWords(keys, (entry - 1) * keyWidth, batch.keys, keyAt, keyWidth)) return slot;
        continue;
      }
      if (!sameWords(claims, ~entry + CLAIM.key, batch.keys, keyAt, keyWidth)) continue;
      if (claims[~entry + CLAIM.block] <= this.block) return slot;
      this.draftClaim(batch, step, slot, source);
      return this.keepClaim(batch, step, slot);
    }
  }

  private draftClaim({ keys, states }: Batch, step: number, slot: number, source: number): void {
    const { claim, keyWidth, width } = this;
    const { claims } = this.sheet;
    if (claim >= this.claimsEnd) throw new Spoilt();
    claims[claim + CLAIM.block] = this.block;
    claims[claim + CLAIM.slot] = slot;
    claims[claim + CLAIM.parent] = source;
    copyWords(keys, step * keyWidth, claims, claim + CLAIM.key, keyWidth);
    if (keys !== states)
      copyWords(states, step * width, claims, claim + CLAIM.key + keyWidth, width);
  }

  private keepClaim({ states }: Batch, step: number, slot: number): number {
    this.target = ~this.claim;
    this.claim += this.claimWords;
    if (!this.lookout.passesState(states, step * this.width)) throw new Spoilt();
    return slot;
  }
}
