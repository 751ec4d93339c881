/**
 * Writes the theory of a model's history variable (ghost state for proofs). It only adds to the
 * model's locale: the history is a second variable beside the state, and every reachable state has
 * one.
 */
import type { HistoryDef } from "../../ir/model.js";
import { hasLargeType } from "./large.js";
import { declarations } from "./model-theory.js";
import type { HistoryNames, Naming } from "./naming.js";
import { type Theory, TheorySourceMap } from "./source-map.js";
import { symbols } from "./text.js";
import type { IsabelleProperty } from "./theories.js";
import { typeText } from "./types.js";

export function historyTheory(history: HistoryNames, names: Naming): Theory {
  const { definition } = history;
  const map = new TheorySourceMap();
  return map.render("history.thy", {
    ...history,
    ...declarations(definition, names, map),
    model: names.theory,
    state: names.state,
    type: typeText(definition.type, names),
    // The history may use a type or a function that otherwise only the view does.
    parent: names.ir.view ? `${names.theory}_View` : names.theory,
    large: hasLargeType(definition.types),
  });
}

/** The theorem that a lemma holds of each reachable state with each history that it can have. */
export function historyTheorem(
  lemma: HistoryDef["lemmas"][number],
  { recorded, h }: HistoryNames,
  names: Naming,
): IsabelleProperty {
  const { name, span } = lemma;
  const constant = names.callee(lemma.callee);
  return {
    name,
    span,
    form: "invariant",
    definitions: [`${constant}_def`],
    theorem: names.theorem(lemma),
    statement: symbols(`${recorded} ${h} s ⟹ ${constant} ${h} s`),
  };
}
