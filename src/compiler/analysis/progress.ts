/** Enabling conditions of generators, and from them deadlock freedom as a state predicate. */
import { bind, bool, ite, junction, use, withLet, withLets } from "../ir/build.js";
import type { Expr } from "../ir/expr.js";
import { generatorNamed, type ModelIR, type StateExpr } from "../ir/model.js";
import type { StepsExpr } from "../ir/steps.js";

type Leaf = Extract<StepsExpr, { kind: "yield" | "call" | "fail" }>;

/** The condition that some path through the steps ends in a leaf where `ofLeaf` holds. */
export function onSomePath(steps: StepsExpr, ofLeaf: (leaf: Leaf) => Expr): Expr {
  const inner = (part: StepsExpr): Expr => onSomePath(part, ofLeaf);
  switch (steps.kind) {
    case "choice":
      return junction("or", steps.options.map(inner));
    case "if":
      return ite(steps.condition, inner(steps.then), inner(steps.else));
    case "each":
      return bind("any", steps.variable, steps.domain, inner(steps.body));
    case "let":
      return withLet(steps.variable, steps.value, inner(steps.body));
    case "yield":
    case "call":
    case "fail":
      return ofLeaf(steps);
  }
}

/** The condition that the steps yield some state that passes the test. */
export const yieldsSome = (ir: ModelIR, steps: StepsExpr, test: (state: Expr) => Expr): Expr =>
  onSomePath(steps, (leaf) => {
    if (leaf.kind !== "call") return leaf.kind === "yield" ? test(leaf.state) : bool(false);
    const { parameters, body } = generatorNamed(ir, leaf.callee);
    const args = parameters.map((variable, i) => ({ variable, value: leaf.args[i] }));
    return withLets(args, yieldsSome(ir, body, test));
  });

/** The predicate that `unless` holds or some rule outside `ignoring` is enabled. */
export function canProgress(
  ir: ModelIR,
  unless: StateExpr | null,
  ignoring: readonly string[] = [],
): StateExpr {
  const state = { name: "s", type: ir.state };
  const on = (part: Pick<StateExpr, "state">, body: Expr): Expr =>
    withLet(part.state, use(state), body);
  const steps = ir.rules
    .filter(({ name }) => !ignoring.includes(name))
    .map((rule) =>
      on(
        rule,
        yieldsSome(ir, rule.body, () => bool(true)),
      ),
    );
  const excuse = unless ? [on(unless, unless.body)] : [];
  return { state, body: junction("or", [...excuse, ...steps]) };
}
