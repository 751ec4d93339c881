/** Builds the grid (the table of proof obligations) and the theory that defines its constants. */
import { partition } from "es-toolkit";
import type { AtStage } from "../../../../properties/core.js";
import { renderTemplate } from "../../../../support/templates.js";
import { uncast } from "../../../analysis/casts.js";
import { digestOf } from "../../../analysis/digests.js";
import { augmented } from "../../../analysis/history.js";
import {
  type NamedAssertion,
  type Obligation,
  type ProofAction,
  type ProofGoal,
  proofGoalsOf,
} from "../../../analysis/obligations.js";
import { usesTextOps } from "../../../analysis/text-use.js";
import { bool, parameter, select, use } from "../../../ir/build.js";
import type { ModelIR, PropertyDef, StateExpr } from "../../../ir/model.js";
import { fill, nest, render } from "../../shared/layout.js";
import { type Edition, LATEST_EDITION } from "../edition.js";
import { theoremOf } from "../properties.js";
import {
  apply,
  atom,
  chain,
  type HolTerm,
  infix,
  NEXT_STATE,
  quantified,
  quoted,
  STATE,
} from "../term.js";
import {
  type AuxiliaryStatement,
  type DefinedCell,
  GridBuilder,
  type Statement,
} from "./builder.js";
import { finiteness } from "./finite.js";
import { GridHistory } from "./history.js";
import { livenessOf } from "./liveness/section.js";
import { refinedSafety, simulationOf } from "./refinement.js";
import type { Auxiliary, Grid, GridRow } from "./rows.js";

type GoalOf<Kind> = Extract<ProofGoal, { kind: Kind }>;

/** A row with the constants from which the template proves its `reduction` lemma. */
interface ConsequenceRow extends GridRow {
  readonly cells: readonly DefinedCell[];
  /** Whether the cell of a `deadlockFree` is a disjunction whose first part is its `unless`. */
  readonly hasExcuse?: boolean;
  /** The predicate on `s` and `s'`; `byRules` state that each rule's steps satisfy it. */
  readonly allows?: string;
  readonly byRules?: readonly string[];
  readonly refines?: Record<"assumed" | "initially" | "finish", string> | null;
  readonly isQuantified?: boolean;
}

function inductionRow(
  builder: GridBuilder,
  { name, obligations }: ProofGoal,
  row: Pick<GridRow, "kind" | "constant" | "goal"> & { readonly digest: string },
): GridRow {
  const cells = obligations.map((one) => builder.inductionCell(one, row.constant, row.digest));
  return { name, cells, ...row };
}

function invariantRow(builder: GridBuilder, goal: GoalOf<"invariant">): GridRow {
  const { names } = builder;
  const property = builder.own(goal.assertion.property as PropertyDef);
  const constant = names.of(property);
  if (!names.isAlias(property)) builder.unfoldings.push(constant);
  return inductionRow(builder, goal, {
    kind: "invariant",
    constant,
    digest: builder.digests.of(uncast(goal.assertion.holds.body)),
    goal: theoremOf(property, names),
  });
}

function consequenceRow(
  builder: GridBuilder,
  { name, property: source }: GoalOf<"consequence">,
  cells: readonly DefinedCell[],
): ConsequenceRow {
  const { names } = builder;
  const property = builder.own(source);
  const constant = names.of(property);
  return {
    name,
    kind: "consequence",
    constant,
    cells,
    reduction: names.fresh(`${name}_if`),
    goal: theoremOf(property, names),
  };
}

/** `canStep` is the predicate that some rule is enabled. */
function deadlockRow(
  builder: GridBuilder,
  goal: GoalOf<"consequence">,
  unless: StateExpr | null,
  canStep: string,
): ConsequenceRow {
  const excuse = unless && builder.statementOf(unless);
  const noExcuse = builder.names.edition.writesEmptyParts ? [atom("False")] : [];
  const excuses = excuse ? [excuse.term] : noExcuse;
  const rules = builder.source.rules.map(({ body }) => builder.digests.of(body));
  const statement = {
    term: chain("∨", [...excuses, apply(canStep, STATE)]),
    digest: digestOf(...rules, ...(excuse ? [excuse.digest] : [])),
  };
  const cells = goal.obligations.map((one) => builder.consequenceCell(one, statement));
  return { ...consequenceRow(builder, goal, cells), hasExcuse: excuses.length > 0 };
}

