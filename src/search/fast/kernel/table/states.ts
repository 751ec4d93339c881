/** Numbers states by their keys, on one thread. The engine sees to it that there is room. */
import { Step } from "../../../../compiler/targets/fast/layout";
import { Head } from "../../places";
import { addPair, gapFrom, hashOf, refit } from "../hash-index";
import { clearWords, copyWords, sameWords, setWord, word } from "../words";
import { keys, keyWidth, parents, slots, stateAt, width } from "./host";

export function hashOfKey(key: i32): i32 {
  return hashOf(1, key, keyWidth);
}

export function keyOf(number: i32): i32 {
  return keys + number * keyWidth;
}

/** Gives the next number to the state of a step or a claim. The caller fills its slot. */
export function append(step: i32, parent: i32): void {
  const number = word(Head.size);
  copyWords(step + Step.key, keyOf(number), keyWidth);
  if (stateAt !== Step.key) {
    copyWords(step + stateAt, word(Head.nextState), width);
    setWord(Head.nextState, word(Head.nextState) + width);
  }
  setWord(parents + number, parent);
  setWord(Head.size, number + 1);
  if (parent < word(Head.deepest)) return;
  setWord(Head.depth, word(Head.depth) + 1);
  setWord(Head.deepest, number);
}

/** The number of the state that a step leads to; it is the former size if the state is new. */
export function add(step: i32, parent: i32): i32 {
  const hash = hashOfKey(step + Step.key);
  const mask = word(Head.slotWords) - 1;
  for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
    const number = word(slots + slot + 1) - 1;
    if (number < 0) break;
    if (word(slots + slot) === hash && sameWords(keyOf(number), step + Step.key, keyWidth))
      return number;
  }
  append(step, parent);
  addPair(slots, mask, hash, word(Head.size));
  return word(Head.size) - 1;
}

/** Prepares for the index to be doubled in so many parts. */
export function splitIndex(parts: i32): void {
  const words = word(Head.slotWords);
  for (let part = 0; part < parts; part++)
    setWord(Head.gaps + part, gapFrom(slots, words, (words / parts) * part));
  setWord(Head.gaps + parts, word(Head.gaps) + words);
}

/** Gives 1. Once all parts are done, the engine notes the new length. */
export function growPart(part: i32): i32 {
  const words = word(Head.slotWords);
  refit(slots, words, 2 * words, word(Head.gaps + part), word(Head.gaps + part + 1), i32.MAX_VALUE);
  return 1;
}

/** For when the keys have changed. */
export function reindex(): void {
  const words = word(Head.slotWords);
  clearWords(slots, words);
  for (let number = 0; number < word(Head.size); number++)
    addPair(slots, words - 1, hashOfKey(keyOf(number)), number + 1);
}
