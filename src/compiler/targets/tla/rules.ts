/** The ways to speak of a rule, which may have an argument. */
import { argumentIn, ruleNamed } from "../../ir/model.js";
import type { Translation } from "./context.js";
import { printExpr } from "./expressions/expr.js";
import { lookUp } from "./names.js";
import { apply, atom, bound, quantified, type Term } from "./syntax.js";

/** What `say` gives of the rule's action, for some or for all values of its argument. */
export function overArguments(
  name: string,
  quantifier: "\\A" | "\\E",
  model: Translation,
  say: (action: Term, argument: Term | null) => Term = (action) => action,
  narrow: (domain: Term) => Term = (domain) => domain,
): Term {
  const operator = lookUp(model.names.rules, name);
  const argument = argumentIn(ruleNamed(model.ir, name));
  if (!argument) return say(atom(operator), null);
  const [variable] = model.top().bind(argument.variable);
  const domain = narrow(printExpr(argument.domain, model.top()));
  return quantified(
    quantifier,
    bound(variable, domain),
    say(apply(operator, [atom(variable)]), atom(variable)),
  );
}

/** A step of the rule, with any argument. */
export const anyStepOf = (name: string, model: Translation): Term =>
  overArguments(name, "\\E", model);
