import type { SetOf } from "stdform";
import type { Agent, Delta, Entry1, Entry2, Knowledge, Value } from "./state.js";

/** What the round-r entries of M say of j's proposal. They all say the same, so any will do. */
export function heard(r: number, M: SetOf<Entry1>, j: Agent): Value {
  const said = M.filter((e) => e.round === r)
    .map((e) => (e.delta === null ? null : e.delta.get(j)))
    .filter((v) => v !== null);
  return said.isEmpty() ? null : said.min();
}

/** What round r has taught that V did not know: the Δ to relay in the next round. */
export function updater(r: number, M: SetOf<Entry1>, V: Knowledge): Delta {
  return V.mapValues((fact, j) => (fact.value === null ? heard(r, M, j) : null));
}

/** V with what round r has taught. */
export function updatek(r: number, M: SetOf<Entry1>, V: Knowledge): Knowledge {
  const news = updater(r, M, V);
  return V.mapValues((fact, j) => (news.get(j) === null ? fact : { value: news.get(j), round: r }));
}

/** V without what some received Phase 2 vector lacks. A suspicion erases nothing. */
export function correct(M: SetOf<Entry2>, V: Knowledge): Knowledge {
  return V.mapValues((fact, j) =>
    M.some((e) => e.V !== null && e.V.get(j).value === null) ? { value: null, round: 0 } : fact,
  );
}

/** The known value of the least agent, or ⊥ if V knows none. */
export function getfst(V: Knowledge): Value {
  const known = V.keys().filter((j) => V.get(j).value !== null);
  return known.isEmpty() ? null : V.get(known.min()).value;
}