function stepRow(
  builder: GridBuilder,
  goal: GoalOf<"consequence">,
  property: AtStage<PropertyDef, "step">,
): ConsequenceRow {
  const cellsAfter = (kind: ProofAction["kind"], statement: Statement): DefinedCell[] =>
    goal.obligations
      .filter(({ action }) => action.kind === kind)
      .map((one) => builder.consequenceCell(one, statement));
  const row = (step: Statement, first: DefinedCell[] = [], finish?: string): ConsequenceRow => {
    const allows = builder.define(`${goal.name}_allows`, step.term, ["s", "s'"]);
    const steps = cellsAfter("rule", { ...step, term: apply(allows, STATE, NEXT_STATE) });
    const [assumed, initially] = first.map(({ constant }) => constant);
    return {
      ...consequenceRow(builder, goal, [...first, ...steps]),
      allows,
      byRules: steps.map(({ constant }) => constant),
      refines: finish ? { assumed, initially, finish } : null,
      isQuantified: property.over !== undefined,
    };
  };
  if (property.form === "step") return row(builder.statementOf(property.holds));
  const { assumed, initially, step, finish } = simulationOf(builder, property);
  return row(step, [...cellsAfter("none", assumed), ...cellsAfter("init", initially)], finish);
}

/** The cells of `NeverThrows`. A part of the model with no partial operation has none. */
function safetyCells(builder: GridBuilder, obligation: Obligation): DefinedCell[] {
  const { action, conclusion } = obligation;
  const cells = (name: string, condition: Statement | null): DefinedCell[] =>
    condition ? [builder.cell(obligation, `${name}_never_throws`, `${name}_safe`, condition)] : [];
  if (conclusion.kind !== "defined")
    return cells(action.rules.at(0)?.name ?? "init", builder.totality(action));
  const { subject, exprs } = conclusion;
  if (subject.kind === "refinedModel")
    return cells(`${subject.property.name}_other`, refinedSafety(builder, subject.property));
  const name = subject.kind === "property" ? subject.property.name : subject.kind;
  return cells(name, builder.definedAfter(action, exprs));
}

function neverThrowsRow(builder: GridBuilder, { name, obligations }: ProofGoal): GridRow {
  const cells = obligations.flatMap((one) => safetyCells(builder, one));
  const conclusions = (hasState: boolean): HolTerm[] =>
    cells.filter((cell) => cell.hasState === hasState).map(({ conclusion }) => atom(conclusion));
  const [closed, inState] = [false, true].map((hasState) => chain("∧", conclusions(hasState)));
  const everywhere = quantified("∀", "s", infix(apply("reachable", STATE), "⟶", inState));
  const doc = "Neither init throws, nor any rule or property in a reachable state.";
  const writesClosed = builder.names.edition.writesEmptyParts || cells.some((one) => !one.hasState);
  const body = writesClosed ? chain("∧", [closed, everywhere]) : everywhere;
  const constant = builder.define(name, body, [], doc);
  builder.unfoldings.pop();
  return {
    name,
    kind: "consequence",
    constant,
    cells,
    reduction: `${constant}_def [THEN iffD2]`,
    goal: { theorem: builder.names.fresh(`${constant}_holds`), statement: constant },
  };
}

/** The auxiliary invariants: the `given` ones, and finiteness, which is just `true` in the IR. */
function auxiliaryStatements(
  builder: GridBuilder,
  given: readonly Auxiliary[],
  history: GridHistory | null,
): Map<NamedAssertion, AuxiliaryStatement> {
  const { names, locals, variable: state } = builder;
  const statements = new Map<NamedAssertion, AuxiliaryStatement>();
  for (const { name, type } of names.core.state.fields) {
    const parts = finiteness(select(use(state), name, type), locals);
    const assertion = { name: `${name}_finite`, holds: { state, body: bool(true) } };
    if (parts.length > 0) statements.set(assertion, { term: chain("∧", parts), digest: name });
  }
  for (const [one, statement] of history?.finiteness() ?? []) statements.set(one, statement);
  for (const one of given)
    statements.set(
      one,
      history?.statementOf(one) ?? { ...builder.statementOf(one.holds), doc: one.doc },
    );
  return statements;
}

/**
 * The same model and auxiliary invariants always give the same grid. Give a model that has a
 * history in its augmented form; the theorems are about the model without it all the same.
 */
