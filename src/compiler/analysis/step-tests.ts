/**
 * Step invariants and refinements as predicates on a step, for the tools that evaluate the IR. A
 * refinement's abstract model is copied into this one, with types, parameters and names mapped.
 */
import { getOrInsert, memoised } from "../../support/maps.js";
import { type AtStage, checkedOn, type FairUnit, isGroup, rulesIn } from "../../properties/core.js";
import { bind, bool, call, isTrue, junction, op, use, withLet, withLets } from "../ir/build.js";
import type { Expr, Variable } from "../ir/expr.js";
import {
  argumentIn,
  type FunctionDef,
  generatorNamed,
  type ModelIR,
  type PropertyDef,
  type Quantifier,
  type Refinement,
  ruleNamed,
  type StateExpr,
  type StepExpr,
} from "../ir/model.js";
import type { StepsExpr } from "../ir/steps.js";
import { BOOL, isDeclared, mapParts, type Type } from "../ir/types.js";
import { copied, mapChildren, mapSteps, substitute } from "../ir/walk.js";
import { matchTypes } from "./refinement-types.js";
import { afterChecks } from "../ir/checks.js";
import { Definedness } from "./definedness.js";
import { onSomePath, yieldsSome } from "./progress.js";
import { quantifiersOf } from "./properties.js";

export interface StepTest {
  /** The condition that the parameters meet the abstract model's assumptions. It reads no state. */
  readonly assumed?: StateExpr;
  /** The condition on initial states. Null if there is none. */
  readonly initially: StateExpr | null;
  /** The condition on steps. It is evaluated only on steps that change the state. */
  readonly step: StepExpr;
  /** Evaluates the abstract model's rules to expose a throw, and is false. Set if one may throw. */
  readonly runsOther?: StateExpr;
}

export interface StepTests {
  /** The tests by property name, in the order of the properties. */
  readonly tests: ReadonlyMap<string, StepTest>;
  /** The model's functions, and the copies that the tests call. */
  readonly functions: readonly FunctionDef[];
}

/** That an abstract rule or group can change the mapped state, and that a step is such a change. */
interface AbstractAction {
  /** Binds the argument of a rule from `eachOf`. */
  readonly over: readonly Quantifier[];
  readonly enabled: StateExpr;
  readonly taken: StepExpr;
}

class AbstractModel {
  private readonly types: Map<Type, Type>;
  private readonly variables = new Map<Variable, Variable>();

  constructor(
    private readonly prefix: string,
    private readonly refinement: PropertyDef & Refinement,
  ) {
    this.types = new Map(matchTypes(refinement).own);
  }

  /** A function that evaluates every rule that may throw, as the plain run does; [] if none may. */
  private allRules(): FunctionDef[] {
    const { model, mapping } = this.refinement;
    const definedness = new Definedness(model, (callee) => `${callee} defined`);
    const from = { name: "from", type: mapping.body.type };
    const rules = model.rules
      .filter(({ body }) => !isTrue(definedness.ofSteps(body)))
      .map((rule) => withLet(this.variable(rule.state), use(from), this.yields(rule.body, null)));
    const head = { name: `${this.prefix}all rules`, span: model.span, parameters: [from] };
    return rules.length > 0
      ? [{ ...head, returns: BOOL, body: junction("or", rules), recursive: false }]
      : [];
  }

  functions(): FunctionDef[] {
    const { functions, generators, state } = this.refinement.model;
    const copies = functions.map(({ name, span, parameters, returns, body, recursive }) => ({
      name: this.prefix + name,
      span,
      parameters: parameters.map(this.variable),
      returns: this.type(returns),
      body: this.expr(body),
      recursive,
    }));
    // A generator becomes a test that it yields its last argument.
    const tests = generators.map(({ name, span, parameters: own, body }) => {
      const target = { name: "t", type: this.type(state) };
      const parameters = [...own.map(this.variable), target];
      const head = { name: this.prefix + name, span, parameters };
      return { ...head, returns: BOOL, body: this.yields(body, use(target)), recursive: false };
    });
    return [...copies, ...tests, ...this.allRules()];
  }

  test(): StepTest {
    const { model, mapping } = this.refinement;
    const { state } = mapping;
    const next: Variable = { name: "after", type: state.type };
    const [from, to] = ["from", "to"].map((name) => ({ name, type: mapping.body.type }));
    const rules = model.rules.map((rule) =>
      withLet(this.variable(rule.state), use(from), this.yields(rule.body, use(to))),
    );
    const runs = this.allRules().map(({ name }) => call(name, [use(from)], BOOL));
    const allowed = junction("or", [op("eq", BOOL, use(from), use(to)), ...runs, ...rules]);
    const mappedNext = withLet(state, use(next), mapping.body);
    const assumptions = model.assumptions.map(({ body }) => this.expr(body));
    const closed = (body: Expr, binder: "all" | "any" = "all"): StateExpr => ({
      state,
      body: quantifiersOf(this.refinement).reduceRight(
        (inner, { variable, domain }) => bind(binder, variable, domain, inner),
        body,
      ),
    });
    return {
      assumed: closed(junction("and", assumptions)),
      initially: closed(withLet(to, mapping.body, this.yields(model.init.body, use(to)))),
      step: { ...closed(withLet(from, mapping.body, withLet(to, mappedNext, allowed))), next },
      ...(runs.length > 0 && { runsOther: closed(withLet(from, mapping.body, runs[0]), "any") }),
    };
  }

