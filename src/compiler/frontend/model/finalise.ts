/**
 * The last pass, which produces the final IR. It renames each binding to a variable of its own,
 * which completes SSA construction; drops dead `let`s and unused definitions; replaces the front
 * end's provisional types; and gives types and definitions distinct names, in dependency order.
 */
import path from "node:path";
import { getOrInsert } from "../../../support/maps.js";
import { mapProperty, mapRanking } from "../../analysis/properties.js";
import type { Expr, Variable } from "../../ir/expr.js";
import {
  argumentIn,
  type FunctionDef,
  type GeneratorDef,
  type ModelIR,
  type PropertyDef,
  type RanksDef,
  type RuleDef,
  type StateExpr,
  type StepExpr,
} from "../../ir/model.js";
import type { Values } from "../../ir/expectations.js";
import { NO_STEPS, type StepsExpr } from "../../ir/steps.js";
import {
  calleesOf,
  declaredIn,
  functionGroups,
  generatorsCalledBy,
  groupsOf,
} from "../../ir/cycles.js";
import {
  type Named,
  notAmong,
  type RecordType,
  sameType,
  type Type,
  typesWithin,
} from "../../ir/types.js";
import { mapChildren, mapSteps, visitExpr } from "../../ir/walk.js";
import type { Definitions } from "../statements/definitions.js";
import { MAX_COMPILED_DEPTH, MAX_EXPRESSIONS } from "../source/limits.js";
import { distinctName, FinalTypes } from "./final-types.js";
import type { HistoryOutline } from "./history.js";
import type { ModelOutline } from "./model.js";
import { asUpdate } from "../expressions/records.js";
import { Refusals } from "../source/refusals.js";
import type { Span } from "../../../support/source.js";
import { inlined, inlinedInSteps } from "../terms/inlining.js";
import { mayBeInlined } from "../terms/variables.js";
import { afterChecks, stepsAfterChecks } from "../../ir/checks.js";
import { evaluationOfSteps, missingChecks } from "../terms/throws/preserve.js";
import { mayThrow } from "../terms/throws/may-throw.js";
import type { SlicingContext } from "../terms/throws/slicer.js";

class Finaliser {
  readonly types: FinalTypes;
  readonly functions = new Map<string, FunctionDef>();
  readonly generators = new Map<string, GeneratorDef>();
  /** The final name of each definition that is called, by its id. It is also the worklist. */
  private readonly names = new Map<string, string>();
  private readonly takenNames = new Set<string>();
  private readonly variables = new Map<Variable, Variable>();
  /** Maps each final variable back to its original, and `ids` each final name back to its id. */
  private readonly origins = new Map<Variable, Variable>();
  private readonly ids = new Map<string, string>();
  private readonly used = new Set<Variable>();
  /** Set within a check, where nothing that may throw can be dropped or moved. */
  private isInCheck = false;

  private owner: Named;
  /** The most recent source position, for refusals. */
  private position: Span | undefined;
  private depth = 0;
  private size = 0;

  constructor(
    private readonly outline: ModelOutline,
    private readonly definitions: Definitions,
    private readonly refusals: Refusals,
  ) {
    this.owner = outline;
    this.types = new FinalTypes(refusals, () => this.position ?? this.owner.span);
  }

  model(): ModelOutline {
    const { outline } = this;
    const { stepConstraint } = outline;
    const of = <T extends Named>(part: T, finish: (part: T) => T): T => finish((this.owner = part));
    const whole = <T extends Named & StateExpr>(part: T | null): T | null =>
      part && of(part, () => this.stateExpr(part));
    const result: ModelOutline = {
      ...outline,
      state: this.types.of(outline.state) as RecordType,
      parameters: outline.parameters.map((one) => ({ ...one, type: this.types.of(one.type) })),
      assumptions: outline.assumptions.map((one) =>
        of(one, () => ({ ...one, body: this.checked(one.body, []) })),
      ),
      init: of(outline.init, (init) => ({ ...init, body: this.checkedSteps(init.body) })),
      rules: outline.rules.map((rule) =>
        of(rule, () => ({ ...rule, state: this.fresh(rule.state), body: this.ruleBody(rule) })),
      ),
      properties: outline.properties.map((one) => of(one, () => this.property(one))),
      constraint: whole(outline.constraint),
      ...(stepConstraint && { stepConstraint: of(stepConstraint, (one) => this.stateExpr(one)) }),
      view: whole(outline.view),
    };
    for (const id of this.names.keys()) this.definition(id);
    return result;
  }

