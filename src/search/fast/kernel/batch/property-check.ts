/**
 * Runs the table of property checks on a batch, and says only whether all of them pass. If one does
 * not, the main thread expands those states again, and reports the violation.
 */
import { StepWord } from "../../../../compiler/targets/fast/layout";
import { BatchHeader, Target, Watched } from "../../offsets";
import { sameWords, setWord, word } from "../words";
import { batch, stateAt, watch, width } from "./host";
import { endOf, run, stepAt } from "./steps";

function ofSteps(): i32 {
  return watch + Watched.lists + 3 * word(watch + Watched.ofStates);
}

function progress(): i32 {
  return ofSteps() + word(watch + Watched.ofSteps);
}

function passesState(state: i32): bool {
  for (let test = watch + Watched.lists, end = ofSteps(); test < end; test += 3)
    if (run(word(test), state, word(test + 1)) !== word(test + 2)) return false;
  return true;
}

function passesStep(source: i32, step: i32): bool {
  const state = step + stateAt;
  const skipsSame = word(watch + Watched.skipsSame) !== 0;
  if (skipsSame || word(watch + Watched.ofSteps) > 0) {
    const isSame = sameWords(source, state, width);
    if (isSame && skipsSame) setWord(step + StepWord.target, Target.same);
    for (let test = ofSteps(), end = progress(); !isSame && test < end; test++)
      if (run(word(test), source, state) === 0) return false;
  }
  const place = word(step + StepWord.target);
  if (place !== Target.beyond) return place !== Target.failed;
  return word(watch + Watched.hasCut) !== 0 && passesState(state);
}

/** Checks the progress properties in a state whose steps are those from `first` up to `end`. */
function passesProgress(source: i32, first: i32, end: i32): bool {
  for (let i = 0; i < word(watch + Watched.progress); i++) {
    const unless = word(progress() + 2 * i);
    const counts = word(progress() + 2 * i + 1);
    let step = first;
    while (step < end && word(counts + word(stepAt(step) + StepWord.action)) === 0) step++;
    if (step === end && (unless < 0 || run(unless, source, 0) === 0)) return false;
  }
  return true;
}

/** Runs the checks that do not depend on which states are new. */
export function passesSteps(sources: i32): bool {
  for (let i = 0, first = 0; i < word(batch + BatchHeader.sources); first = endOf(i++)) {
    const source = sources + i * width;
    for (let step = first, end = endOf(i); step < end; step++)
      if (!passesStep(source, stepAt(step))) return false;
    if (!passesProgress(source, first, endOf(i))) return false;
  }
  return true;
}

/** Runs the state checks on the targets of the `count` steps that are listed at `steps`. */
export function passesStates(steps: i32, count: i32): bool {
  for (let i = 0; i < count; i++) if (!passesState(stepAt(word(steps + i)) + stateAt)) return false;
  return true;
}
