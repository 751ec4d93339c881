/**
 * The proof obligations (verification conditions) of a model, as Hoare triples over the IR:
 * {hypotheses} action {conclusion}. The Isabelle target states each as a lemma, `induct` searches
 * for counterexamples to them, and `infer` adds hypotheses until there are none.
 */
import { isDeadlockFreedom, isSafety, type OfForm } from "../../properties/core.js";
import { use } from "../ir/build.js";
import type { Expr, Variable } from "../ir/expr.js";
import type {
  ModelIR,
  PropertyDef,
  Refinement,
  RuleDef,
  StateExpr,
  StepExpr,
} from "../ir/model.js";
import type { Schedule } from "../ir/schedule.js";
import { type StepsExpr, stepsWithLets } from "../ir/steps.js";
import { canProgress } from "./progress.js";
import { beforeAnyStep, operandsOf, stateExprsOf, stepExprsOf } from "./properties.js";
import { type Liveness, rankPremisesOf, type RankRole } from "./ranks.js";
import { type StepTest, stepTestsOf } from "./step-tests.js";

export interface Assertion<Body extends StateExpr = StateExpr> {
  readonly holds: Body;
  /** Set if the assertion is equivalent to this property, so the plain run can evaluate it too. */
  readonly property?: PropertyDef;
  /** The text that a report shows when the assertion is false. */
  readonly denial?: string;
}

export type NamedAssertion = Assertion & { readonly name: string };

/** Takes the pre-state `state` to each post-state that `body` yields. */
export interface ProofAction {
  /**
   * `rule` is a step of one rule and `next` a step of any; `skip` stays in the pre-state. `init`
   * has no pre-state, and `none` has no state at all: its conclusion is about the parameters.
   */
  readonly kind: "rule" | "next" | "skip" | "init" | "none";
  readonly rules: readonly RuleDef[];
  readonly state: Variable;
  readonly body: StepsExpr;
}

/**
 * A StateExpr is evaluated in the post-state. A StepExpr relates both states, and holds of any
 * stuttering step unless it `coversStuttering`. Where the action throws, only `total` fails.
 */
export type Conclusion =
  /** The assertion holds. A throw counts as false, except after `skip`: `defined` covers that. */
  | { readonly kind: "holds"; readonly assertion: Assertion<StateExpr | StepExpr> }
  /** The action does not throw. */
  | { readonly kind: "total" }
  /** None of `exprs`, which belong to `subject`, throws. A StepExpr must be the only one. */
  | {
      readonly kind: "defined";
      readonly exprs: readonly (StateExpr | StepExpr)[];
      readonly subject: ModelPart;
    };

export type ModelPart =
  | { readonly kind: "property"; readonly property: PropertyDef }
  | { readonly kind: "refinedModel"; readonly property: PropertyDef & Refinement }
  | { readonly kind: "constraint" }
  | { readonly kind: "stepConstraint" };

export interface Obligation {
  /** The name of the goal that the obligation belongs to. */
  readonly goal: string;
  /**
   * Assertions about the pre-state. Each is an invariant with its own obligations, so a proof may
   * use any subset of them. Any other condition belongs in the conclusion, as an implication.
   */
  readonly hypotheses: readonly Assertion[];
  readonly action: ProofAction;
  readonly conclusion: Conclusion;
  /** Set in a liveness goal: which premise of the proof rule this is. */
  readonly role?: RankRole;
}

/** A theorem, and the obligations that together imply it. */
export type ProofGoal = { readonly name: string; readonly obligations: readonly Obligation[] } & (
  | { readonly kind: "invariant"; readonly assertion: NamedAssertion }
  /** A property that follows from the invariants, and is never a hypothesis. */
  | { readonly kind: "consequence"; readonly property: Consequence }
  /** It follows from the invariants, and from the properties that its schedule has as helpers. */
  | { readonly kind: "liveness"; readonly property: Liveness; readonly schedule: Schedule }
  | { readonly kind: "neverThrows" }
);

type Consequence = OfForm<PropertyDef, "progress" | "step" | "refinement">;
type Triple = readonly [ProofAction, Conclusion, RankRole?];

export const isStepExpr = (expr: StateExpr | StepExpr): expr is StepExpr => "next" in expr;

export const hasPreState = ({ kind }: ProofAction): boolean => kind !== "init" && kind !== "none";

export const assertionOf = ({ conclusion }: Obligation): Assertion | null =>
  conclusion.kind === "holds" ? conclusion.assertion : null;

/** The property whose definedness the obligation states, if any. */
export const subjectOf = ({ conclusion }: Obligation): PropertyDef | null =>
  conclusion.kind === "defined" && conclusion.subject.kind === "property"
    ? conclusion.subject.property
    : null;

/** Whether the obligation states that the action preserves one of its own hypotheses. */
export const isConsecution = (obligation: Obligation): boolean =>
  obligation.hypotheses.includes(assertionOf(obligation) as Assertion);

export function ruleAction(rule: RuleDef): ProofAction {
  return { kind: "rule", rules: [rule], state: rule.state, body: rule.body };
}

interface Actions extends Record<Exclude<ProofAction["kind"], "rule">, ProofAction> {
  readonly rules: readonly ProofAction[];
}

function actionsOf({ init, rules, state: type }: ModelIR): Actions {
  const state = { name: "s", type };
  const stay: StepsExpr = { kind: "yield", state: use(state) };
  const options = rules.map((rule) =>
    stepsWithLets([{ variable: rule.state, value: use(state) }], rule.body),
  );
  return {
    rules: rules.map(ruleAction),
    next: { kind: "next", rules, state, body: { kind: "choice", options } },
    skip: { kind: "skip", rules: [], state, body: stay },
    init: { kind: "init", rules: [], state, body: init.body },
    none: { kind: "none", rules: [], state, body: stay },
  };
}