  action(unit: FairUnit): AbstractAction {
    const { model, mapping } = this.refinement;
    const { state } = mapping;
    const next: Variable = { name: "after", type: state.type };
    const [from, to] = ["from", "to"].map((name) => ({ name, type: mapping.body.type }));
    const argument = isGroup(unit) ? null : argumentIn(ruleNamed(model, unit));
    const differ = (a: Expr, b: Expr): Expr => op("not", BOOL, op("eq", BOOL, a, b));
    const bySome = (test: (steps: StepsExpr, before: Variable) => Expr): Expr => {
      const rules = rulesIn(unit).map((name) => ruleNamed(model, name));
      const tests = rules.map((rule) =>
        withLet(this.variable(rule.state), use(from), test((argument ?? rule).body, rule.state)),
      );
      return junction("or", tests);
    };
    const moves = bySome((steps, before) =>
      this.expr(yieldsSome(model, steps, (after) => differ(after, use(before)))),
    );
    const takes = junction("and", [
      differ(use(from), use(to)),
      bySome((steps) => this.yields(steps, use(to))),
    ]);
    const mappedNext = substitute(copied(mapping.body), state, use(next));
    return {
      over: argument
        ? [{ variable: this.variable(argument.variable), domain: this.expr(argument.domain) }]
        : [],
      enabled: { state, body: withLet(from, mapping.body, moves) },
      taken: { state, next, body: withLet(from, mapping.body, withLet(to, mappedNext, takes)) },
    };
  }

  /** The condition that the steps yield `target`. If that is null: evaluates them, and is false. */
  private yields(steps: StepsExpr, target: Expr | null): Expr {
    return onSomePath(this.steps(steps), (leaf) => {
      if (leaf.kind === "fail") return { ...leaf, type: BOOL };
      if (leaf.kind === "yield")
        return target ? op("eq", BOOL, leaf.state, target) : afterChecks([leaf.state], bool(false));
      if (target) return call(this.prefix + leaf.callee, [...leaf.args, target], BOOL);
      const { parameters, body } = generatorNamed(this.refinement.model, leaf.callee);
      const args = leaf.args.map((value, i) => ({ variable: this.variable(parameters[i]), value }));
      return withLets(args, this.yields(body, null));
    });
  }

  private readonly steps = (steps: StepsExpr): StepsExpr => {
    const copy = mapSteps(steps, this.expr, this.steps);
    return "variable" in copy ? { ...copy, variable: this.variable(copy.variable) } : copy;
  };

  private readonly expr = (expr: Expr): Expr => {
    const given =
      expr.kind === "parameter" &&
      this.refinement.parameters.find(({ name }) => name === expr.name);
    if (given) return given.value;
    const copy: Expr = { ...mapChildren(expr, this.expr), type: this.type(expr.type) };
    if (copy.kind === "call") return { ...copy, callee: this.prefix + copy.callee };
    if (copy.kind === "fold")
      return {
        ...copy,
        variable: this.variable(copy.variable),
        accumulator: this.variable(copy.accumulator),
      };
    return "variable" in copy ? { ...copy, variable: this.variable(copy.variable) } : copy;
  };

  private readonly variable = (variable: Variable): Variable =>
    getOrInsert(this.variables, variable, () => ({ ...variable, type: this.type(variable.type) }));

  private readonly type = (type: Type): Type => {
    const known = this.types.get(type);
    if (known) return known;
    const copy = { ...type };
    // Registered before it is filled in, so that a recursive type refers to its own copy.
    if (isDeclared(type)) this.types.set(type, copy);
    return Object.assign(copy, mapParts(type, this.type));
  };
}

// No name in the model has a space, so the copies cannot clash.
const abstractOf = (property: PropertyDef & Refinement): AbstractModel =>
  new AbstractModel(`${property.name} `, property);

/** It may call the functions of `stepTestsOf`, and read the property's quantified variables. */
export const abstractAction = (
  property: PropertyDef & Refinement,
  unit: FairUnit,
): AbstractAction => abstractOf(property).action(unit);

export const stepTestsOf = memoised((ir: ModelIR): StepTests => {
  const functions = [...ir.functions];
  const testOf = (property: AtStage<PropertyDef, "step">): StepTest => {
    switch (property.form) {
      case "step":
        return { initially: null, step: property.holds };
      case "refinement": {
        const abstract = abstractOf(property);
        functions.push(...abstract.functions());
        return abstract.test();
      }
    }
  };
  const tests = new Map(checkedOn("step", ir.properties).map((one) => [one.name, testOf(one)]));
  return { tests, functions };
});
