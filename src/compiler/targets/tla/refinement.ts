/** A refinement as an INSTANCE of the abstract model's module. */
import type { FairUnit } from "../../../properties/core.js";
import { quantifiersOf } from "../../analysis/properties.js";
import type { Expr } from "../../ir/expr.js";
import type { PropertyDef, Refinement } from "../../ir/model.js";
import { align, commas, type Doc, group, line, nest } from "../shared/layout.js";
import { lookUp } from "../shared/names.js";
import type { Translation } from "./context.js";
import { actionNames } from "./abstract-actions.js";
import { printExpr } from "./expressions/expr.js";
import { bindAll, forEach, underFairness } from "./formulas.js";
import {
  apply,
  atom,
  definitionDoc,
  hang,
  junction,
  LEVEL,
  operand,
  relation,
  select,
  type TlaTerm,
} from "./syntax.js";

type Refines = PropertyDef & Refinement;

export function refinementNames(
  property: string,
  { names }: Translation,
): { instance: string; state: string } {
  const own = lookUp(names.properties, property);
  return {
    instance: names.derived(`instance ${own}`, `${own}Model`),
    state: names.derived(`mapping ${own}`, `${own}State`),
  };
}

/** The names of the property's parts. TLC checks its steps and its fairness in different ways. */
export function refinementChecks(
  { name, liveness }: Refines,
  { names }: Translation,
): { ofSteps: string; temporal?: string } {
  const own = lookUp(names.properties, name);
  if (!liveness) return { ofSteps: own };
  return {
    ofSteps: names.derived(`safety ${own}`, `${own}Safety`),
    temporal: names.derived(`fairness ${own}`, `${own}Fairness`),
  };
}

/** TLC takes no quantifier around `[][A]_v`, so it goes inside. */
function safetyFormula(property: Refines, model: Translation): TlaTerm {
  const [values, bounds] = bindAll(quantifiersOf(property), model);
  const instance = apply(
    refinementNames(property.name, model).instance,
    values.map((value) => atom(value)),
  );
  const theirs = (name: string): TlaTerm => atom(instance.doc, "!", name);
  if (bounds.length === 0) return theirs("Spec");
  const stays = relation(atom("(", theirs("vars").doc, ")'"), "=", theirs("vars"));
  const step = forEach(bounds, junction("\\/", [stays, theirs("Next")]));
  return junction("/\\", [forEach(bounds, theirs("Init")), atom("[][", align(step.doc), "]_vars")]);
}

/** WF or SF of an abstract action, from the operators that abstract-actions.ts adds. */
function abstractFairness(
  property: Refines,
  unit: FairUnit,
  often: "[]<>" | "<>[]",
  model: Translation,
): TlaTerm {
  const names = actionNames(property, unit);
  const operator = model.ir.properties.find(({ name }) => name === names.enabled) as PropertyDef;
  const [values, bounds] = bindAll(quantifiersOf(operator), model);
  const [enabled, taken] = [names.enabled, names.taken].map(
    (name) =>
      apply(
        lookUp(model.names.properties, name),
        values.map((value) => atom(value)),
      ).doc,
  );
  const ways = [atom(often, "(", enabled, " = FALSE)"), atom("[]<><<", taken, " = TRUE>>_vars")];
  return forEach(bounds, junction("\\/", ways));
}

function claims(property: Refines, model: Translation): Doc[] {
  const { liveness, doc } = property;
  const name = lookUp(model.names.properties, property.name);
  const safety = safetyFormula(property, model);
  if (!liveness) return [definitionDoc(name, [], safety, doc)];
  const { ofSteps, temporal = "" } = refinementChecks(property, model);
  const implied = junction("/\\", [
    ...liveness.implies.weak.map((unit) => abstractFairness(property, unit, "[]<>", model)),
    ...liveness.implies.strong.map((unit) => abstractFairness(property, unit, "<>[]", model)),
  ]);
  return [
    definitionDoc(ofSteps, [], safety),
    definitionDoc(temporal, [], underFairness(liveness.fairness, implied, model)),
    definitionDoc(name, [], junction("/\\", [atom(ofSteps), atom(temporal)]), doc),
  ];
}

export function refinementDefinitions(
  property: Refines,
  model: Translation,
  other: Translation,
): Doc[] {
  const [values, , context] = bindAll(quantifiersOf(property), model);
  const { instance, state } = refinementNames(property.name, model);
  const { body } = property.mapping;
  const print = (expr: Expr): TlaTerm => printExpr(expr, context);
  const spelledOut = body.kind === "record" ? body.fields : null;
  const variables = other.ir.state.fields.map(({ name, type }, i): [string, TlaTerm] => [
    lookUp(other.names.variables, name),
    spelledOut
      ? print(spelledOut[i].value)
      : select(
          apply(
            state,
            values.map((value) => atom(value)),
          ),
          `.${model.names.field(body.type, name, type)}`,
        ),
  ]);
  const constants = property.parameters.map(({ name, value }): [string, TlaTerm] => [
    lookUp(other.names.parameters, name),
    print(value),
  ]);
  if (other.usesNull) constants.push([other.names.null, model.null()]);
  const substitutions = [...constants, ...variables].map(([name, term]) =>
    hang(`${name} <-`, operand(term, LEVEL.relation)),
  );
  const doc = group(`INSTANCE ${other.names.module} WITH`, nest(2, line, commas(substitutions)));
  const comment = `The state as ${other.names.module} sees it.`;
  return [
    ...(spelledOut ? [] : [definitionDoc(state, values, print(body), comment)]),
    definitionDoc(instance, values, atom(doc)),
    ...claims(property, model),
  ];
}
