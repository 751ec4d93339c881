/** The Isabelle target: a shallow embedding of the IR in HOL, with an inductive step relation. */
import { usesTextOps } from "../../analysis/text-use.js";
import type { ModelIR } from "../../ir/model.js";
import { type Edition, LATEST_EDITION } from "./edition.js";
import { execTheory } from "./exec-theory.js";
import { historyTheorem, historyTheory } from "./history-theory.js";
import { hasLargeType, isLargeModel, LARGE_THEORY } from "./large.js";
import { introductionText, modelTheory, viewTheory } from "./model-theory.js";
import { Naming } from "./naming.js";
import { theoremOf } from "./properties.js";
import { refinedTheory } from "./refined-theory.js";
import { refinedTheoryName } from "./refinement.js";
import { type Theory, TheorySourceMap } from "./source-map.js";
import { introductionOf } from "./steps.js";
import { unicode } from "./text.js";
import { needsTextTheory, TEXT_TEMPLATE, TEXT_THEORY } from "./text-theory.js";
import type { IsabelleOutput, IsabelleProperty } from "./theories.js";

export type { IsabelleOutput, IsabelleProperty } from "./theories.js";

/** A theory that is the same for every model. */
export const supportTheory = (template: string): Theory =>
  new TheorySourceMap().render(template, {});

/** The output is deterministic: the same model always gives the same bytes. */
export function compileIsabelle(given: ModelIR, edition: Edition = LATEST_EDITION): IsabelleOutput {
  const model = given.bare ?? given;
  // The model's own theories do not depend on its history, not even for a variable's name.
  const names = new Naming({ ...model, history: undefined }, edition);
  const { theory, ir } = names;
  const theories = new Map<string, Theory>();
  const full = model.history ? new Naming(model, edition) : names;
  const { history } = full;
  const addSupport = (name: string, template: string): void =>
    void theories.set(`${name}.thy`, supportTheory(template));
  addSupport("Stdform", "support.thy");
  addSupport(TEXT_THEORY, TEXT_TEMPLATE);
  const isLarge = [names, ...names.family.values()].some((one) => isLargeModel(one.ir));
  if (isLarge || hasLargeType(model.history?.types ?? []))
    addSupport(LARGE_THEORY, "support-large.thy");
  for (const other of names.family.values()) {
    theories.set(`${other.theory}.thy`, modelTheory(other));
    theories.set(`${refinedTheoryName(other)}.thy`, refinedTheory(other));
  }
  theories.set(`${theory}.thy`, modelTheory(names));
  addSupport("Stdform_Exec", "support-exec.thy");
  theories.set(`${theory}_Exec.thy`, execTheory(names));
  if (ir.view) theories.set(`${theory}_View.thy`, viewTheory(ir.view, names));
  if (history) theories.set(`${history.theory}.thy`, historyTheory(history, full));
  // A rank is in none of these theories, but its grid may need the operations.
  if (!usesTextOps(given) && ![...theories.values()].some(({ text }) => needsTextTheory(text)))
    theories.delete(`${TEXT_THEORY}.thy`);
  const stated = ir.properties.map((property): IsabelleProperty => {
    const { name, form, span } = property;
    const definitions = [`${names.of(property)}_def`];
    return { name, form, span, definitions, ...theoremOf(property, names) };
  });
  const ofHistory = history?.definition.lemmas.map((one) => historyTheorem(one, history, full));
  const cases = ir.rules.map((rule) => ({
    name: names.rule(rule.name),
    variables: ["s", ...introductionOf(rule, names).variables],
  }));
  return {
    files: Array.from(theories, ([path, { text }]) => ({ path, text })),
    edition,
    theory,
    ...(history && { historyTheory: history.theory }),
    execTheory: `${theory}_Exec`,
    locale: theory,
    induction: { rule: "reachable_induct", cases: [{ name: "init", variables: ["s"] }, ...cases] },
    properties: [...stated, ...(ofHistory ?? [])],
    ruleText: Object.fromEntries(
      ir.rules.map((rule) => [rule.name, unicode(introductionText("", rule, names))]),
    ),
    spanAt: (path, line) => theories.get(path)?.spans[line - 1],
  };
}
