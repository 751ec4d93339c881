/**
 * Writes an extra theory for the abstract model of a refinement. It defines that model's
 * assumptions and steps as predicates, for the refinement's proof obligations to use.
 */
import { printExpr } from "./expr.js";
import { localsOf } from "./locals.js";
import type { Naming } from "./naming.js";
import { REFINED, refinedTheoryName } from "./refinement.js";
import { ruleRelation } from "./relations.js";
import { type Theory, TheorySourceMap } from "./source-map.js";
import { apply, atom, chain, infix, NEXT_STATE, quoted, STATE } from "./term.js";
import { refinedThrows } from "./throws.js";
import { predicate } from "./types.js";

export function refinedTheory(names: Naming): Theory {
  const { ir } = names;
  const relations = ir.rules.map((rule) =>
    ruleRelation(rule, REFINED.relation(names.rule(rule.name)), names),
  );
  const assumptions = ir.assumptions.map(({ body }) => printExpr(body, localsOf(names)));
  const moves = relations.map(({ name }) => apply(name, STATE, NEXT_STATE));
  return new TheorySourceMap().render("refined.thy", {
    theory: refinedTheoryName(names),
    model: names.theory,
    relations,
    names: REFINED,
    assumptions: quoted(infix(atom(REFINED.assumptions), "⟷", chain("∧", assumptions))),
    conditions: refinedThrows(names).definitions,
    moves: predicate(REFINED.moves, ["s", "s'"], chain("∨", moves), names),
  });
}
