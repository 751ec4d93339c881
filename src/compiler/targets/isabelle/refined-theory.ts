/** The extra theory of a refinement's abstract model: its assumptions and its steps as predicates. */
import type { ModelIR } from "../../ir/model.js";
import { TermPrinter } from "./expr.js";
import type { Naming } from "./naming.js";
import { refinedThrows } from "./refined-throws.js";
import { REFINED, refinedTheoryName } from "./refinement.js";
import { ruleRelation } from "./relations.js";
import { TheorySourceMap, type Theory } from "./source-map.js";
import { apply, atom, chain, infix, quoted } from "./term.js";
import { signature } from "./types.js";

const STATES = ["s", "s'"].map(atom);

/** `source` is the model with its casts and checks. */
export function refinedTheory(source: ModelIR, names: Naming): Theory {
  const { ir } = names;
  const printer = new TermPrinter(names);
  const state = names.of(ir.state);
  const relations = ir.rules.map((rule) =>
    ruleRelation(rule, REFINED.relation(names.rule(rule.name)), state, printer),
  );
  const assumptions = ir.assumptions.map(({ body }) => printer.print(body, names.locals()));
  const moves = chain(
    "∨",
    relations.map(({ name }) => apply(name, ...STATES)),
  );
  return new TheorySourceMap().render("refined.thy", {
    ...{ theory: refinedTheoryName(names), model: names.theory, relations, names: REFINED },
    assumptions: quoted(infix(atom(REFINED.assumptions), "⟷", chain("∧", assumptions))),
    conditions: refinedThrows(source, names).definitions,
    signature: signature("definition", REFINED.moves, [state, state, "bool"]),
    moves: quoted(infix(apply(REFINED.moves, ...STATES), "⟷", moves)),
  });
}
