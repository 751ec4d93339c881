/**
 * Builds a probe: a second run of TLC that locates an evaluation error. TLC gives a call stack only
 * for an error in an initial state, a step or a constraint. So the probe moves all other evaluated
 * expressions into constraints, and generates the module in a style that preserves the call stack.
 */
import { bool, ite, op } from "../../compiler/ir/build.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import type { PropertyDef } from "../../compiler/ir/model.js";
import { BOOL, type Named } from "../../compiler/ir/types.js";
import { stateExprsOf } from "../../compiler/analysis/properties.js";
import { restyled } from "../../compiler/targets/tla/module.js";
import { isSettledByRun } from "../../properties/core.js";
import type { Job } from "./job.js";

export interface Probe {
  readonly job: Job;
  /** Maps the label of a definition in the probe's module to its label in the model's module. */
  readonly labels: ReadonlyMap<string, string>;
}

const TRUE = bool(true);

/** An expression that is always true, but forces TLC to evaluate `body`. */
const evaluated = (body: Expr): Expr => op("eq", BOOL, body, body);

export function probeOf(job: Job): Probe {
  const { ir, instance } = job;
  const properties: PropertyDef[] = [];
  const labels = new Map<string, string>();
  const anyState: Variable = { name: "s", type: ir.state };
  const add = (kind: string, { name, span }: Named, body: Expr, state = anyState): void => {
    const probe = `probe ${properties.length}`;
    labels.set(`property ${probe}`, kind === "view" ? "the view" : `${kind} ${name}`);
    properties.push({ form: "invariant", name: probe, span, holds: { state, body } });
  };
  // Outside the constraint TLC evaluates only the invariants.
  const inside = (then: Expr): Expr => (ir.constraint ? ite(ir.constraint.body, then, TRUE) : then);
  for (const assumption of ir.assumptions)
    add("assumption", assumption, evaluated(assumption.body));
  if (instance.view && ir.view)
    add("view", ir.view, inside(evaluated(ir.view.body)), ir.view.state);
  for (const property of ir.properties.filter(({ name }) => instance.properties.includes(name)))
    for (const { state, body } of stateExprsOf(property)) {
      const check = evaluated(body);
      add("property", property, isSettledByRun(property) ? check : inside(check), state);
    }
  return {
    labels,
    job: {
      tlc: job.tlc,
      overrides: job.overrides,
      ir: restyled({ ...ir, assumptions: [], properties }, "locatable"),
      instance: { ...instance, properties: properties.map(({ name }) => name) },
      invariantsAsConstraints: true,
    },
  };
}
