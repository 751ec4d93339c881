/**
 * A worker's lock-free lookups in the state table. A new state gets no number yet: the worker
 * writes a claim (a pending insertion) into its own buffer, and points the hash slot at it.
 */
import { StepWord } from "../../../../compiler/targets/fast/layout";
import { BatchHeader, Block, SlotClaim, TableHeader, Target } from "../../offsets";
import { claimWord, clearWords, copyWords, sameWords, setWord, sharedWord, word } from "../words";
import { actionBytes, counts, fresh, inbox, keyWidth, scratch, slots, stepWords } from "./host";
import { END_OF_STATE } from "./edges";
import { hashOfKey, keyOf } from "./states";

/** Beyond this many steps of one action, duplicates are found by a hash set. */
const SCANNED = 16;
/** Pseudo-slots for a step that leaves the constraint, and for a stuttering step. */
const OUTSIDE = 1;
const SAME = 3;
const NO_ROOM = -1;

let claim = 0;
let claimsEnd = 0;
let logged = 0;
let edgeLogEnd = 0;
let block = 0;
let numbered = 0;
/** The target of the last step, in the encoding of edges.ts. */
let target = 0;

export function beginRound(claims: i32, claimWords: i32, edgeLog: i32, edgeLogWords: i32): void {
  claim = claims;
  claimsEnd = claims + claimWords;
  logged = edgeLog;
  edgeLogEnd = edgeLog + edgeLogWords;
  numbered = sharedWord(TableHeader.numbered);
}

export function beginBlock(number: i32, at: i32): void {
  block = number;
  setWord(at + Block.claims, claim);
  setWord(at + Block.edgeLog, logged);
}

export function endBlock(at: i32): void {
  setWord(at + Block.claimsEnd, claim);
  setWord(at + Block.edgeLogEnd, logged);
}

function stepAt(step: i32): i32 {
  return inbox + BatchHeader.steps + step * stepWords;
}

/**
 * Stores each step's hash, and prefetches its first slot and then that slot's key. The loads of
 * each loop are independent, so their cache misses overlap.
 */
function prefetch(end: i32): void {
  const mask = word(TableHeader.slotWords) - 1;
  let count = 0;
  for (let step = stepAt(0); step < end; step += stepWords) {
    if (word(step + StepWord.target) !== Target.inside) continue;
    const hash = hashOfKey(step + StepWord.key);
    setWord(step + StepWord.mark, hash);
    setWord(scratch + count++, (hash << 1) & mask);
  }
  for (let at = scratch; at < scratch + count; at++) setWord(at, word(slots + word(at) + 1));
  let sum = 0;
  for (let at = scratch; at < scratch + count; at++) sum ^= word(keyOf(max(word(at) - 1, 0)));
  setWord(scratch, sum);
}

function draftClaim(step: i32, slot: i32, source: i32): bool {
  if (claim + stepWords > claimsEnd) return false;
  setWord(claim + SlotClaim.block, block);
  setWord(claim + SlotClaim.slot, slot);
  setWord(claim + SlotClaim.parent, source);
  copyWords(step + StepWord.key, claim + StepWord.key, stepWords - StepWord.key);
  return true;
}

function recordClaim(slot: i32): i32 {
  target = ~claim;
  claim += stepWords;
  return slot;
}

/**
 * Finds or claims the slot of a step's target. A claimed slot holds the complement of the claim's
 * offset. If a later block made that claim, this block adds its own, which is committed first.
 */
function slotOf(step: i32, source: i32): i32 {
  const hash = word(step + StepWord.mark);
  const mask = word(TableHeader.slotWords) - 1;
  let slot = (hash << 1) - 2;
  while (true) {
    slot = (slot + 2) & mask;
    // Another thread writes the hash only after it has claimed the slot.
    const known = word(slots + slot);
    if (known !== hash && known !== 0) continue;
    let entry = sharedWord(slots + slot + 1);
    if (entry === 0) {
      if (!draftClaim(step, slot, source)) return NO_ROOM;
      entry = claimWord(slots + slot + 1, ~claim);
    }
    if (entry === 0) {
      setWord(slots + slot, hash);
      return recordClaim(slot);
    }
    while (entry > numbered) numbered = sharedWord(TableHeader.numbered);
    target = entry;
    if (
      !sameWords(
        entry > 0 ? keyOf(entry - 1) : ~entry + StepWord.key,
        step + StepWord.key,
        keyWidth,
      )
    )
      continue;
    if (entry > 0 || word(~entry + SlotClaim.block) <= block) return slot;
    return draftClaim(step, slot, source) ? recordClaim(slot) : NO_ROOM;
  }
}

/** Whether no earlier step of this action has this target. With a mask, `scratch` is their set. */
function isFirst(first: i32, step: i32, mask: i32): bool {
  const slot = word(step + StepWord.mark);
  if (mask === 0) {
    for (let other = first; other < step; other += stepWords)
      if (word(other + StepWord.mark) === slot) return false;
    return true;
  }
  let at = (slot >> 1) & mask;
  for (; word(scratch + at) !== 0; at = (at + 1) & mask)
    if (word(scratch + at) === ~slot) return false;
  setWord(scratch + at, ~slot);
  return true;
}

/** The mask of an empty hash set for the steps of the action at `first`; 0 if they are few. */
function maskFor(first: i32, end: i32): i32 {
  const action = word(first + StepWord.action);
  let count = SCANNED;
  // A state's steps are in the order of their actions.
  while (
    count * stepWords < end - first &&
    word(first + count * stepWords + StepWord.action) === action
  )
    count *= 2;
  if (count === SCANNED) return 0;
  clearWords(scratch, 2 * count);
  return 2 * count - 1;
}

/** Looks up the inbox's steps, and gives the number of claims, or NO_ROOM. */
export function claimAll(firstSource: i32): i32 {
  const sources = word(inbox + BatchHeader.sources);
  const steps = word(inbox + BatchHeader.ends + sources - 1);
  if (actionBytes > 0 && logged + 2 * steps + sources > edgeLogEnd) return NO_ROOM;
  prefetch(stepAt(steps));
  let claims = 0;
  for (let source = 0, number = 0; source < sources; source++) {
    const end = stepAt(word(inbox + BatchHeader.ends + source));
    let first = 0;
    let mask = 0;
    for (let step = stepAt(number), action = -1; step < end; step += stepWords, number++) {
      const place = word(step + StepWord.target);
      const before = claim;
      let slot = place === Target.same ? SAME : OUTSIDE;
      if (place === Target.inside) slot = slotOf(step, firstSource + source);
      if (slot === NO_ROOM) return NO_ROOM;
      if (claim !== before) setWord(fresh + claims++, number);
      setWord(step + StepWord.mark, slot);
      if (word(step + StepWord.action) !== action) mask = maskFor((first = step), end);
      action = word(step + StepWord.action);
      if (!isFirst(first, step, mask)) continue;
      if (slot !== OUTSIDE) setWord(counts + action, word(counts + action) + 1);
      if (actionBytes === 0) continue;
      setWord(logged++, action);
      setWord(logged++, slot === OUTSIDE ? 0 : target);
    }
    if (actionBytes > 0) setWord(logged++, END_OF_STATE);
  }
  return claims;
}