  /** Call this after `model`. It adds the types and functions that only the history needs. */
  history(outline: HistoryOutline): HistoryOutline {
    const done = new Set(this.names.keys());
    const result = {
      ...outline,
      type: this.types.of(outline.type),
      init: this.nameOf(outline.init),
      next: this.nameOf(outline.next),
      lemmas: outline.lemmas.map((one) => ({ ...one, callee: this.nameOf(one.callee) })),
    };
    for (const id of this.names.keys()) if (!done.has(id)) this.definition(id);
    return result;
  }

  /** Call this last. It adds the types and functions that only the ranks need. */
  rankings(given: RanksDef["rankings"]): RanksDef["rankings"] {
    const done = new Set(this.names.keys());
    const result = given.map((one) => {
      this.owner = this.outline.properties.find(({ name }) => name === one.property) ?? this.owner;
      return { ...one, ...mapRanking(one, (part) => this.stateExpr(part)) };
    });
    for (const id of this.names.keys()) if (!done.has(id)) this.definition(id);
    return result;
  }

  private definition(id: string): void {
    const source = this.definitions.find(id);
    this.owner = source;
    const head = { name: this.nameOf(id), parameters: source.parameters.map((p) => this.fresh(p)) };
    if ("returns" in source) {
      const [returns, body] = [this.types.of(source.returns), this.checked(source.body)];
      this.functions.set(head.name, { ...source, ...head, returns, body });
    } else
      this.generators.set(head.name, { ...source, ...head, body: this.checkedSteps(source.body) });
  }

  private nameOf(id: string): string {
    return getOrInsert(this.names, id, () => {
      const name = distinctName(this.definitions.find(id).name, this.takenNames);
      this.ids.set(name, id);
      return name;
    });
  }

  private property(property: PropertyDef): PropertyDef {
    return mapProperty(property, {
      part: (part) => this.stateExpr(part),
      quantifier: ({ variable, domain, ...rest }) => ({
        ...rest,
        domain: this.checked(domain),
        variable: this.fresh(variable),
      }),
      expr: (expr) => this.checked(expr),
    });
  }

  private stateExpr<Part extends StateExpr>(part: Part): Part {
    const { next } = part as Partial<StepExpr>;
    const variables = { state: this.fresh(part.state), ...(next && { next: this.fresh(next) }) };
    return { ...part, ...variables, body: this.checked(part.body) };
  }

  /** Checks that restore the throws dropped in finalising `source` to `result`. */
  private checks(source: Expr, result: Expr, assumptions = this.outline.assumptions): Expr[] {
    const context: SlicingContext = {
      throwsAs: (call) => this.definitions.throwsAs(call),
      origin: (variable) => this.origins.get(variable) ?? variable,
      calleeOf: (name) => this.ids.get(name) ?? name,
    };
    const assumed = assumptions.map(({ body }) => body);
    const missing = missingChecks([source], [result], context, assumed);
    this.isInCheck = true;
    const checks = missing.map((check) => this.expr(check));
    this.isInCheck = false;
    return checks;
  }

  private checked(source: Expr, assumptions?: ModelOutline["assumptions"]): Expr {
    const result = this.expr(source);
    return afterChecks(this.checks(source, result, assumptions), result);
  }

  private checkedSteps(source: StepsExpr): StepsExpr {
    const result = this.steps(source);
    const checks = this.checks(evaluationOfSteps(source), evaluationOfSteps(result));
    return stepsAfterChecks(checks, result);
  }

