import { writeModel } from "./models.js";

/** A lock that remembers who has had it. Its invariant breaks at the third tick. */
export const lockModel = () =>
  writeModel(`import { defineModel, eventually, mapOf, type MapOf, setOf, type SetOf, type Steps } from "stdform";
interface State { owner: string | null; seen: SetOf<string>; turns: MapOf<string, number>; now: number }
const NAMES = ["a", "b", "é"];
function* Take(s: State): Steps<State> {
  for (const who of NAMES)
    if (s.now >= 0 && s.owner === null)
      yield { ...s, owner: who, seen: s.seen.with(who), turns: s.turns.with(who, (s.turns.has(who) ? s.turns.get(who) : 0) + 1) };
}
function* Give(s: State): Steps<State> {
  if (s.owner !== null) yield { ...s, owner: null };
}
function* Tick(s: State): Steps<State> {
  yield { ...s, now: s.now + 1 };
}
export default defineModel<State>({
  name: "Lock",
  *init() { yield { owner: null, seen: setOf(), turns: mapOf(), now: 0 }; },
  rules: { Take, Give, Tick },
  properties: { Early: (s) => s.now < 3, Ends: eventually((s: State) => s.now > 0, { fair: ["Tick"] }) },
});`);
