/**
 * Extends the proof obligations to lemmas that read the model's history variable. That is `h`
 * beside the state `s`, so such a lemma is `Name h s`, and after a step `Name (history_next h s s')
 * s'`. No other obligation changes.
 */
import { HISTORY_FIELD } from "../../../../runtime/model.js";
import { digestOf, Digests } from "../../../analysis/digests.js";
import {
  type NamedAssertion,
  type Obligation,
  type ProofGoal,
  proofGoalsOf,
  subjectOf,
} from "../../../analysis/obligations.js";
import { bool, call, use } from "../../../ir/build.js";
import { isUseOf } from "../../../ir/compare.js";
import type { Expr, Variable } from "../../../ir/expr.js";
import type { ModelIR, StateExpr } from "../../../ir/model.js";
import { BOOL } from "../../../ir/types.js";
import { freeVariables, mapChildren } from "../../../ir/walk.js";
import { printExpr } from "../expr.js";
import { unfoldable } from "../functions.js";
import { historyTheorem } from "../history-theory.js";
import type { Locals } from "../locals.js";
import type { HistoryNames } from "../naming.js";
import { chain } from "../term.js";
import { textBlock } from "../text.js";
import { definition, typeText } from "../types.js";
import type { AuxiliaryStatement, GridBuilder } from "./builder.js";
import { finiteness } from "./finite.js";
import type { Auxiliary, GridRow } from "./rows.js";

export class GridHistory {
  /** A stand-in for each lemma that reads the history. Only its name counts. */
  readonly lemmas: readonly NamedAssertion[];
  /** The data for the templates of the grid and of the cells. */
  readonly text: HistoryNames & Record<"type" | "induction" | "obtain" | "locale", string>;
  private readonly variable: Variable;
  private readonly locals: Locals;
  private readonly digests: Digests;

  /** `augmented` is the builder's model with the history as a field of its state. */
  constructor(
    private readonly builder: GridBuilder,
    private readonly history: HistoryNames,
    private readonly augmented: ModelIR,
  ) {
    const { names, source, variable: state } = builder;
    const { type, types, functions, lemmas } = history.definition;
    this.lemmas = lemmas.map(({ name }) => ({ name, holds: { state, body: bool(true) } }));
    this.variable = { name: history.h, type };
    this.locals = builder.locals.bindAs(this.variable, history.h);
    this.digests = new Digests({ ...source, types }, functions);
    builder.unfoldings.push(...unfoldable([...names.viewPart.functions, ...functions], names));
    this.text = {
      ...history,
      type: typeText(type, names),
      induction: names.fresh("history_induct"),
      obtain: names.fresh("with_history"),
      locale: names.fresh(`${names.theory}_with_history`),
    };
  }

  /** That the history's sets are finite, unless it has none. */
  finiteness(): [NamedAssertion, AuxiliaryStatement][] {
    const parts = finiteness(use(this.variable), this.locals);
    const holds = { state: this.builder.variable, body: bool(true) };
    const statement = { term: chain("∧", parts), digest: HISTORY_FIELD, readsHistory: true };
    return parts.length > 0 ? [[{ name: `${HISTORY_FIELD}_finite`, holds }, statement]] : [];
  }

  /** An invariant of the augmented model, as a statement about `s` and perhaps `h`. */
  statementOf({ holds, doc }: Auxiliary): AuxiliaryStatement {
    const body = this.apart(holds);
    const readsHistory = freeVariables(body).has(this.variable);
    const term = printExpr(this.builder.names.edition.expr(body), this.locals);
    return { term, digest: this.digests.of(body), doc, readsHistory };
  }

  auxiliaryRow(goal: ProofGoal, { term, digest, doc }: AuxiliaryStatement): GridRow {
    const { names, definitions, unfoldings } = this.builder;
    const [constant, { h, type }] = [names.fresh(goal.name), this.text];
    const types = [type, names.state, "bool"];
    definitions.push(textBlock(doc) + definition(constant, [h, "s"], types, term));
    unfoldings.push(constant);
    return { ...this.row(goal, constant, digest), kind: "auxiliary", goal: null };
  }

  /** The row of the goal of one of `lemmas`. */
  lemmaRow(goal: Extract<ProofGoal, { kind: "invariant" }>): GridRow {
    const { history, builder } = this;
    const lemma = history.definition.lemmas[this.lemmas.indexOf(goal.assertion)];
    const { theorem, statement } = historyTheorem(lemma, history, builder.names);
    const row = this.row(goal, builder.names.callee(lemma.callee), this.digestOf(lemma.callee));
    return { ...row, kind: "invariant", goal: { theorem, statement } };
  }

  /** The rows with the augmented model's obligations, in which counterexamples can be searched. */
  searchable(rows: readonly GridRow[], goals: readonly ProofGoal[]): GridRow[] {
    const isOwn = (one: Obligation): boolean =>
      this.lemmas.some(({ name }) => name === subjectOf(one)?.name);
    const twins = new Map<Obligation, Obligation>();
    for (const { name, obligations } of proofGoalsOf(this.augmented)) {
      const bare = goals.findLast((goal) => goal.name === name) as ProofGoal;
      // NeverThrows is about the model without the history.
      const shared = obligations.filter((one) => !isOwn(one));
      bare.obligations.forEach((one, i) => twins.set(one, shared[i]));
    }
    return rows.map((row) => ({
      ...row,
      cells: row.cells.map((cell) => ({
        ...cell,
        obligation: twins.get(cell.obligation) ?? cell.obligation,
      })),
    }));
  }

  private row(goal: ProofGoal, constant: string, own: string): Omit<GridRow, "kind" | "goal"> {
    const { h, init, next, definition: source } = this.history;
    const digest = digestOf(this.digests.shared, own);
    const cells = goal.obligations.map((obligation) => {
      const isFirst = obligation.action.kind === "init";
      const recording = this.digestOf(isFirst ? source.init : source.next);
      const cell = this.builder.inductionCell(obligation, constant, digestOf(digest, recording));
      const after = isFirst ? `${init} s'` : `${next} ${h} s s'`;
      return { ...cell, conclusion: `${constant} (${after}) s'` };
    });
    return { name: goal.name, constant: `${constant} ${h}`, digest, cells };
  }

  private digestOf(callee: string): string {
    return this.digests.of(call(callee, [], BOOL));
  }

  /** The body, with each field of the augmented state read from `s` or replaced by `h`. */
  private apart({ state, body }: StateExpr): Expr {
    const split = (expr: Expr): Expr => {
      if (expr.kind !== "field" || !isUseOf(state, expr.base)) return mapChildren(expr, split);
      if (expr.name === HISTORY_FIELD) return use(this.variable);
      return { ...expr, base: use(this.builder.variable) };
    };
    return split(body);
  }
}
