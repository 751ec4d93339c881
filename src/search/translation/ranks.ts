/** Compares each compiled rank and `pending` with the one that the model runs as JavaScript. */
import type { StateExpr } from "../../compiler/ir/model.js";
import { showApplied } from "../../graph/action.js";
import type { Parameters, State } from "../../graph/instance.js";
import { rankingOf } from "../../properties/core.js";
import { isRanked, pendingIn, type RankedCase, rankIn } from "../plain/ranks/hints.js";
import type { TransitionSystem } from "../plain/reference.js";
import { expected, requireEqual } from "./answers.js";
import type { Interpreted } from "./interpreted.js";
import { THROWS, UNKNOWN } from "./translation.js";

/** The cases that have a rank, written or inferred. An inferred one is of the state without history. */
export function rankedCases({ model, cases }: TransitionSystem): RankedCase[] {
  const inferred = new Map(Object.entries((!model.bare && model.inferredRanks) || {}));
  return cases.flatMap((one): RankedCase[] => {
    if (isRanked(one)) return [one];
    const found = inferred.get(one.name);
    if (!found || (one.form !== "temporal" && one.form !== "progress")) return [];
    const applied =
      <T>(hint: (...args: unknown[]) => T) =>
      (state: State, parameters: Parameters): T =>
        hint(state, ...one.arguments, parameters);
    const pending = found.pending ? applied(found.pending) : null;
    return [{ ...one, ranking: { rank: applied(found.rank), pending } }];
  });
}

/** `compiled` has the model's ranks on its properties. */
export function requireSameRanks(
  system: TransitionSystem,
  compiled: Interpreted,
  state: State,
): void {
  for (const one of rankedCases(system)) {
    const property = compiled.ir.properties.find(({ name }) => name === one.name);
    const ranking = property && rankingOf(property);
    if (!ranking) continue;
    const valueOf = (part: StateExpr): unknown =>
      compiled.inCase(property, part, one.arguments, state);
    const compare = (what: string, plain: () => unknown, value: unknown): void => {
      const about = `${what} of ${showApplied(one.name, one.arguments)} (${system.instance.label})`;
      requireEqual({ about, state }, expected(plain), value);
    };
    const entries = ranking.rank.map(valueOf);
    const failure = entries.find((entry) => entry === THROWS || entry === UNKNOWN);
    compare("the rank", () => rankIn(system, one, state), failure ?? entries);
    compare(
      "pending",
      () => pendingIn(system, one, state),
      !ranking.pending || valueOf(ranking.pending),
    );
  }
}