const holds = (assertion: Assertion): Conclusion => ({ kind: "holds", assertion });

/** The premises of the proof rule for the property; null if it has none. */
function premisesOf(ir: ModelIR, property: Consequence, actions: Actions): Triple[] | null {
  switch (property.form) {
    case "progress": {
      if (!isDeadlockFreedom(property)) return null;
      const expr = canProgress(ir, property.unless);
      return [[actions.skip, holds({ holds: expr, property, denial: "no rule is enabled" })]];
    }
    case "step":
    case "refinement": {
      // The steps say nothing of the fairness that a refinement may claim too.
      if (!isSafety(property)) return null;
      const { assumed, initially, step } = stepTestsOf(ir).tests.get(property.name) as StepTest;
      const denial = "the parameters break an assumption of the model that is refined";
      const allowed = holds({ holds: step, property });
      return [
        ...(assumed ? [[actions.none, holds({ holds: assumed, denial })] as const] : []),
        ...(initially ? [[actions.init, holds({ holds: initially, property })] as const] : []),
        ...actions.rules.map((action): Triple => [action, allowed]),
      ];
    }
  }
}

/** The triples that state that no part of the model that a search evaluates throws. */
function definednessOf(
  ir: ModelIR,
  properties: readonly PropertyDef[],
  actions: Actions,
): Triple[] {
  const { init, rules, skip, next } = actions;
  const closed = (body: Expr): StateExpr => ({ state: skip.state, body });
  const defined = (subject: ModelPart, exprs: readonly StateExpr[]): Conclusion => ({
    kind: "defined",
    exprs,
    subject,
  });
  const inState = (property: PropertyDef): StateExpr[] => [
    ...stateExprsOf(property),
    ...operandsOf(property).ofParameters.map(closed),
    ...stepExprsOf(property).map(beforeAnyStep).map(closed),
  ];
  const ofRefined = (property: PropertyDef): StateExpr[] => {
    const { assumed, initially, runsOther } = stepTestsOf(ir).tests.get(property.name) as StepTest;
    return [assumed, initially, runsOther].flatMap((expr) => expr ?? []);
  };
  return [
    ...[init, ...rules].map((action): Triple => [action, { kind: "total" }]),
    ...properties.map((property): Triple => [
      skip,
      defined({ kind: "property", property }, inState(property)),
    ]),
    ...(ir.constraint ? [ir.constraint] : []).map((expr): Triple => [
      skip,
      defined({ kind: "constraint" }, [expr]),
    ]),
    ...(ir.stepConstraint ? [ir.stepConstraint] : []).map((expr): Triple => [
      next,
      defined({ kind: "stepConstraint" }, [expr]),
    ]),
    ...properties.flatMap((property) =>
      stepExprsOf(property).map((expr): Triple => [
        next,
        defined({ kind: "property", property }, [expr]),
      ]),
    ),
    ...properties
      .filter((one) => one.form === "refinement")
      .map((property): Triple => [
        skip,
        defined({ kind: "refinedModel", property }, ofRefined(property)),
      ]),
  ];
}

/**
 * The goals, in order: the `auxiliary` invariants, the properties, those with a schedule last, and
 * that the model never throws. Every invariant is a hypothesis of every obligation that has a pre-state.
 */
export function proofGoalsOf(
  ir: ModelIR,
  auxiliary: readonly NamedAssertion[] = [],
  properties = ir.properties,
): ProofGoal[] {
  const actions = actionsOf(ir);
  const invariants = properties
    .filter((one) => one.form === "invariant")
    .map((property): NamedAssertion => ({ name: property.name, holds: property.holds, property }));
  const assumed = [...auxiliary, ...invariants];
  const goal = (name: string, triples: readonly Triple[]): Omit<ProofGoal, "kind"> => ({
    name,
    obligations: triples.map(([action, conclusion, role]) => {
      const hypotheses = hasPreState(action) ? assumed : [];
      return { goal: name, hypotheses, action, conclusion, ...(role && { role }) };
    }),
  });
  const byInduction = (assertion: NamedAssertion): ProofGoal => {
    const cases = [actions.init, ...actions.rules].map((one): Triple => [one, holds(assertion)]);
    return { kind: "invariant", assertion, ...goal(assertion.name, cases) };
  };
  const byRank = (schedule: Schedule): ProofGoal[] => {
    const property = properties.find(({ name }) => name === schedule.property);
    if (property?.form !== "temporal" && property?.form !== "progress") return [];
    const triples = rankPremisesOf(ir, property, schedule).map((premise): Triple => {
      const { after, role } = premise;
      const action =
        typeof after === "string" ? actions[after] : actions.rules[ir.rules.indexOf(after)];
      return [action, holds({ holds: premise.holds }), role];
    });
    return [{ kind: "liveness", property, schedule, ...goal(property.name, triples) }];
  };
  return [
    ...auxiliary.map(byInduction),
    ...properties.flatMap((property): ProofGoal[] => {
      switch (property.form) {
        case "invariant":
          return invariants.filter((one) => one.property === property).map(byInduction);
        case "progress":
        case "step":
        case "refinement": {
          const triples = premisesOf(ir, property, actions);
          return triples
            ? [{ kind: "consequence", property, ...goal(property.name, triples) }]
            : [];
        }
        case "reachability":
        case "temporal":
          return [];
      }
    }),
    ...(ir.schedules ?? []).flatMap(byRank),
    { kind: "neverThrows", ...goal("NeverThrows", definednessOf(ir, properties, actions)) },
  ];
}
