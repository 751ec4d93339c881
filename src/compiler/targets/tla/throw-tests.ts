/**
 * Adds invariants which say that no rule or property throws. TLC evaluates definitions, arguments
 * and functions lazily, and so would miss much that throws in JavaScript.
 */
import { Definedness } from "../../analysis/definedness.js";
import { stateExprsOf, stepExprsOf } from "../../analysis/properties.js";
import type { Instance } from "../../../graph/instance.js";
import { isTrue, junction, op, tupleOf, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { ModelIR, PropertyDef, StateExpr, StepExpr } from "../../ir/model.js";
import { BOOL, type Named } from "../../ir/types.js";
import { substitute } from "../../ir/walk.js";
import { stepTestsOf } from "../../analysis/step-tests.js";

export interface ThrowTests {
  /** The model with the tests among its properties. */
  readonly ir: ModelIR;
  /** The tests' names. Their conditions are only sufficient, so one may fail without a throw. */
  readonly tests: readonly string[];
}

export function withThrowTests(ir: ModelIR, instance: Instance): ThrowTests {
  const { constraint, stepConstraint } = ir;
  const view = instance.view ? ir.view : null;
  const stepTests = stepTestsOf(ir);
  const runsOthers = [...stepTests.tests.values()].some(({ runsOther }) => runsOther);
  const own = runsOthers ? stepTests.functions : ir.functions;
  // No name in the model has a space, so these cannot clash.
  const definedness = new Definedness({ ...ir, functions: own }, (callee) => `${callee} defined`);
  const head = (part: string, { span }: Named): Named => ({
    name: `that ${part} does not throw`,
    span,
  });
  const test = (named: Named, { state }: Pick<StateExpr, "state">, body: Expr): PropertyDef[] =>
    isTrue(body) ? [] : [{ ...named, form: "invariant", holds: { state, body } }];
  /** A search takes no step from a state that is outside the constraint. */
  const inside = ({ state }: Pick<StateExpr, "state">, body: Expr): Expr => {
    if (!constraint || isTrue(body)) return body;
    const holds = substitute(constraint.body, constraint.state, use(state));
    return junction("or", [op("not", BOOL, holds), body]);
  };
  const stepTest = (named: Named, { state, next, body }: StepExpr): PropertyDef[] => {
    const holds = { state, next, body: definedness.of(body) };
    return isTrue(holds.body) ? [] : [{ ...named, form: "step", holds }];
  };
  const ofProperty = (property: PropertyDef): PropertyDef[] => {
    const ofSteps = stepExprsOf(property).flatMap((step) =>
      stepTest(head(property.name, property), step),
    );
    const parts = [
      ...stateExprsOf(property),
      stepTests.tests.get(property.name)?.runsOther ?? [],
    ].flat();
    const ofStates = parts.flatMap((part, i) =>
      test(
        head(i === 0 ? property.name : `the rest of ${property.name}`, property),
        part,
        definedness.of(part.body),
      ),
    );
    return [...ofStates, ...ofSteps];
  };
  const ofView = view && inside(view, definedness.of(view.body));
  // TLC checks in order. Invariants precede the rules' tests, as a violation explains a throw.
  const before = [
    ...(constraint
      ? test(head("the constraint", constraint), constraint, definedness.of(constraint.body))
      : []),
    ...(stepConstraint
      ? stepTest(head("the step constraint", stepConstraint), stepConstraint)
      : []),
    ...ir.properties.filter(({ name }) => instance.properties.includes(name)).flatMap(ofProperty),
    ...(view && ofView ? test(head("the view", view), view, ofView) : []),
  ];
  const after = ir.rules
    .filter(({ name }) => instance.rules.includes(name))
    .flatMap((rule) =>
      test(head(`rule ${rule.name}`, rule), rule, inside(rule, definedness.ofSteps(rule.body))),
    );
  const tests = [...before, ...after].map(({ name }) => name);
  if (tests.length === 0) return { ir, tests };
  const functions = [...own, ...definedness.functions];
  const properties = [...before, ...ir.properties, ...after];
  // TLC checks invariants only in states whose view is new, so the view must include its own test.
  const tested =
    view && ofView && !isTrue(ofView) ? { ...view, body: tupleOf([view.body, ofView]) } : ir.view;
  return { ir: { ...ir, functions, properties, view: tested }, tests };
}
