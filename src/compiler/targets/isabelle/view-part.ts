/**
 * Splits off the types and functions used only by the model's view (its state abstraction for model
 * checking). They go in a theory that most builds skip, since Isabelle takes seconds for each
 * record.
 */
import { expressionsOf } from "../../analysis/properties.js";
import type { Expr } from "../../ir/expr.js";
import type { FunctionDef, ModelIR } from "../../ir/model.js";
import { type DeclaredType, type Type, typesWithin } from "../../ir/types.js";
import { visitExpr, visitSteps } from "../../ir/walk.js";

export interface ViewPart {
  readonly types: readonly DeclaredType[];
  readonly functions: readonly FunctionDef[];
}

/** The types and function names that are reachable from the parts added so far. */
class Reachable extends Set<Type | string> {
  constructor(private readonly ir: ModelIR) {
    super();
  }

  readonly type = (type: Type): void => {
    if (!this.has(type)) for (const part of typesWithin(type)) this.add(part);
  };

  readonly node = (node: Expr): void => {
    this.type(node.type);
    if (node.kind === "call") this.function(node.callee);
  };

  function(name: string): void {
    const definition = !this.has(name) && this.ir.functions.find((one) => one.name === name);
    if (!definition) return;
    this.add(name);
    for (const { type } of definition.parameters) this.type(type);
    visitExpr(definition.body, this.node);
  }
}

/**
 * The model without its view, and the declarations that only the view uses. `source` is the same
 * model with its checks. `NeverThrows` mentions those, so what they use stays in the core.
 */
export function splitView(ir: ModelIR, source: ModelIR): [core: ModelIR, viewPart: ViewPart] {
  const ofView = new Reachable(ir);
  if (ir.view) visitExpr(ir.view.body, ofView.node);
  const ofCore = new Reachable(source);
  const typed = [...ir.parameters, ...ir.generators.flatMap(({ parameters }) => parameters)];
  for (const type of [ir.state, ...typed.map(({ type }) => type)]) ofCore.type(type);
  for (const { body } of [source.init, ...source.generators, ...source.rules])
    visitSteps(body, ofCore.node);
  const stated = [...source.assumptions, source.constraint, source.stepConstraint].flatMap(
    (part) => part?.body ?? [],
  );
  for (const body of [...stated, ...source.properties.flatMap(expressionsOf)])
    visitExpr(body, ofCore.node);
  for (const type of ir.types) if (!ofView.has(type)) ofCore.type(type);
  for (const { name } of source.functions) if (!ofView.has(name)) ofCore.function(name);

  const part = (inCore: boolean): ViewPart => ({
    types: ir.types.filter((type) => ofCore.has(type) === inCore),
    functions: ir.functions.filter(({ name }) => ofCore.has(name) === inCore),
  });
  return [{ ...ir, ...part(true), view: null }, part(false)];
}
