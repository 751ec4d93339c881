/**
 * Makes the IR proper: only what is used, in the source's order, under distinct names, with one
 * variable for each binding and none of the front end's provisional types.
 */
import path from "node:path";
import { mapProperty } from "../../analysis/properties.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type {
  FunctionDef,
  GeneratorDef,
  ModelIR,
  PropertyDef,
  StateExpr,
  StepExpr,
} from "../../ir/model.js";
import type { Steps } from "../../ir/steps.js";
import { componentTypes, INT, isDeclared, sameType, STRING } from "../../ir/types.js";
import type { DeclaredType, Field, Named, RecordType, Type, UnionType } from "../../ir/types.js";
import { mapChildren, mapSteps, visitExpr, visitSteps } from "../../ir/walk.js";
import type { Definitions } from "../statements/definitions.js";
import { MAX_COMPILED_DEPTH, MAX_EXPRESSIONS } from "../source/limits.js";
import type { Outline } from "./model.js";
import { asUpdate } from "../expressions/records.js";
import type { Refusals } from "../source/refusals.js";
import { capitalised, mapComponents } from "../types/basic.js";

function distinctName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}${number}`;
  taken.add(name);
  return name;
}

/** For a type that the model does not name. It depends on nothing else, so that proofs can use it. */
function nameByParts(type: RecordType | UnionType): string {
  const parts =
    type.kind === "union"
      ? type.variants.map(({ tag }) => tag)
      : type.fields.map(({ name }) => name);
  return (
    parts
      .slice(0, 3)
      .map(capitalised)
      .join(type.kind === "union" ? "Or" : "") || "Fields"
  );
}

class Finisher {
  readonly types = new Map<Type, DeclaredType>();
  readonly functions = new Map<string, FunctionDef>();
  readonly generators = new Map<string, GeneratorDef>();
  private readonly typeNames = new Set<string>();
  private readonly names = new Map<string, string>();
  private readonly takenNames = new Set<string>();
  private readonly variables = new Map<Variable, Variable>();
  private readonly used = new Set<Variable>();
  /** Ids of the definitions that are called, in the order in which they were met. */
  private readonly called: string[] = [];
  private owner: Named;
  private depth = 0;
  private size = 0;

  constructor(
    private readonly outline: Outline,
    private readonly definitions: Definitions,
    private readonly refusals: Refusals,
  ) {
    this.owner = outline;
  }

  model(): Outline {
    const { outline } = this;
    const of = <T extends Named>(part: T, finish: (part: T) => T): T => finish((this.owner = part));
    const whole = <T extends Named & StateExpr>(part: T | null): T | null =>
      part && of(part, () => this.stateExpr(part));
    const result: Outline = {
      ...outline,
      state: this.type(outline.state) as RecordType,
      parameters: this.fields(outline.parameters),
      assumptions: outline.assumptions.map((one) =>
        of(one, () => ({ ...one, body: this.expr(one.body) })),
      ),
      init: of(outline.init, (init) => ({ ...init, body: this.steps(init.body) })),
      rules: outline.rules.map((rule) =>
        of(rule, () => ({ ...rule, state: this.fresh(rule.state), body: this.steps(rule.body) })),
      ),
      properties: outline.properties.map((one) => of(one, () => this.property(one))),
      constraint: whole(outline.constraint),
      view: whole(outline.view),
    };
    for (const id of this.called) this.definition(id);
    return result;
  }

  private definition(id: string): void {
    const source = this.sourceOf(id);
    this.owner = source;
    const head = { name: this.nameOf(id), parameters: source.parameters.map((p) => this.fresh(p)) };
    if ("returns" in source) {
      const [returns, body] = [this.type(source.returns), this.expr(source.body)];
      this.functions.set(head.name, { ...source, ...head, returns, body });
    } else this.generators.set(head.name, { ...source, ...head, body: this.steps(source.body) });
  }

  private sourceOf(id: string): FunctionDef | GeneratorDef {
    return (
      this.definitions.functions.get(id) ?? (this.definitions.generators.get(id) as GeneratorDef)
    );
  }

  private nameOf(id: string): string {
    if (!this.names.has(id)) {
      this.names.set(id, distinctName(this.sourceOf(id).name, this.takenNames));
      this.called.push(id);
    }
    return this.names.get(id) as string;
  }

  private property(property: PropertyDef): PropertyDef {
    return mapProperty(property, {
      part: (part) => this.stateExpr(part),
      quantifier: ({ variable, domain }) => ({
        domain: this.expr(domain),
        variable: this.fresh(variable),
      }),
      expr: (expr) => this.expr(expr),
    });
  }

  private stateExpr<Part extends StateExpr>(part: Part): Part {
    const { next } = part as Partial<StepExpr>;
    const variables = { state: this.fresh(part.state), ...(next && { next: this.fresh(next) }) };
    return { ...part, ...variables, body: this.expr(part.body) };
  }

  private fields(fields: readonly Field[]): Field[] {
    return fields.map((field) => ({ ...field, type: this.type(field.type) }));
  }

  private type(type: Type): Type {
    if (type.kind === "int") return INT;
    if (!isDeclared(type)) return mapComponents(type, (part) => this.type(part));
    if (type.kind === "enum" && !type.name) return STRING;
    const known = this.types.get(type);
    if (known) return known;
    const name = distinctName(
      type.kind === "enum" || type.name ? type.name : nameByParts(type),
      this.typeNames,
    );
    let result: DeclaredType = { ...type, name };
    if (result.kind === "record") result = { ...result, fields: this.fields(result.fields) };
    if (result.kind === "union") {
      const variants = result.variants.map((one) => ({ ...one, fields: this.fields(one.fields) }));
      result = { ...result, variants };
    }
    this.types.set(type, result);
    return result;
  }

  private fresh(variable: Variable): Variable {
    const copy = { name: variable.name, type: this.type(variable.type) };
    this.variables.set(variable, copy);
    return copy;
  }

  /** Finishes `body` with a new variable, and says whether it uses that. */
  private under<T>(old: Variable, body: () => T): { variable: Variable; body: T; used: boolean } {
    const outer = this.variables.get(old);
    const variable = { name: old.name, type: old.type };
    this.variables.set(old, variable);
    const result = body();
    if (outer) this.variables.set(old, outer);
    return { variable, body: result, used: this.used.has(variable) };
  }

  private typed(variable: Variable): Variable {
    return this.used.has(variable)
      ? variable
      : Object.assign(variable, { type: this.type(variable.type) });
  }

  private nested<T>(finish: () => T): T {
    if (++this.depth > MAX_COMPILED_DEPTH || ++this.size > MAX_EXPRESSIONS)
      this.refusals.stop(
        this.owner.span,
        "limit",
        this.depth > MAX_COMPILED_DEPTH
          ? `${this.owner.name} is nested more than ${MAX_COMPILED_DEPTH} levels deep when compiled`
          : `the compiled model has more than ${MAX_EXPRESSIONS} expressions`,
        "Move some of it into functions at the top of the file.",
      );
    const result = finish();
    this.depth--;
    return result;
  }

  private expr(expr: Expr): Expr {
    return this.nested(() => this.rebuilt(expr.kind === "record" ? asUpdate(expr) : expr));
  }

  private rebuilt(expr: Expr): Expr {
    if (expr.kind === "let") {
      const { variable, body, used } = this.under(expr.variable, () => this.expr(expr.body));
      return used
        ? { ...expr, variable, value: this.expr(expr.value), body, type: body.type }
        : body;
    }
    const type = this.type(expr.type);
    if (expr.kind === "variable") {
      const variable = this.variables.get(expr.variable) as Variable;
      this.used.add(Object.assign(variable, { type }));
      return { ...expr, variable, type };
    }
    if (expr.kind === "bind") {
      const domain = this.expr(expr.domain);
      const { variable, body } = this.under(expr.variable, () => this.expr(expr.body));
      return { ...expr, variable: this.typed(variable), domain, body, type };
    }
    if (expr.kind === "fold") {
      const [domain, initial] = [this.expr(expr.domain), this.expr(expr.initial)];
      const outer = this.under(expr.accumulator, () =>
        this.under(expr.variable, () => this.expr(expr.body)),
      );
      const [accumulator, variable] = [this.typed(outer.variable), this.typed(outer.body.variable)];
      return { ...expr, accumulator, variable, domain, initial, body: outer.body.body, type };
    }
    const result = { ...mapChildren(expr, (child) => this.expr(child)), type };
    if (result.kind === "call") return { ...result, callee: this.nameOf(result.callee) };
    const isIdle =
      result.kind === "op" && result.op === "convert" && sameType(result.args[0].type, type);
    return isIdle ? result.args[0] : result;
  }

  private steps(steps: Steps): Steps {
    return this.nested((): Steps => {
      if (steps.kind !== "let" && steps.kind !== "each") {
        const result = mapSteps(
          steps,
          (expr) => this.expr(expr),
          (child) => this.steps(child),
        );
        return result.kind === "call" ? { ...result, callee: this.nameOf(result.callee) } : result;
      }
      const { variable, body, used } = this.under(steps.variable, () => this.steps(steps.body));
      if (steps.kind === "each")
        return { ...steps, variable: this.typed(variable), domain: this.expr(steps.domain), body };
      return used ? { ...steps, variable, value: this.expr(steps.value), body } : body;
    });
  }
}

/** In the source's order, but each after those that it needs. */
function ordered<T extends Named>(
  items: Iterable<T>,
  files: readonly string[],
  needs: (item: T) => (T | undefined)[],
): T[] {
  const rank = new Map(files.map((file, i) => [path.normalize(file), i]));
  const byPlace = ({ span: a }: T, { span: b }: T): number =>
    (rank.get(a.file) ?? 0) - (rank.get(b.file) ?? 0) || a.line - b.line || a.column - b.column;
  const seen = new Set<T>();
  const result: T[] = [];
  const add = (item: T | undefined): void => {
    if (!item || seen.has(item)) return;
    seen.add(item);
    needs(item).forEach(add);
    result.push(item);
  };
  [...items].sort(byPlace).forEach(add);
  return result;
}

function declaredIn(type: Type): DeclaredType[] {
  return componentTypes(type).flatMap((part) => (isDeclared(part) ? [part] : declaredIn(part)));
}

export function finish(
  outline: Outline,
  definitions: Definitions,
  files: readonly string[],
  refusals: Refusals,
): ModelIR {
  const finisher = new Finisher(outline, definitions, refusals);
  const model = finisher.model();
  const { types, functions, generators } = finisher;
  return {
    ...model,
    types: ordered(types.values(), files, declaredIn),
    functions: ordered(functions.values(), files, ({ body }) => {
      const callees: (FunctionDef | undefined)[] = [];
      visitExpr(body, (node) => node.kind === "call" && callees.push(functions.get(node.callee)));
      return callees;
    }),
    generators: ordered(generators.values(), files, ({ body }) => {
      const callees: (GeneratorDef | undefined)[] = [];
      const onSteps = (node: Steps): unknown =>
        node.kind === "call" && callees.push(generators.get(node.callee));
      visitSteps(body, () => {}, onSteps);
      return callees;
    }),
  };
}
