/** A refinement as an INSTANCE of the abstract model's module. */
import type { Expr } from "../../ir/expr.js";
import type { PropertyDef, Refinement } from "../../ir/model.js";
import { commas, type Doc, group, line, nest } from "../shared/layout.js";
import { lookUp } from "../shared/names.js";
import type { Translation } from "./context.js";
import { printExpr } from "./expressions/expr.js";
import { atom, definitionDoc, hang, LEVEL, operand, select, type TlaTerm } from "./syntax.js";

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

export function refinementDefinitions(
  property: PropertyDef & Refinement,
  model: Translation,
  other: Translation,
): Doc[] {
  const { instance, state } = refinementNames(property.name, model);
  const { body } = property.mapping;
  const print = (expr: Expr): TlaTerm => printExpr(expr, model.top());
  const spelledOut = body.kind === "record" ? body.fields : null;
  const variables = other.ir.state.fields.map(({ name, type }, i): [string, TlaTerm] => [
    lookUp(other.names.variables, name),
    spelledOut
      ? print(spelledOut[i].value)
      : select(atom(state), `.${model.names.field(body.type, name, type)}`),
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
  const name = lookUp(model.names.properties, property.name);
  const comment = `The state as ${other.names.module} sees it.`;
  return [
    ...(spelledOut ? [] : [definitionDoc(state, [], print(body), comment)]),
    definitionDoc(instance, [], atom(doc)),
    definitionDoc(name, [], atom(`${instance}!Spec`), property.doc),
  ];
}
