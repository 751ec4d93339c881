/** Isabelle's search evaluates only rules and invariants, so this puts all else into those forms. */
import { Definedness } from "../../../src/compiler/analysis/definedness.js";
import { stateExprsOf } from "../../../src/compiler/analysis/properties.js";
import { stepTestsOf } from "../../../src/compiler/analysis/step-tests.js";
import { junction, op, use } from "../../../src/compiler/ir/build.js";
import type { Expr, Variable } from "../../../src/compiler/ir/expr.js";
import type { ModelIR, PropertyDef, RuleDef } from "../../../src/compiler/ir/model.js";
import type { StateExpr, StepExpr } from "../../../src/compiler/ir/model.js";
import { NO_STEPS, type StepsExpr } from "../../../src/compiler/ir/steps.js";
import { BOOL } from "../../../src/compiler/ir/types.js";
import { mapSteps, substitute } from "../../../src/compiler/ir/walk.js";

/** The name of the first invariant: the conditions that `NeverThrows` has for a state. */
export const DEFINED = "is defined";
/** These stand before the name of an `everyStep` or a `refines`. */
export const INITIALLY = "initially ";
export const BREAKING = "breaking ";

const binding = (variable: Variable, value: Expr, body: StepsExpr): StepsExpr => ({
  kind: "let",
  variable,
  value,
  body,
});

/** Those of the model's steps that fail `test`. */
function breaking(ir: ModelIR, { state, next, body: test }: StepExpr): StepsExpr {
  const failing = (steps: StepsExpr): StepsExpr => {
    if (steps.kind === "call") {
      const { parameters, body } = ir.generators.filter(({ name }) => name === steps.callee)[0];
      return parameters.reduceRight(
        (rest, one, i) => binding(one, steps.args[i], rest),
        failing(body),
      );
    }
    if (steps.kind !== "yield") return mapSteps(steps, (expr) => expr, failing);
    const condition = junction("or", [op("eq", BOOL, use(state), use(next)), test]);
    const taken: StepsExpr = { kind: "yield", state: use(next) };
    return binding(next, steps.state, { kind: "if", condition, then: NO_STEPS, else: taken });
  };
  const options = ir.rules.map((rule) => binding(rule.state, use(state), failing(rule.body)));
  return { kind: "choice", options };
}

export function withProbes(ir: ModelIR): ModelIR {
  const { span } = ir;
  const { tests, functions } = stepTestsOf(ir);
  const definedness = new Definedness({ ...ir, functions }, (callee) => `${callee} is defined`);
  const state: Variable = { name: "s", type: ir.state };
  const invariant = (name: string, holds: StateExpr): PropertyDef => ({
    form: "invariant",
    name,
    span,
    holds,
  });
  const conditions = [
    ...ir.rules.map((rule) => ({ ...rule, body: definedness.ofSteps(rule.body) })),
    ...ir.properties
      .flatMap(stateExprsOf)
      .map((one) => ({ ...one, body: definedness.of(one.body) })),
  ].map((one) => substitute(one.body, one.state, use(state)));
  const probes = [...tests].map(([name, { step }]): RuleDef => {
    return { name: BREAKING + name, span, state: step.state, body: breaking(ir, step) };
  });
  return {
    ...ir,
    functions: [...functions, ...definedness.functions],
    rules: [...ir.rules, ...probes],
    properties: [
      invariant(DEFINED, { state, body: junction("and", conditions) }),
      ...ir.properties.filter(({ form }) => form === "invariant"),
      ...[...tests].flatMap(([name, { initially }]) =>
        initially ? invariant(INITIALLY + name, initially) : [],
      ),
    ],
  };
}
