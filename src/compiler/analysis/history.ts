/**
 * Adds a model's history variable to its state as one more field, as in "The Existence of
 * Refinement Mappings". Lemmas are tested and inferred on this augmented model, an ordinary IR. No
 * theorem rests on this pass, since the Isabelle theories are printed from the original.
 */
import { HISTORY_FIELD } from "../../runtime/model.js";
import { getOrInsert, memoised } from "../../support/maps.js";
import { call, op, or, select, use, withLet } from "../ir/build.js";
import type { Expr, FieldValue, Variable } from "../ir/expr.js";
import {
  type FunctionDef,
  type GeneratorDef,
  generatorNamed,
  type HistoryDef,
  type ModelIR,
  type PropertyDef,
  type RanksDef,
  type StateExpr,
  type StepExpr,
} from "../ir/model.js";
import type { Schedule } from "../ir/schedule.js";
import { type StepsExpr, stepsWithLets } from "../ir/steps.js";
import { BOOL, notAmong, type RecordType } from "../ir/types.js";
import { copied, mapChildren, mapSteps } from "../ir/walk.js";
import { mapProperty, mapRanking } from "./properties.js";

/** What replaces each variable. One of the augmented type stands for its state without history. */
type Renaming = ReadonlyMap<Variable, Variable>;

function unusedName(wanted: string, taken: readonly { readonly name: string }[]): string {
  let name = wanted;
  for (let n = 2; taken.some((one) => one.name === name); n++) name = `${wanted}${n}`;
  return name;
}

class Augmentation {
  readonly state: RecordType;
  readonly functions: FunctionDef[];
  readonly generators: GeneratorDef[] = [];
  /** The name of each copy of a function or generator, by its original and its arguments' types. */
  private readonly copies = new Map<string, string>();

  constructor(
    private readonly ir: ModelIR,
    private readonly history: HistoryDef,
  ) {
    const { type, span, types, functions } = history;
    const name = unusedName(`${ir.state.name}WithHistory`, [...ir.types, ...types]);
    const fields = [...ir.state.fields, { name: HISTORY_FIELD, type, span }];
    this.state = { ...ir.state, name, fields };
    this.functions = [...ir.functions, ...functions];
  }

  variable({ name }: Pick<Variable, "name">): Variable {
    return { name, type: this.state };
  }

  /** The history that an augmented state holds. */
  historyIn(state: Variable): Expr {
    return select(use(state), HISTORY_FIELD, this.history.type);
  }

  part<Part extends StateExpr>(part: Part): Part {
    const [state, { next: old }] = [this.variable(part.state), part as Partial<StepExpr>];
    const renaming = new Map([[part.state, state]]);
    if (!old) return { ...part, state, body: this.expr(part.body, renaming) };
    // A step that changes only the history is still a stutter.
    const next = this.variable(old);
    const stays = op("eq", BOOL, this.value(use(state)), this.value(use(next)));
    return { ...part, state, next, body: or(stays, this.expr(part.body, renaming.set(old, next))) };
  }

  /** Call this last: the functions that it adds belong to the ranks alone. */
  ranks({ types, functions, rankings }: RanksDef): RanksDef {
    const before = this.functions.length;
    this.functions.push(...notAmong(functions, this.functions));
    const lifted = rankings.map((one) => ({ ...one, ...mapRanking(one, (p) => this.part(p)) }));
    return { types, functions: this.functions.slice(before), rankings: lifted };
  }

  schedule(schedule: Schedule): Schedule {
    const state = this.variable(schedule.state);
    const lift = (expr: Expr): Expr => this.expr(expr, new Map([[schedule.state, state]]));
    const helpers = schedule.helpers.map((one) => ({ ...one, when: lift(one.when) }));
    return {
      ...schedule,
      state,
      rank: schedule.rank.map(lift),
      pending: lift(schedule.pending),
      helpers,
    };
  }

