/** The grid of a model: the claims, their cells, and the theory that defines what they speak of. */
import { checkedOn, isDeadlockFreedom } from "../../../../properties/core.js";
import { renderTemplate } from "../../../../support/templates.js";
import type { ModelIR } from "../../../ir/model.js";
import { fill, nest, render } from "../../shared/layout.js";
import { GridBuilder } from "./builder.js";
import type { Grid, GridFact } from "./claims.js";
import { stepClaim } from "./step-claims.js";

const wrapped = (words: readonly string[]): string => render(["  ", nest(2, fill("", words))]);

/** The same model and facts always give the same grid. */
export function gridOf(source: ModelIR, facts: readonly GridFact[]): Grid {
  const builder = new GridBuilder(source);
  const { names, ir, relations, state } = builder;
  const invariants = ir.properties.flatMap((one) =>
    one.form === "invariant" ? builder.invariant(one) : [],
  );
  const live = ir.properties.filter(isDeadlockFreedom);
  const canStep = live.length > 0 ? builder.canStep() : null;
  const deadlocks = live.map((one) => builder.deadlockFree(one, canStep ?? ""));
  const ofSteps = checkedOn("step", ir.properties).map((one) => stepClaim(builder, one));
  const stepCases = ofSteps.length > 0 && names.claim("step_by_rules");
  const neverThrows = builder.neverThrows();
  const [induction, conjunction, finite, stepped] = [
    "grid_induct",
    "invariants_hold",
    "finite_parameters",
    "can_step_has_step",
  ].map((name) => names.claim(name));
  const finiteParameters = builder.finiteParameters();
  const locale = finiteParameters ? names.claim(`${names.theory}_finite`) : names.theory;
  // Facts come last, so that no other name depends on which of them there are.
  const dull = [...builder.finiteFacts(), ...facts.map((fact) => builder.fact(fact))];
  const theory = `${names.theory}_Grid`;
  const text = renderTemplate("prover/grid.thy", {
    ...{ theory, model: names.theory, state, locale, induction, finite, finiteParameters },
    ...{ canStep, stepped, deadlocks, ofSteps, stepCases, definitions: builder.definitions },
    relations: relations.map((relation, i) => ({ ...relation, number: i + 3, place: i + 2 })),
    unfoldings: wrapped([...new Set(builder.unfoldings)].map((name) => `${name}_def`)),
    assumptions: ir.assumptions.map((one) => names.of(one)).join(" "),
  });
  return {
    ...{
      theory,
      text,
      cellsTheory: `${names.theory}_Cells`,
      locale,
      state,
      induction,
      conjunction,
    },
    rules: ir.rules.length,
    claims: [...invariants, ...dull, ...deadlocks, ...ofSteps, neverThrows],
    neverThrows,
  };
}