export function gridOf(
  model: ModelIR,
  auxiliary: readonly Auxiliary[],
  edition: Edition = LATEST_EDITION,
): Grid {
  const ranked = model.bare ?? model;
  const { unranked, schedules } = ranked;
  const source = unranked ? { ...unranked, schedules } : ranked;
  const builder = new GridBuilder(source, edition);
  const { names, relations, locals } = builder;
  const { core: ir, state } = names;
  const history = names.history && new GridHistory(builder, names.history, augmented(ranked));
  const statements = auxiliaryStatements(builder, auxiliary, history);
  const goals = proofGoalsOf(source, [...statements.keys(), ...(history?.lemmas ?? [])]);
  const [ofHistory, inductive] = partition(
    goals.filter((goal) => goal.kind === "invariant"),
    ({ assertion }) => !!history?.lemmas.includes(assertion),
  );
  const consequences = goals.filter((goal) => goal.kind === "consequence");

  // If two names clash the later gets a number, so stored proofs depend on this order.
  const invariants = inductive.flatMap((goal) =>
    statements.has(goal.assertion) ? [] : invariantRow(builder, goal),
  );
  if (history) invariants.push(...ofHistory.map((goal) => history.lemmaRow(goal)));
  const enabled = relations.map(({ name }) => apply("Stdform_Laws.enabled", apply(name, STATE)));
  const ofProgress = consequences.filter(({ property }) => property.form === "progress");
  const canStep = ofProgress.length > 0 ? builder.define("can_step", chain("∨", enabled)) : "";
  const rowOf = (goal: GoalOf<"consequence">): ConsequenceRow => {
    switch (goal.property.form) {
      case "progress":
        return deadlockRow(builder, goal, goal.property.unless, canStep);
      case "step":
      case "refinement":
        return stepRow(builder, goal, goal.property);
    }
  };
  const deadlocks = ofProgress.map(rowOf);
  const ofSteps = consequences.filter((goal) => !ofProgress.includes(goal)).map(rowOf);
  const ofRanks = goals.filter((goal) => goal.kind === "liveness");
  const stepCases = ofSteps.length + ofRanks.length > 0 ? names.fresh("step_by_rules") : "";
  const neverThrows = neverThrowsRow(builder, goals.at(-1) as ProofGoal);
  const [induction, conjunction, finite, stepped] = [
    "grid_induct",
    "invariants_hold",
    "finite_parameters",
    "can_step_has_step",
  ].map((name) => names.fresh(name));
  const finiteParts = ir.parameters.flatMap(({ name, type }) =>
    finiteness(parameter(name, type), locals),
  );
  const finiteParameters = finiteParts.length > 0 && quoted(chain("∧", finiteParts), 4);
  const locale = finiteParameters ? names.fresh(`${names.theory}_finite`) : names.theory;
  const liveness = livenessOf(builder, ofRanks, stepCases);
  // Auxiliary invariants are named last, so that no other name depends on which ones exist.
  const auxiliaries = Array.from(statements.values(), (statement, i) => {
    if (history && statement.readsHistory) return history.auxiliaryRow(goals[i], statement);
    const { term, digest, doc } = statement;
    const constant = builder.define(goals[i].name, term, ["s"], doc);
    return inductionRow(builder, goals[i], { kind: "auxiliary", constant, digest, goal: null });
  });

  const theory = `${names.theory}_Grid`;
  const unfoldings = [...new Set(builder.unfoldings)].map((name) => `${name}_def`);
  const text = renderTemplate("prover/grid.thy", {
    theory,
    model: names.theory,
    state,
    locale,
    induction,
    finite,
    finiteParameters,
    mark: edition.mark,
    history: history?.text,
    imported: names.history?.theory ?? names.theory + (liveness.needsView ? "_View" : ""),
    usesText: usesTextOps(model),
    liveness,
    canStep,
    stepped,
    ofSteps,
    stepCases,
    definitions: builder.definitions,
    deadlocks: deadlocks.map((row) => ({ ...row, here: row.cells[0].constant })),
    relations: relations.map((relation, i) => ({ ...relation, number: i + 3, place: i + 2 })),
    unfoldings: render(["  ", nest(2, fill("", unfoldings))]),
    assumptions: ir.assumptions.map((one) => names.of(one)).join(" "),
  });
  const stated = [
    ...invariants,
    ...auxiliaries,
    ...deadlocks,
    ...ofSteps,
    ...liveness.rows,
    neverThrows,
  ];
  const rows = history?.searchable(stated, goals) ?? stated;
  const { recorded, h, obtain } = history?.text ?? {};
  return {
    theory,
    text,
    locale,
    state,
    conjunction,
    rows,
    neverThrows: rows[rows.length - 1],
    induction: history?.text.induction ?? induction,
    searchLocale: history?.text.locale ?? locale,
    history: obtain ? { premise: `${recorded} ${h} s`, obtain } : null,
    cellsTheory: `${names.theory}_Cells`,
    rules: ir.rules.length,
  };
}
