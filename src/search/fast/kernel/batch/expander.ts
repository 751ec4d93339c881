/**
 * Runs the compiled rules on a batch of states to generate their successors. It records its
 * progress in the batch's header, so that the caller can tell where the model threw.
 */
import { Own, StepWord } from "../../../../compiler/targets/fast/layout";
import { BatchHeader, Target } from "../../offsets";
import { copyWords, sameWords, setWord, word } from "../words";
import {
  batch,
  inConstraint,
  inStepConstraint,
  own,
  stack,
  stateAt,
  stepWords,
  view,
  width,
} from "./host";
import { endOf, run, stepAt } from "./steps";

/** No further state is expanded once a batch has this many steps. */
const ENOUGH_STEPS = 2048;

/** Software prefetch: the loads are independent, so their cache misses overlap. */
function prefetch(from: i32, to: i32): void {
  let sum = 0;
  for (let at = from; at < to; at++) sum ^= word(word(at) & ((word(at) & 1) - 1));
  setWord(own + Own.prefetched, sum);
}

/** Records where the current source's steps end, and gives the number of steps so far. */
export function endSource(): i32 {
  const source = word(batch + BatchHeader.sources);
  const steps = (word(own + Own.step) - stepAt(0)) / stepWords;
  setWord(batch + BatchHeader.ends + source, steps);
  setWord(batch + BatchHeader.sources, source + 1);
  return steps;
}

/** Runs an entry point on `count` states, or on fewer if the batch fills. */
export function expand(entry: i32, sources: i32, count: i32): void {
  prefetch(sources, sources + count * width);
  setWord(own + Own.top, stack);
  setWord(own + Own.step, stepAt(0));
  setWord(batch + BatchHeader.sources, 0);
  setWord(batch + BatchHeader.keyed, 0);
  for (let source = 0; source < count; source++) {
    setWord(own + Own.action, -1);
    run(entry, sources + source * width, 0);
    if (endSource() >= ENOUGH_STEPS) return;
  }
}

function allowsStep(source: i32, state: i32): bool {
  return sameWords(source, state, width) || run(inStepConstraint, source, state) !== 0;
}

/**
 * Applies the constraints and the view to each step. After a throw, it resumes at the next step.
 * `sources` is negative for the initial states.
 */
export function findKeys(sources: i32): void {
  let source = 0;
  const steps = endOf(word(batch + BatchHeader.sources) - 1);
  for (let step = word(batch + BatchHeader.keyed); step < steps; step++) {
    const at = stepAt(step);
    setWord(batch + BatchHeader.keyed, step + 1);
    setWord(at + StepWord.target, Target.failed);
    let isInside: bool = inConstraint < 0 || run(inConstraint, at + stateAt, 0) !== 0;
    if (isInside && inStepConstraint >= 0 && sources >= 0) {
      while (endOf(source) <= step) source++;
      isInside = allowsStep(sources + source * width, at + stateAt);
    }
    if (isInside && view >= 0) run(view, at + stateAt, at + StepWord.key);
    else if (isInside && stateAt !== StepWord.key)
      copyWords(at + stateAt, at + StepWord.key, width);
    setWord(at + StepWord.target, isInside ? Target.inside : Target.beyond);
  }
}
