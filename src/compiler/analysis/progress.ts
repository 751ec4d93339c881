/** Deadlock freedom as a state predicate, from each rule's enabling condition. */
import { bind, bool, ite, junction, use, withLet } from "../ir/build.js";
import type { Expr } from "../ir/expr.js";
import type { GeneratorDef, ModelIR, StateExpr } from "../ir/model.js";
import type { StepsExpr } from "../ir/steps.js";

/** That the steps yield some state. */
function enabled(ir: ModelIR, steps: StepsExpr): Expr {
  switch (steps.kind) {
    case "yield":
    case "fail":
      return bool(steps.kind === "yield");
    case "choice":
      return junction(
        "or",
        steps.options.map((option) => enabled(ir, option)),
      );
    case "if":
      return ite(steps.condition, enabled(ir, steps.then), enabled(ir, steps.else));
    case "each":
      return bind("any", steps.variable, steps.domain, enabled(ir, steps.body));
    case "let":
      return withLet(steps.variable, steps.value, enabled(ir, steps.body));
    case "call": {
      const { parameters, body } = ir.generators.find(
        ({ name }) => name === steps.callee,
      ) as GeneratorDef;
      return parameters.reduceRight(
        (rest, one, i) => withLet(one, steps.args[i], rest),
        enabled(ir, body),
      );
    }
  }
}

/** That `unless` holds, or some rule is enabled. */
export function canProgress(ir: ModelIR, unless: StateExpr | null): StateExpr {
  const state = { name: "s", type: ir.state };
  const on = (part: Pick<StateExpr, "state">, body: Expr): Expr =>
    withLet(part.state, use(state), body);
  const steps = ir.rules.map((rule) => on(rule, enabled(ir, rule.body)));
  const excuse = unless ? [on(unless, unless.body)] : [];
  return { state, body: junction("or", [...excuse, ...steps]) };
}
