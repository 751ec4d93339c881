/** Defines an operator for each rule and argument, since TLC's step labels omit the argument. */
import type { Action } from "../../../graph/action.js";
import { argumentIn, ruleNamed } from "../../ir/model.js";
import { lookUp, type NameScope } from "../shared/names.js";
import type { Translation } from "./context.js";
import { printExpr } from "./expressions/expr.js";
import { anyStepOf, overArguments } from "./rules.js";
import {
  apply,
  atom,
  bullets,
  definition,
  junction,
  not,
  relation,
  set,
  setInfix,
  type TlaTerm,
} from "./syntax.js";
import { printValue } from "./values.js";

export interface Labels {
  readonly definitions: readonly string[];
  /** The action that each operator stands for, by the operator's name. */
  readonly actions: ReadonlyMap<string, Action>;
}

/**
 * Operators that together cover the rules' steps. A step whose argument is not in `actions` is
 * labelled with its rule alone. With `byNext`, for an edited module, they cover the steps of Next.
 */
export function labelsFor(
  model: Translation,
  rules: readonly string[],
  actions: readonly Action[],
  { scope, byNext }: { readonly scope: NameScope; readonly byNext: boolean },
): Labels {
  const labels = { definitions: [] as string[], actions: new Map<string, Action>() };
  const define = (action: Action, ...conjuncts: TlaTerm[]): void => {
    const name = scope.claim(`MCAction${labels.actions.size}`);
    labels.actions.set(name, action);
    labels.definitions.push(definition(name, [], bullets("/\\", conjuncts)));
  };
  const allowed = byNext ? [atom("Next")] : [];
  for (const rule of rules) {
    const argument = argumentIn(ruleNamed(model.ir, rule));
    if (!argument) {
      define({ rule }, anyStepOf(rule, model), ...allowed);
      continue;
    }
    const own = actions.filter((action) => action.rule === rule);
    const values = own.map((action) => printValue(action.argument, argument.variable.type, model));
    const domain = printExpr(argument.domain, model.top());
    values.forEach((value, i) => {
      const step = apply(lookUp(model.names.rules, rule), [value]);
      define(own[i], relation(value, "\\in", domain), step, ...allowed);
    });
    const others = overArguments(rule, "\\E", model, undefined, (all) =>
      setInfix(all, "\\", set(values)),
    );
    define({ rule }, others, ...allowed);
  }
  if (byNext) {
    const steps = rules.map((rule) => anyStepOf(rule, model));
    define({ rule: "Next" }, atom("Next"), not(junction("\\/", steps)));
  }
  return labels;
}
