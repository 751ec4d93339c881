/** Declares a model's definitions as code equations, for Isabelle's code generator. */
import { functionGroups } from "../../ir/cycles.js";
import type { Expr } from "../../ir/expr.js";
import type { ModelIR } from "../../ir/model.js";
import { isPartial } from "../../ir/operations.js";
import type { StepsExpr } from "../../ir/steps.js";
import { visitExpr, visitSteps } from "../../ir/walk.js";
import { functionCommands } from "./functions.js";
import type { Naming } from "./naming.js";

/**
 * The commands that make a model's definitions executable. ML evaluates a constant when its code is
 * loaded, needed or not, so a constant that may fail is inlined instead.
 */
export function codeDeclarations(ir: ModelIR, names: Naming): string[] {
  const plain: string[] = [];
  const inlined: string[] = [];
  const fallible = new Set<string>();
  const mayFail = (node: Expr | StepsExpr): boolean =>
    node.kind === "fail" ||
    (node.kind === "op" && isPartial(node.op)) ||
    (node.kind === "field" && node.base.type.kind === "union") ||
    (node.kind === "call" && fallible.has(node.callee));
  const noting = (name: string) => (node: Expr | StepsExpr) => mayFail(node) && fallible.add(name);
  const listFor = (name: string, arity: number): string[] =>
    arity === 0 && fallible.has(name) ? inlined : plain;

  for (const group of functionGroups(ir.functions)) {
    for (const { name, body, recursive } of group) {
      if (recursive) fallible.add(name);
      visitExpr(body, noting(name));
    }
    const { equations } = functionCommands(group, names);
    // The combined function of a mutually recursive group comes first, and is never inlined.
    if (group.length > 1) plain.push(equations[0]);
    for (const [i, { name, parameters }] of group.entries())
      listFor(name, parameters.length).push(...(group.length > 1 ? [equations[i + 1]] : equations));
  }
  for (const { name, body, parameters } of ir.generators) {
    visitSteps(body, noting(name), noting(name));
    listFor(name, parameters.length).push(`${names.callee(name)}_set_def`);
  }
  const invariants = ir.properties.filter(({ form }) => form === "invariant");
  for (const named of [...invariants, ir.constraint, ir.stepConstraint, ir.view])
    if (named && !names.isAlias(named)) plain.push(`${names.of(named)}_def`);
  plain.push(...ir.rules.map((rule) => `${names.rule(rule.name)}_successors_def`));
  for (const { name, hasArgument } of ir.rules)
    if (hasArgument) plain.push(`${names.rule(name)}_arguments_def`);
  plain.push("initial_states_def", "successors.simps");
  const declare = (attribute: string) => (fact: string) =>
    `declare ${names.theory}_model.${fact} [folded Stdform_Exec.filtered_def, ${attribute}]`;
  return [...plain.map(declare("code")), ...inlined.map(declare("code_unfold"))];
}
