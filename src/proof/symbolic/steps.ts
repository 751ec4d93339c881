/** An action as one symbolic step. Its choices are fresh inputs, so loops are not unrolled. */
import type { Expr } from "../../compiler/ir/expr.js";
import type { FunctionDef, GeneratorDef, RuleDef } from "../../compiler/ir/model.js";
import type { StepsExpr } from "../../compiler/ir/steps.js";
import { type Bit, FALSE, TRUE } from "./circuit.js";
import type { SymbolicEvaluator } from "./evaluator.js";
import { memberType } from "./layout.js";
import { merge } from "./merge.js";
import { restricted } from "./tables.js";
import { bitOf, type Guarded, membersOf, provided, type Sym, whens } from "./values.js";

export interface SymbolicStep {
  /** Whether the choices lead to a `yield`. */
  readonly taken: Bit;
  readonly after: Sym;
  /** What the outermost loop has chosen, which in a rule from `eachOf` is its argument. */
  readonly argument?: Sym;
  /** Whether the rule throws on the path that the choices select. */
  readonly throws: Bit;
}

function isOfSubsets(e: SymbolicEvaluator, domain: Expr): boolean {
  if (domain.kind === "op") return domain.op === "subsets";
  if (domain.kind === "let") return isOfSubsets(e, domain.body);
  if (domain.kind === "bind") return domain.binder === "filter" && isOfSubsets(e, domain.domain);
  return (
    domain.kind === "call" && isOfSubsets(e, (e.functions.get(domain.callee) as FunctionDef).body)
  );
}

/** Chooses an element of a set. A subset is chosen bit by bit, as there are too many to list. */
function pick(e: SymbolicEvaluator, domain: Expr): Guarded {
  const { circuit: c } = e;
  const type = memberType(domain.type);
  if (isOfSubsets(e, domain))
    switch (domain.kind) {
      case "op":
        return { when: TRUE, value: restricted(c, type, e.value(domain.args[0]), () => c.input()) };
      case "let":
        return e.binding([domain.variable], [e.value(domain.value)], () => pick(e, domain.body));
      case "call": {
        const { parameters, body } = e.functions.get(domain.callee) as FunctionDef;
        return e.binding(parameters, e.values(domain.args), () => pick(e, body));
      }
      case "bind": {
        const { when, value } = pick(e, domain.domain);
        const isKept = bitOf(e.valueWith(when, [domain.variable], [value], domain.body));
        return { when: c.and(when, isKept), value };
      }
    }
  const members = membersOf(e.value(domain));
  const chosen = c.oneOf(members.length);
  const isSure = members.length > 0 && members.every(({ when }) => when === TRUE);
  const when = isSure ? TRUE : c.any(members.map(({ when }, i) => c.and(when, chosen[i])));
  const options = members.map(({ value }, i) => ({ when: chosen[i], value }));
  return { when, value: merge(c, type, options) };
}

/** The states that are yielded, under conditions that exclude each other. */
function yields(e: SymbolicEvaluator, steps: StepsExpr, onPick?: (value: Sym) => void): Guarded[] {
  const { circuit: c } = e;
  const under = (condition: Bit, work: () => Guarded[]): Guarded[] =>
    condition === FALSE ? [] : provided(c, condition, e.under(condition, work));
  switch (steps.kind) {
    case "yield":
      return [{ when: TRUE, value: e.value(steps.state) }];
    case "choice": {
      const chosen = c.oneOf(steps.options.length);
      return steps.options.flatMap((option, i) => provided(c, chosen[i], yields(e, option)));
    }
    case "if": {
      const condition = e.bit(steps.condition);
      return [
        ...under(condition, () => yields(e, steps.then)),
        ...under(-condition, () => yields(e, steps.else)),
      ];
    }
    case "each": {
      const { when, value } = pick(e, steps.domain);
      onPick?.(value);
      return under(when, () => e.binding([steps.variable], [value], () => yields(e, steps.body)));
    }
    case "let":
      return e.binding([steps.variable], [e.value(steps.value)], () => yields(e, steps.body));
    case "call": {
      const callee = e.ir.generators.find(({ name }) => name === steps.callee) as GeneratorDef;
      return e.binding(callee.parameters, e.values(steps.args), () => yields(e, callee.body));
    }
    case "fail":
      e.throwWhere(TRUE);
      return [];
  }
}

export function stepOf(
  e: SymbolicEvaluator,
  { state, body }: Pick<RuleDef, "state" | "body">,
  before: Sym,
): SymbolicStep {
  let argument: Sym | undefined;
  const { value: found, throws } = e.attempt(() =>
    e.binding([state], [before], () => yields(e, body, (value) => (argument = value))),
  );
  const taken = e.circuit.any(whens(found));
  return { taken, after: merge(e.circuit, e.ir.state, found), argument, throws };
}
