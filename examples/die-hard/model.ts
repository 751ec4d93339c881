import { defineModel, type Steps } from "stdform";

const SMALL = 3;
const BIG = 5;

/** The gallons of water in each jug. */
interface State {
  readonly small: number;
  readonly big: number;
}

function* init(): Steps<State> {
  yield { small: 0, big: 0 };
}

function* FillSmall(s: State): Steps<State> {
  yield { ...s, small: SMALL };
}

function* FillBig(s: State): Steps<State> {
  yield { ...s, big: BIG };
}

function* EmptySmall(s: State): Steps<State> {
  yield { ...s, small: 0 };
}

function* EmptyBig(s: State): Steps<State> {
  yield { ...s, big: 0 };
}

/** Pour until the small jug is empty or the big one is full. */
function* PourIntoBig(s: State): Steps<State> {
  const poured = Math.min(s.small, BIG - s.big);
  yield { small: s.small - poured, big: s.big + poured };
}

/** Pour until the big jug is empty or the small one is full. */
function* PourIntoSmall(s: State): Steps<State> {
  const poured = Math.min(s.big, SMALL - s.small);
  yield { small: s.small + poured, big: s.big - poured };
}

/** Neither jug holds less than nothing, or more than fits. */
function NoSpill(s: State): boolean {
  return 0 <= s.small && s.small <= SMALL && 0 <= s.big && s.big <= BIG;
}

/** False on purpose: its counterexample is the solution. */
function Unsolved(s: State): boolean {
  return s.big !== 4;
}

/** The puzzle from Die Hard with a Vengeance: measure four gallons with jugs of three and five. */
export default defineModel<State>({
  name: "DieHard",
  init,
  rules: { FillSmall, FillBig, EmptySmall, EmptyBig, PourIntoBig, PourIntoSmall },
  properties: { NoSpill, Unsolved },
});
