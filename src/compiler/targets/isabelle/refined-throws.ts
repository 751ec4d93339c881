/** The conditions under which a refinement's abstract model does not throw, defined in that model's locale. */
import { Definedness } from "../../analysis/definedness.js";
import { isTrue, junction, use } from "../../ir/build.js";
import { functionGroups } from "../../ir/cycles.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { ModelIR } from "../../ir/model.js";
import { BOOL } from "../../ir/types.js";
import { substitute } from "../../ir/walk.js";
import { conditionFunctions } from "./edition.js";
import { TermPrinter } from "./expr.js";
import { functionCommands } from "./functions.js";
import { addedCallee, type Naming } from "./naming.js";
import { REFINED } from "./refinement.js";
import { splitView } from "./view-part.js";

export interface RefinedThrows {
  readonly definitions: readonly string[];
  readonly unfoldings: readonly string[];
  /** A constant of the locale: neither the assumptions throw, nor `init`. Null if they cannot. */
  readonly atStart: string | null;
  /** Likewise a predicate on a state: no rule throws there. */
  readonly inState: string | null;
}

export function refinedThrows(source: ModelIR, names: Naming): RefinedThrows {
  const kept = new Set(splitView(names.ir, source).core.functions.map(({ name }) => name));
  const definedness = new Definedness(
    { ...source, functions: source.functions.filter(({ name }) => kept.has(name)) },
    (callee) => addedCallee(REFINED.defined(names.callee(callee))),
  );
  const conditions = [...definedness.functions];
  const define = (constant: string, parameters: Variable[], parts: Expr[]): string | null => {
    const [name, body] = [addedCallee(constant), junction("and", parts)];
    if (isTrue(body)) return null;
    conditions.push({ name, span: source.span, parameters, returns: BOOL, body, recursive: false });
    return constant;
  };
  const state = { name: "s", type: source.state };
  const atStart = define(
    REFINED.startsSafely,
    [],
    [
      ...source.assumptions.map(({ body }) => definedness.of(body)),
      definedness.ofSteps(source.init.body),
    ],
  );
  const inState = define(
    REFINED.movesSafely,
    [state],
    source.rules.map((rule) => substitute(definedness.ofSteps(rule.body), rule.state, use(state))),
  );
  const needed = atStart === null && inState === null ? [] : conditions;
  const functions = conditionFunctions(needed, names.edition);
  const printer = new TermPrinter(names);
  return {
    definitions: functionGroups(functions).map((group) => functionCommands(group, printer).text),
    unfoldings: functions
      .filter(({ recursive }) => !recursive)
      .map(({ name }) => `${names.theory}_model.${names.callee(name)}`),
    atStart,
    inState,
  };
}