  /** Calls the function, or a copy of it that takes augmented states where `args` has them. */
  call(callee: string, args: readonly Expr[]): Expr {
    const source = this.functions.find(({ name }) => name === callee) as FunctionDef;
    if (source.recursive || !args.some(({ type }) => type === this.state))
      return call(callee, this.values(args), source.returns);
    const copy = this.copy(source, args, this.functions, (parameters, renaming) => ({
      ...source,
      parameters,
      body: this.expr(source.body, renaming),
    }));
    return call(copy, args, source.returns);
  }

  /** The steps from the augmented state `before`, or the initial states if that is null. */
  steps(steps: StepsExpr, outer: Renaming, before: Variable | null): StepsExpr {
    const within = (body: StepsExpr, renaming = outer): StepsExpr =>
      this.steps(body, renaming, before);
    const expr = (part: Expr): Expr => this.expr(part, outer);
    switch (steps.kind) {
      case "yield":
        return this.yielding(this.rewritten(copied(steps.state), outer), before);
      case "each": {
        const variable = { ...steps.variable };
        const body = within(steps.body, new Map(outer).set(steps.variable, variable));
        return { ...steps, variable, domain: expr(steps.domain), body };
      }
      case "let": {
        const value = this.rewritten(copied(steps.value), outer);
        const variable = { ...steps.variable, type: this.typeFor(steps.variable, value) };
        const body = within(steps.body, new Map(outer).set(steps.variable, variable));
        return { ...steps, variable, value, body };
      }
      case "call": {
        const source = generatorNamed(this.ir, steps.callee);
        const given = steps.args.map((arg) => this.rewritten(copied(arg), outer));
        const args = before ? [...given, use(before)] : given;
        const callee = this.copy(source, args, this.generators, (parameters, renaming) => {
          const from = before && this.variable(before);
          const body = this.steps(source.body, renaming, from);
          return { ...source, parameters: from ? [...parameters, from] : parameters, body };
        });
        return { ...steps, callee, args };
      }
      default:
        return mapSteps(steps, expr, within);
    }
  }

  private yielding(state: Expr, before: Variable | null): StepsExpr {
    const { state: type, history } = this;
    if (state.kind === "let") {
      const { variable, value, body } = state;
      return { kind: "let", variable, value, body: this.yielding(body, before) };
    }
    const isUpdate = state.type === type;
    const next = { name: "next", type: state.type };
    const after = this.variable({ name: "after" });
    const lets = [{ variable: next, value: state }];
    const withHistory = (value: Expr): FieldValue[] => [{ name: HISTORY_FIELD, value }];
    const fields = this.fieldsOf(use(next));
    if (!before) {
      const first = withHistory(this.call(history.init, [use(next)]));
      const whole: Expr = { kind: "record", fields: [...fields, ...first], type };
      return stepsWithLets(lets, { kind: "yield", state: whole });
    }
    if (!isUpdate)
      lets.push({ variable: after, value: { kind: "update", base: use(before), fields, type } });
    const base = use(isUpdate ? next : after);
    const later = this.call(history.next, [this.historyIn(before), use(before), base]);
    const whole: Expr = { kind: "update", base, fields: withHistory(later), type };
    return stepsWithLets(lets, { kind: "yield", state: whole });
  }

  private copy<T extends FunctionDef | GeneratorDef>(
    source: T,
    args: readonly Expr[],
    into: T[],
    make: (parameters: Variable[], renaming: Renaming) => T,
  ): string {
    const key = JSON.stringify([source.name, args.map(({ type }) => type === this.state)]);
    return getOrInsert(this.copies, key, () => {
      const parameters = source.parameters.map((one, i) => ({
        ...one,
        type: this.typeFor(one, args[i]),
      }));
      const made = make(parameters, new Map(source.parameters.map((p, i) => [p, parameters[i]])));
      const name = unusedName(source.name, [...this.functions, ...this.generators]);
      into.push({ ...made, name });
      return name;
    });
  }

  private typeFor({ type }: Variable, value: Expr): Variable["type"] {
    return value.type === this.state ? this.state : type;
  }

