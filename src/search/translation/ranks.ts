/** Compares each compiled rank and `pending` with the one that the model runs as JavaScript. */
import type { StateExpr } from "../../compiler/ir/model.js";
import { showApplied } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import { rankingOf } from "../../properties/core.js";
import { isRanked, pendingIn, rankIn } from "../plain/ranks/hints.js";
import type { TransitionSystem } from "../plain/reference.js";
import { expected, requireEqual } from "./answers.js";
import type { Interpreted } from "./interpreted.js";
import { THROWS, UNKNOWN } from "./translation.js";

/** `compiled` has the model's ranks on its properties. */
export function requireSameRanks(
  system: TransitionSystem,
  compiled: Interpreted,
  state: State,
): void {
  for (const one of system.cases.filter(isRanked)) {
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
