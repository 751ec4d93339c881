/** States proof obligations as lemmas, and gathers the definitions that those refer to. */
import { uncast } from "../../../analysis/casts.js";
import { Definedness } from "../../../analysis/definedness.js";
import { digestOf, Digests } from "../../../analysis/digests.js";
import {
  hasPreState,
  isStepExpr,
  type Obligation,
  type ProofAction,
} from "../../../analysis/obligations.js";
import { isTrue, junction, use } from "../../../ir/build.js";
import type { Expr, Variable } from "../../../ir/expr.js";
import type { ModelIR, PropertyDef, RuleDef, StateExpr } from "../../../ir/model.js";
import { substitute } from "../../../ir/walk.js";
import type { Edition } from "../edition.js";
import { printExpr } from "../expr.js";
import { unfoldable } from "../functions.js";
import { type Locals, localsOf } from "../locals.js";
import { stepFormula } from "../properties.js";
import { ruleRelation, type RuleRelation } from "../relations.js";
import { apply, atom, chain, type HolTerm, lambda, STATE } from "../term.js";
import { textBlock } from "../text.js";
import { conditionCommands, definednessOf } from "../throws.js";
import { predicate } from "../types.js";
import { GridNaming } from "./naming.js";
import type { CellLemma } from "./rows.js";

/** A conclusion in HOL, about `s` or about `s` and `s'`, with a digest of its meaning. */
export interface Statement {
  readonly term: HolTerm;
  readonly digest: string;
}

export type AuxiliaryStatement = Statement & {
  readonly doc?: string;
  readonly readsHistory?: boolean;
};

/** The lemma for an obligation that is not an induction case. Its conclusion is one constant. */
export type DefinedCell = CellLemma & { readonly constant: string };

/** The suffixes added to the goal's name, for a cell and for the constant in its conclusion. */
function suffixesOf({ kind, rules }: ProofAction): [cell: string, constant: string] {
  switch (kind) {
    case "init":
      return ["initially", "starts"];
    case "rule":
      return [`after_${rules[0].name}`, `by_${rules[0].name}`];
    case "next":
      return ["after_any", "by_any"];
    case "skip":
      return ["everywhere", "here"];
    case "none":
      return ["assumptions", "parameters"];
  }
}

export class GridBuilder {
  readonly names: GridNaming;
  readonly definitions: string[] = [];
  readonly unfoldings: string[];
  readonly relations: RuleRelation[];
  readonly digests: Digests;
  /** The variable `s`, and the scope that binds it. */
  readonly variable: Variable;
  readonly locals: Locals;
  private readonly definedness: Definedness;

  constructor(
    readonly source: ModelIR,
    edition: Edition,
  ) {
    const names = (this.names = new GridNaming(source, edition));
    const ir = names.core;
    this.definedness = definednessOf(names, (callee) => names.freshCallee(`${callee}_defined`));
    this.digests = new Digests(source, [
      ...this.definedness.functions,
      ...(source.ranks?.functions ?? []),
    ]);
    this.variable = { name: "s", type: ir.state };
    this.locals = localsOf(names).bindAs(this.variable, "s");
    this.relations = ir.rules.map((rule) =>
      ruleRelation(rule, names.fresh(`${rule.name}_step`), names),
    );
    const conditions = conditionCommands(this.definedness.functions, names);
    this.definitions.push(...conditions.definitions);
    this.unfoldings = [
      ...unfoldable(ir.functions, names),
      ...conditions.unfoldings,
      ...ir.generators.map(({ name }) => names.callee(name)),
      ...["init", ...this.relations.map(({ name }) => name)],
    ];
  }

  /** The version of a property of `source` that the theory prints. */
  own<Property extends PropertyDef>(property: Property): Property {
    return this.names.core.properties[this.source.properties.indexOf(property)] as Property;
  }

  /** The expression as a statement, without its casts, as in the model's theory. */
  statementOf(expr: StateExpr): Statement {
    return {
      term: this.print(expr, this.names.edition.expr),
      digest: this.digests.of(uncast(expr.body)),
    };
  }

