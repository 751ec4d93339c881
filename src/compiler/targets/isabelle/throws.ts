/** The conditions under which a model does not throw, as definitions in its locale. */
import { uncast } from "../../analysis/casts.js";
import { Definedness } from "../../analysis/definedness.js";
import { isTrue, junction, use } from "../../ir/build.js";
import { functionGroups } from "../../ir/cycles.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import { BOOL } from "../../ir/types.js";
import { substitute } from "../../ir/walk.js";
import { functionCommands, unfoldable } from "./functions.js";
import { addedCallee, type Naming } from "./naming.js";
import { REFINED } from "./refinement.js";

/** Analyses the source model, checks included, without the functions that only its view uses. */
export function definednessOf(
  { source, core }: Naming,
  nameFor: (callee: string) => string,
): Definedness {
  const kept = new Set(core.functions.map(({ name }) => name));
  const functions = source.functions.filter(({ name }) => kept.has(name));
  return new Definedness({ ...source, functions }, nameFor);
}

interface Conditions {
  readonly definitions: readonly string[];
  /** The constants that a proof can unfold. */
  readonly unfoldings: readonly string[];
}

/** Defines the conditions. A recursive one is not simplified, for the reason in `simplifyModel`. */
export function conditionCommands(conditions: readonly FunctionDef[], names: Naming): Conditions {
  const functions = conditions.map((one) => ({
    ...one,
    body: (one.recursive ? uncast : names.edition.condition)(one.body),
  }));
  return {
    definitions: functionGroups(functions).map((group) => functionCommands(group, names).text),
    unfoldings: unfoldable(functions, names),
  };
}

/** The well-definedness conditions of a refinement's abstract model. */
interface RefinedThrows extends Conditions {
  /** The constant that states that the assumptions and `init` do not throw. Null if they cannot. */
  readonly atStart: string | null;
  /** The predicate that no rule throws in a state. Null if no rule can throw. */
  readonly inState: string | null;
}

export function refinedThrows(names: Naming): RefinedThrows {
  const { source } = names;
  const definedness = definednessOf(names, (callee) =>
    addedCallee(REFINED.defined(names.callee(callee))),
  );
  const conditions = [...definedness.functions];
  const define = (constant: string, parameters: Variable[], parts: Expr[]): string | null => {
    const [name, body] = [addedCallee(constant), junction("and", parts)];
    if (isTrue(body)) return null;
    conditions.push({ name, span: source.span, parameters, returns: BOOL, body, recursive: false });
    return constant;
  };
  const state = { name: "s", type: source.state };
  const assumed = source.assumptions.map(({ body }) => definedness.of(body));
  const starts = [...assumed, definedness.ofSteps(source.init.body)];
  const atStart = define(REFINED.startsSafely, [], starts);
  const inState = define(
    REFINED.movesSafely,
    [state],
    source.rules.map((rule) => substitute(definedness.ofSteps(rule.body), rule.state, use(state))),
  );
  const needed = atStart === null && inState === null ? [] : conditions;
  return { ...conditionCommands(needed, names), atStart, inState };
}
