/**
 * Splits off the types and functions that only the view uses, by reachability. They go in a theory
 * that most builds skip, since Isabelle takes seconds for each record.
 */
import { expressionsOf } from "../../analysis/properties.js";
import type { Expr } from "../../ir/expr.js";
import type { FunctionDef, ModelIR } from "../../ir/model.js";
import { componentTypes, type DeclaredType, type Type } from "../../ir/types.js";
import { visitExpr, visitSteps } from "../../ir/walk.js";

export interface ViewPart {
  readonly types: readonly DeclaredType[];
  readonly functions: readonly FunctionDef[];
}

/** The types and functions that are reachable from some parts of a model. */
class Reachable {
  /** Types, and the names of functions. */
  private readonly found = new Set<Type | string>();
  private readonly functions: ReadonlyMap<string, FunctionDef>;

  constructor(ir: ModelIR) {
    this.functions = new Map(ir.functions.map((definition) => [definition.name, definition]));
  }

  has(item: Type | FunctionDef): boolean {
    return this.found.has("body" in item ? item.name : item);
  }

  readonly type = (type: Type): void => {
    if (this.found.has(type)) return;
    this.found.add(type);
    componentTypes(type).forEach(this.type);
  };

  readonly node = (node: Expr): void => {
    this.type(node.type);
    const callee = node.kind === "call" && this.functions.get(node.callee);
    if (callee) this.function(callee);
  };

  function(definition: FunctionDef): void {
    if (this.has(definition)) return;
    this.found.add(definition.name);
    for (const { type } of definition.parameters) this.type(type);
    visitExpr(definition.body, this.node);
  }
}

function statements(ir: ModelIR): Expr[] {
  const parts = [...ir.assumptions, ir.constraint].flatMap((part) => part?.body ?? []);
  return [...parts, ...ir.properties.flatMap(expressionsOf)];
}

/**
 * The model without its view, and the declarations that have gone with it. `source` is the same
 * model with its checks, of which `NeverThrows` speaks: what they need stays too.
 */
export function splitView(ir: ModelIR, source: ModelIR): { core: ModelIR; viewPart: ViewPart } {
  const ofView = new Reachable(ir);
  if (ir.view) visitExpr(ir.view.body, ofView.node);
  const ofCore = new Reachable(source);
  const typed = [...ir.parameters, ...ir.generators.flatMap(({ parameters }) => parameters)];
  for (const type of [ir.state, ...typed.map(({ type }) => type)]) ofCore.type(type);
  for (const { body } of [source.init, ...source.generators, ...source.rules])
    visitSteps(body, ofCore.node);
  for (const body of statements(source)) visitExpr(body, ofCore.node);
  for (const type of ir.types) if (!ofView.has(type)) ofCore.type(type);
  for (const definition of source.functions)
    if (!ofView.has(definition)) ofCore.function(definition);

  const inCore = (item: Type | FunctionDef): boolean => ofCore.has(item);
  const inView = (item: Type | FunctionDef): boolean => !inCore(item);
  return {
    core: {
      ...ir,
      types: ir.types.filter(inCore),
      functions: ir.functions.filter(inCore),
      view: null,
    },
    viewPart: { types: ir.types.filter(inView), functions: ir.functions.filter(inView) },
  };
}