  /** Defines a predicate on `states`, or a proposition if there are none. Returns its name. */
  define(wanted: string, body: HolTerm, states = ["s"], doc?: string): string {
    const name = this.names.fresh(wanted);
    this.definitions.push(textBlock(doc) + predicate(name, states, body, this.names));
    this.unfoldings.push(name);
    return name;
  }

  /** A case of the induction for the invariant `constant`. The action is a premise. */
  inductionCell(obligation: Obligation, constant: string, digest: string): CellLemma {
    const { action } = obligation;
    const hasState = hasPreState(action);
    return {
      name: this.names.fresh(`${constant}_${suffixesOf(action)[0]}`),
      obligation,
      hasState,
      conclusion: `${constant} s'`,
      premise: hasState ? `${this.relationOf(action.rules[0])} s s'` : "init s'",
      digest: digestOf(this.digests.shared, digest, this.digests.of(action.body)),
    };
  }

  /** The cell that says that `statement` holds after the action. */
  consequenceCell(obligation: Obligation, statement: Statement): DefinedCell {
    const [cell, constant] = suffixesOf(obligation.action).map(
      (one) => `${obligation.goal}_${one}`,
    );
    return this.cell(obligation, cell, constant, this.after(obligation.action, statement));
  }

  /** The statement that the action does not throw. Null if that is trivially true. */
  totality({ state, body }: ProofAction): Statement | null {
    return this.condition(this.onState({ state, body: this.definedness.ofSteps(body) }));
  }

  /** The statement that no expression throws after the action. Null if that is trivially true. */
  definedAfter(action: ProofAction, exprs: readonly StateExpr[]): Statement | null {
    const step = exprs.find(isStepExpr);
    const parts = exprs.map((one) => this.definedness.of(step ? one.body : this.onState(one)));
    const condition = this.condition(junction("and", parts), step);
    return condition && this.after(action, condition);
  }

  private condition(body: Expr, over?: StateExpr): Statement | null {
    if (isTrue(body)) return null;
    const term = this.print({ state: this.variable, ...over, body }, this.names.edition.condition);
    return { term, digest: this.digests.of(body) };
  }

  /** The weakest liberal precondition. */
  private after({ kind, rules, body }: ProofAction, statement: Statement): Statement {
    const all = (relation: HolTerm, variable: string): HolTerm =>
      apply("Stdform_Laws.after", relation, lambda(variable, statement.term));
    if (kind === "skip" || kind === "none") return statement;
    const steps = rules.map((rule) => all(apply(this.relationOf(rule), STATE), "s'"));
    const bodies = kind === "init" ? [body] : rules.map((rule) => rule.body);
    return {
      term: kind === "init" ? all(atom("init"), "s") : chain("∧", steps),
      digest: digestOf(statement.digest, ...bodies.map((one) => this.digests.of(one))),
    };
  }

  /** Defines a new constant for the statement, and returns the cell that concludes it. */
  cell(
    obligation: Obligation,
    name: string,
    wanted: string,
    { term, digest }: Statement,
  ): DefinedCell {
    const hasState = hasPreState(obligation.action);
    const constant = this.define(wanted, term, hasState ? ["s"] : []);
    return {
      name: this.names.fresh(name),
      obligation,
      hasState,
      constant,
      premise: null,
      conclusion: hasState ? `${constant} s` : constant,
      digest: digestOf(this.digests.shared, digest),
    };
  }

  private relationOf(rule: RuleDef): string {
    return this.relations[this.source.rules.indexOf(rule)].name;
  }

  private onState({ state, body }: StateExpr): Expr {
    return substitute(body, state, use(this.variable));
  }

  private print(expr: StateExpr, prepare: (body: Expr) => Expr): HolTerm {
    return isStepExpr(expr)
      ? stepFormula({ ...expr, body: prepare(expr.body) }, this.names)
      : printExpr(prepare(this.onState(expr)), this.locals);
  }
}
