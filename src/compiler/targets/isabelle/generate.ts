/** The Isabelle target: a shallow embedding of the IR in HOL, with the steps as an inductive relation. */
import { refinedModels } from "../../analysis/properties.js";
import type { ModelIR } from "../../ir/model.js";
import { type Edition, LATEST_EDITION } from "./edition.js";
import { execTheory } from "./exec-theory.js";
import { TermPrinter } from "./expr.js";
import { isLargeModel, LARGE_THEORY } from "./large.js";
import { introductionOf, introductionText, modelTheory, viewTheory } from "./model-theory.js";
import { Naming } from "./naming.js";
import { refinedTheory } from "./refined-theory.js";
import { refinedTheoryName } from "./refinement.js";
import { TheorySourceMap, type Theory } from "./source-map.js";
import { symbols, unicode } from "./text.js";
import type { IsabelleOutput } from "./theories.js";
import { splitView } from "./view-part.js";

export type { IsabelleOutput, IsabelleProperty } from "./theories.js";

/** The same model always gives the same bytes. */
export function compileIsabelle(model: ModelIR, edition: Edition = LATEST_EDITION): IsabelleOutput {
  const names = new Naming(model, edition);
  const printer = new TermPrinter(names);
  const { theory, ir } = names;
  const { core, viewPart } = splitView(ir, model);
  const refined = [...names.family.values()];
  const theories = new Map<string, Theory>([
    ["Stdform.thy", new TheorySourceMap().render("support.thy", {})],
    ...([ir, ...refined.map((one) => one.ir)].some(isLargeModel)
      ? [[`${LARGE_THEORY}.thy`, new TheorySourceMap().render("support-large.thy", {})] as const]
      : []),
    ...refinedModels(model).flatMap((source): [string, Theory][] => {
      const other = names.family.get(source.name) as Naming;
      const own = splitView(other.ir, source).core;
      return [
        [`${other.theory}.thy`, modelTheory(own, new TermPrinter(other))],
        [`${refinedTheoryName(other)}.thy`, refinedTheory(source, other)],
      ];
    }),
    [`${theory}.thy`, modelTheory(core, printer)],
    ["Stdform_Exec.thy", new TheorySourceMap().render("support-exec.thy", {})],
    [`${theory}_Exec.thy`, execTheory(core, printer)],
  ]);
  if (ir.view) theories.set(`${theory}_View.thy`, viewTheory(ir.view, viewPart, printer));
  const rules = ir.rules.map((rule) => ({
    rule,
    label: names.rule(rule.name),
    introduction: introductionOf(rule, printer),
  }));
  return {
    files: Array.from(theories, ([path, { text }]) => ({ path, text })),
    edition,
    theory,
    execTheory: `${theory}_Exec`,
    locale: theory,
    induction: {
      rule: "reachable_induct",
      cases: [
        { name: "init", variables: ["s"] },
        ...rules.map(({ label, introduction }) => ({
          name: label,
          variables: ["s", ...introduction.variables],
        })),
      ],
    },
    properties: ir.properties.map((property) => {
      const { name, form, span } = property;
      const constant = names.of(property);
      const statement = form === "invariant" ? symbols(`reachable s ⟹ ${constant} s`) : constant;
      const theorem = names.theorem(property);
      return { name, form, theorem, statement, definitions: [`${constant}_def`], span };
    }),
    ruleText: Object.fromEntries(
      rules.map(({ rule }) => [rule.name, unicode(introductionText("", rule, printer))]),
    ),
    spanAt: (path, line) => theories.get(path)?.spans[line - 1],
  };
}