  /** The loop over a rule's argument must stay outermost. */
  private ruleBody(rule: RuleDef): StepsExpr {
    const argument = argumentIn(rule);
    if (!argument) return this.checkedSteps(rule.body);
    const [variable, body] = this.under(argument.variable, () => this.checkedSteps(argument.body));
    return { kind: "each", variable, domain: this.checked(argument.domain), body };
  }

  /** Renames `old` to a new variable, from here on. */
  private fresh(old: Variable, type = this.types.of(old.type)): Variable {
    const variable = { name: old.name, type };
    this.variables.set(old, variable);
    this.origins.set(variable, old);
    return variable;
  }

  /**
   * Runs `body` with `old` renamed. The new variable gets its final type at its first use, so that
   * the type of a dead `let` stays out of the IR.
   */
  private renaming<T>(old: Variable, body: () => T): [Variable, T] {
    const outer = this.variables.get(old);
    const renamed: [Variable, T] = [this.fresh(old, old.type), body()];
    if (outer) this.variables.set(old, outer);
    return renamed;
  }

  /** As `renaming`, for a loop's variable, which stays even if it is not used. */
  private under<T>(old: Variable, body: () => T): [Variable, T] {
    const [variable, result] = this.renaming(old, body);
    return [this.typed(variable), result];
  }

  private typed(variable: Variable): Variable {
    if (this.used.has(variable)) return variable;
    return Object.assign(variable, { type: this.types.of(variable.type) });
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
    this.position = expr.span ?? this.position;
    return this.nested(() => this.rebuilt(expr.kind === "record" ? asUpdate(expr) : expr));
  }

  private rebuilt(expr: Expr): Expr {
    if (expr.kind === "let") {
      const [variable, body] = this.renaming(expr.variable, () => this.expr(expr.body));
      const mustStay = this.isInCheck && mayThrow(expr.value);
      if (!this.used.has(variable))
        return mustStay ? afterChecks([this.expr(expr.value)], body) : body;
      const value = this.expr(expr.value);
      const short =
        !this.isInCheck && mayBeInlined(expr.variable) && inlined(variable, value, body);
      return short || { ...expr, variable, value, body, type: body.type };
    }
    const type = this.types.of(expr.type);
    if (expr.kind === "variable") {
      const variable = this.variables.get(expr.variable) as Variable;
      this.used.add(Object.assign(variable, { type: this.types.of(expr.variable.type) }));
      return { ...expr, variable, type };
    }
    if (expr.kind === "bind") {
      const domain = this.expr(expr.domain);
      const [variable, body] = this.under(expr.variable, () => this.expr(expr.body));
      return { ...expr, variable, domain, body, type };
    }
    if (expr.kind === "fold") {
      const [domain, initial] = [this.expr(expr.domain), this.expr(expr.initial)];
      const [accumulator, [variable, body]] = this.under(expr.accumulator, () =>
        this.renaming(expr.variable, () => this.expr(expr.body)),
      );
      return { ...expr, accumulator, variable: this.typed(variable), domain, initial, body, type };
    }
    const result = { ...mapChildren(expr, (child) => this.expr(child)), type };
    if (result.kind === "call") return { ...result, callee: this.nameOf(result.callee) };
    const isIdle =
      result.kind === "op" && result.op === "convert" && sameType(result.args[0].type, type);
    return isIdle ? result.args[0] : result;
  }

  private steps(steps: StepsExpr): StepsExpr {
    return this.nested((): StepsExpr => {
      if (steps.kind !== "let" && steps.kind !== "each") {
        const result = mapSteps(
          steps,
          (expr) => this.expr(expr),
          (child) => this.steps(child),
        );
        return result.kind === "call" ? { ...result, callee: this.nameOf(result.callee) } : result;
      }
      const [variable, body] = this.renaming(steps.variable, () => this.steps(steps.body));
      if (steps.kind === "each")
        return { ...steps, variable: this.typed(variable), domain: this.expr(steps.domain), body };
      if (!this.used.has(variable)) return body;
      const value = this.expr(steps.value);
      const short = mayBeInlined(steps.variable) && inlinedInSteps(variable, value, body);
      return short || { ...steps, variable, value, body };
    });
  }
}