  private expr(expr: Expr, renaming: Renaming): Expr {
    return this.value(this.rewritten(copied(expr), renaming));
  }

  /** As `expr`, but a state may have the augmented type. Its history is then of no account. */
  private rewritten(expr: Expr, renaming: Renaming): Expr {
    const loose = (part: Expr): Expr => this.rewritten(part, renaming);
    const exact = (part: Expr): Expr => this.value(loose(part));
    switch (expr.kind) {
      case "variable":
        return { ...expr, ...use(renaming.get(expr.variable) ?? expr.variable) };
      case "field":
        return { ...expr, base: loose(expr.base) };
      case "update": {
        const base = loose(expr.base);
        const fields = expr.fields.map(({ name, value }) => ({ name, value: exact(value) }));
        return { ...expr, base, fields, type: base.type };
      }
      case "if": {
        const branches = [loose(expr.then), loose(expr.else)];
        const isAugmented = branches.every(({ type }) => type === this.state);
        const [then, otherwise] = isAugmented ? branches : this.values(branches);
        const type = isAugmented ? this.state : expr.type;
        return { ...expr, condition: exact(expr.condition), then, else: otherwise, type };
      }
      case "let": {
        const value = loose(expr.value);
        const variable = { ...expr.variable, type: this.typeFor(expr.variable, value) };
        const body = this.rewritten(expr.body, new Map(renaming).set(expr.variable, variable));
        return { ...expr, variable, value, body, type: body.type };
      }
      case "call":
        return { ...expr, ...this.call(expr.callee, expr.args.map(loose)) };
      default:
        return mapChildren(expr, exact);
    }
  }

  /** `expr` itself, or its state without the history if it has the augmented type. */
  private value(expr: Expr): Expr {
    if (expr.type !== this.state) return expr;
    const type = this.ir.state;
    if (expr.kind === "variable") return { kind: "record", fields: this.fieldsOf(expr), type };
    const variable = this.variable({ name: "state" });
    return withLet(variable, expr, this.value(use(variable)));
  }

  private values(exprs: readonly Expr[]): Expr[] {
    return exprs.map((expr) => this.value(expr));
  }

  private fieldsOf(state: Expr): FieldValue[] {
    return this.ir.state.fields.map(({ name, type }) => ({
      name,
      value: select({ ...state }, name, type),
    }));
  }
}

/** The augmented model; the model itself if it has no history, as an augmented one has not. */
export const augmented = memoised((bare: ModelIR): ModelIR => {
  const { history, ranks, ...ir } = bare;
  if (!history) return bare;
  const pass = new Augmentation(bare, history);
  const rules = ir.rules.map((rule) => {
    const state = pass.variable(rule.state);
    return { ...rule, state, body: pass.steps(rule.body, new Map([[rule.state, state]]), state) };
  });
  const properties = ir.properties.map((property) =>
    mapProperty(property, {
      part: (part) => pass.part(part),
      quantifier: (quantifier) => quantifier,
      expr: (expr) => expr,
    }),
  );
  const lemmas = history.lemmas.map(({ callee, ...named }): PropertyDef => {
    const state = pass.variable({ name: "s" });
    const body = pass.call(callee, [pass.historyIn(state), use(state)]);
    return { ...named, form: "invariant", holds: { state, body }, lemma: true };
  });
  const init = { ...ir.init, body: pass.steps(ir.init.body, new Map(), null) };
  const constraint = ir.constraint && pass.part(ir.constraint);
  const stepConstraint = ir.stepConstraint && pass.part(ir.stepConstraint);
  const schedules = ir.schedules?.map((one) => pass.schedule(one));
  const functions = [...pass.functions];
  return {
    ...ir,
    ...(ranks && { ranks: pass.ranks(ranks) }),
    ...(schedules && { schedules }),
    bare,
    rules,
    state: pass.state,
    view: null,
    types: [...ir.types, ...history.types, pass.state],
    init,
    properties: [...properties, ...lemmas],
    constraint,
    ...(stepConstraint && { stepConstraint }),
    functions,
    generators: pass.generators,
  };
});