function inSourceOrder<T extends Named>(items: Iterable<T>, files: readonly string[]): T[] {
  const rank = new Map(files.map((file, i) => [path.normalize(file), i]));
  const byPosition = ({ span: a }: T, { span: b }: T): number =>
    (rank.get(a.file) ?? -1) - (rank.get(b.file) ?? -1) || a.line - b.line || a.column - b.column;
  return [...items].sort(byPosition);
}

/** Strongly connected components in topological order, and otherwise in source order. */
function ordered<T extends Named>(
  items: Iterable<T>,
  files: readonly string[],
  needs: (item: T) => (T | undefined)[],
): T[][] {
  return groupsOf(inSourceOrder(items, files), (item) =>
    needs(item).filter((other) => other !== undefined),
  );
}

function withRecursion(group: readonly FunctionDef[]): FunctionDef[] {
  const recursive = group.length > 1 || calleesOf(group[0]).includes(group[0].name);
  return group.map((one) => ({ ...one, recursive }));
}

type Declarations = Pick<ModelIR, "types" | "functions">;

const beyond = (all: Declarations, old: Declarations): Declarations => ({
  types: notAmong(all.types, old.types),
  functions: notAmong(all.functions, old.functions),
});

/** Those of the declarations that the ranks use, directly or not. */
function usedBy(rankings: RanksDef["rankings"], { types, functions }: Declarations): Declarations {
  const [called, seen] = [new Set<string>(), new Set<Type>()];
  const note = (node: Expr): void => {
    if (node.kind === "call") called.add(node.callee);
    seen.add(node.type);
  };
  for (const { rank, pending } of rankings)
    for (const { body } of pending ? [...rank, pending] : rank) visitExpr(body, note);
  for (const name of called)
    for (const { body } of functions.filter((one) => one.name === name)) visitExpr(body, note);
  const used = new Set([...seen].flatMap(typesWithin));
  return {
    types: types.filter((type) => used.has(type)),
    functions: functions.filter(({ name }) => called.has(name)),
  };
}

export function finalise(
  outline: ModelOutline,
  definitions: Definitions,
  files: readonly string[],
  refusals: Refusals,
): ModelIR {
  const finaliser = new Finaliser(outline, definitions, refusals);
  const { history: outlined, rankings: given, ...model } = finaliser.model();
  const { types, functions, generators } = finaliser;
  const declarations = (): Declarations => ({
    types: ordered(types.all.values(), files, declaredIn).flat(),
    functions: functionGroups(
      inSourceOrder(functions.values(), files).map((one, sourceRank) => ({ ...one, sourceRank })),
    ).flatMap(withRecursion),
  });
  const ir: ModelIR = {
    ...model,
    ...declarations(),
    generators: ordered(generators.values(), files, ({ body }) =>
      generatorsCalledBy(body).map((name) => generators.get(name)),
    ).flat(),
  };
  const history = outlined && { ...finaliser.history(outlined), ...beyond(declarations(), ir) };
  const whole = history ? { ...ir, history } : ir;
  if (!given?.length) return whole;
  const rankings = finaliser.rankings(given);
  return { ...whole, ranks: { rankings, ...usedBy(rankings, beyond(declarations(), ir)) } };
}

/** Finalises stand-alone expressions, as the invariants of an otherwise empty model. */
export function finaliseValues(
  values: readonly Expr[],
  { name, span, state, parameters }: ModelOutline,
  definitions: Definitions,
): Values {
  const variable = { name, type: state };
  const outline: ModelOutline = {
    name,
    span,
    state,
    parameters,
    init: { name, span, body: NO_STEPS },
    assumptions: [],
    rules: [],
    constraint: null,
    view: null,
    properties: values.map((body) => ({
      name,
      span,
      form: "invariant",
      holds: { state: variable, body },
    })),
  };
  const { properties, ...rest } = finalise(outline, definitions, [], new Refusals());
  const all = properties.flatMap((one) => (one.form === "invariant" ? [one.holds.body] : []));
  return { all, context: { ...rest, properties: [] } };
}
