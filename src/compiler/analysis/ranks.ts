/**
 * The proof rule for liveness: the premises that make a schedule (ir/schedule.ts) a proof.
 *
 * In a run that waits for ever, ever longer prefixes of the rank become constant. Once the first k
 * entries are, an active strong helper of level k stays active and is never taken, so by fairness it
 * ends up disabled and excuses no step; then entry k + 1 cannot rise. When the whole rank is
 * constant, the first weak helper that is ever active stays enabled and is never taken.
 */
import type { OfForm } from "../../properties/core.js";
import { bind, bool, implies, int, isLiteral, isTrue, junction } from "../ir/build.js";
import { not, op, select, share, use, withLet } from "../ir/build.js";
import type { Expr, Variable } from "../ir/expr.js";
import { argumentIn, ruleNamed } from "../ir/model.js";
import type { ModelIR, PropertyDef, Quantifier, RuleDef } from "../ir/model.js";
import type { StateExpr, StepExpr } from "../ir/model.js";
import type { Helper, Schedule } from "../ir/schedule.js";
import { BOOL, type Field } from "../ir/types.js";
import { copied, freeVariables } from "../ir/walk.js";
import { canProgress, yieldsSome } from "./progress.js";
import { quantifiersOf } from "./properties.js";

export type Liveness = OfForm<PropertyDef, "temporal" | "progress">;

interface OfHelper {
  /** Its index in the schedule. */
  readonly helper: number;
  /** Its rules or its property, for a report. */
  readonly name: string;
}

/**
 * What a premise states, for all values of the property's `forAll`s and of the helper's `over`.
 * A *move* is a step s → t that changes the state, from a waiting s to a t outside the goal. The
 * rank is *lower* in t if, at the first entry that differs, s has at least 0 and t has less.
 * A weak helper is *in charge* if it is active, no earlier weak one is, and no strong one excuses.
 * A premise is left out if it is true by its form, as noted.
 */
export type RankRole =
  /**
   * `pending` or the goal holds: in each initial state if the trigger is "start", and otherwise in
   * each state with the trigger. An `eventuallyAlways` that is not closed needs it in every state.
   * Left out if `pending` is the trigger, or `true`.
   */
  | { readonly kind: "start" }
  /** For each rule: `pending` holds after a move. Left out if it is `true`. */
  | { readonly kind: "pending" }
  /**
   * For each rule: a move lowers the rank, if the rule is in `lowering`. Otherwise the rank is equal
   * or lower, or a strong helper is active and enabled and its `level` entries are equal or lower.
   */
  | { readonly kind: "step" }
  /**
   * For each rule of the helper, with the step's own argument. Strong: if it is active, a move
   * changes the first `level` entries. Weak: if it is in charge, a move changes the rank.
   * Left out if the helper needs `lowering`, or is weak and the rule is in `lowering`.
   */
  | ({ readonly kind: "taken" } & OfHelper)
  /**
   * For each rule. Strong: it stays active over a move that keeps the first `level` entries. Weak:
   * if it is in charge and a move keeps the rank, it or an earlier weak helper is active afterwards.
   * Left out if the condition reads no state, or the helper is weak and the rule is in `lowering`.
   */
  | ({ readonly kind: "stays" } & OfHelper)
  /** In a waiting state, an active weak helper is enabled. Left out unless it needs `nothing`. */
  | ({ readonly kind: "enabled" } & OfHelper)
  /** In a waiting state, a weak helper is active, or a strong one is active and enabled. */
  | { readonly kind: "helpful" }
  /** For each rule, if the goal of `eventuallyAlways` is closed: no step leaves it. */
  | { readonly kind: "closed" }
  /** For each rule, if it is not: no step raises the rank, and one that leaves the goal lowers it. */
  | { readonly kind: "settles" }
  /** For `terminates` and each rule: every step lowers the rank, so none keeps the state. */
  | { readonly kind: "terminates" }
  /** For `terminates`: `until` holds, or a rule that is not ignored is enabled. */
  | { readonly kind: "progress" };

export interface RankPremise {
  readonly role: RankRole;
  /** `skip` is any state. */
  readonly after: RuleDef | "init" | "skip";
  readonly holds: StateExpr | StepExpr;
}

export const helperName = (helper: Helper): string =>
  helper.kind === "property" ? helper.property : helper.rules.join(" or ");

const all = (...parts: Expr[]): Expr => junction("and", parts);
const any = (...parts: Expr[]): Expr => junction("or", parts);

function given(premise: Expr, claim: Expr): Expr {
  if (isTrue(premise) || isTrue(claim)) return claim;
  if (isLiteral(premise, false)) return bool(true);
  return isLiteral(claim, false) ? not(premise) : implies(premise, claim);
}

function quantified(binder: "all" | "any", over: readonly Quantifier[], body: Expr): Expr {
  if (isLiteral(body, binder === "all")) return body;
  return over.reduceRight((inner, one) => bind(binder, one.variable, one.domain, inner), body);
}

/** The parts of the premises. Each is about the state that its variable `s` or `t` holds. */
export class RankFormulas {
  constructor(
    private readonly ir: ModelIR,
    private readonly property: Liveness,
    private readonly schedule: Schedule,
  ) {}

  at(expr: Expr, s: Variable): Expr {
    return copied(expr, new Map([[this.schedule.state, s]]));
  }

  goal(s: Variable): Expr {
    return this.property.form === "temporal" ? inState(this.property.goal, s) : bool(false);
  }

  waiting(s: Variable): Expr {
    return all(this.at(this.schedule.pending, s), not(this.goal(s)));
  }

  /** The first `level` entries are equal. */
  same(s: Variable, t: Variable, level?: number): Expr {
    const entries = this.schedule.rank.slice(0, level);
    return all(...entries.map((entry) => op("eq", BOOL, this.at(entry, t), this.at(entry, s))));
  }

  /** The first `level` entries are lower in `t`. */
  lower(s: Variable, t: Variable, level?: number): Expr {
    const fallsAt = (entry: Expr, i: number): Expr =>
      all(
        this.same(s, t, i),
        op("le", BOOL, int(0), this.at(entry, s)),
        op("lt", BOOL, this.at(entry, t), this.at(entry, s)),
      );
    return any(...this.schedule.rank.slice(0, level).map(fallsAt));
  }

  noHigher(s: Variable, t: Variable, level?: number): Expr {
    return any(this.same(s, t, level), this.lower(s, t, level));
  }

  enabled(helper: Helper, s: Variable): Expr {
    if (helper.kind !== "property") return this.someStep(helper, s, () => bool(true));
    const other = this.ir.properties.find(({ name }) => name === helper.property);
    if (other?.form !== "temporal") throw new Error(`${helper.property} is not temporal`);
    const own = quantifiersOf(other).map((one, i) => [one.variable, helper.over[i].variable]);
    const renamed = new Map(own as [Variable, Variable][]);
    const trigger = typeof other.trigger === "string" ? bool(true) : inState(other.trigger, s);
    return copied(all(trigger, not(inState(other.goal, s))), renamed);
  }

  active(helper: Helper, s: Variable): Expr {
    const when = this.at(helper.when, s);
    if (helper.needs === "nothing") return when;
    if (helper.needs === "enabled") return all(when, this.enabled(helper, s));
    const idles = this.someStep(helper, s, (t) => not(any(this.goal(t), this.lower(s, t))));
    return all(when, this.enabled(helper, s), not(idles));
  }

  /** Some strong helper is active and enabled, and `also` holds of its level. */
  excused(s: Variable, also: (level: number) => Expr = () => bool(true)): Expr {
    const by = (helper: Helper): Expr => {
      if (helper.kind !== "strong") return bool(false);
      const enabled = helper.needs === "nothing" ? this.enabled(helper, s) : bool(true);
      const isReady = quantified("any", helper.over, all(this.active(helper, s), enabled));
      return all(copied(isReady), also(helper.level));
    };
    return any(...this.schedule.helpers.map(by));
  }

  /** Some weak helper among the first `count` helpers is active. */
  weakActive(s: Variable, count?: number): Expr {
    const weak = this.schedule.helpers.slice(0, count).filter(({ kind }) => kind !== "strong");
    return any(...weak.map((one) => copied(quantified("any", one.over, this.active(one, s)))));
  }

  /** A step that changes only the history does not change the state. */
  differs(state: Expr, s: Variable): Expr {
    if (!this.ir.bare) return op("ne", BOOL, state, use(s));
    const { fields } = this.ir.bare.state;
    const changes = (t: Expr, { name, type }: Field): Expr =>
      op("ne", BOOL, select(t, name, type), select(use(s), name, type));
    return share(state, "t", (t) => any(...fields.map((one) => changes(t, one))));
  }

  /** Some step of the helper leads from `s` to another state, of which `test` holds. */
  private someStep(helper: Helper, s: Variable, test: (t: Variable) => Expr): Expr {
    const rules = helper.kind === "property" ? [] : helper.rules;
    const isWanted = (state: Expr): Expr => {
      const t = { name: "t", type: s.type };
      const wanted = test(t);
      if (isTrue(wanted)) return this.differs(state, s);
      return share(state, "t", (value) => all(this.differs(value, s), withLet(t, value, wanted)));
    };
    const by = (rule: RuleDef): Expr => {
      const argument = helper.over.length > 0 ? argumentIn(rule) : null;
      const renamed = new Map([[rule.state, s]]);
      if (argument) renamed.set(argument.variable, helper.over[0].variable);
      return copied(yieldsSome(this.ir, (argument ?? rule).body, isWanted), renamed);
    };
    return any(...rules.map((name) => by(ruleNamed(this.ir, name))));
  }
}

/** The body of the expression, about the state in `s`. */
export const inState = ({ state, body }: StateExpr, s: Variable): Expr =>
  copied(body, new Map([[state, s]]));

/** The premises of the rule. Together with the invariants, they imply the property. */
export function rankPremisesOf(ir: ModelIR, property: Liveness, schedule: Schedule): RankPremise[] {
  const is = new RankFormulas(ir, property, schedule);
  const [s, t] = ["s", "after"].map((name): Variable => ({ name, type: ir.state }));
  const premises: RankPremise[] = [];
  const add = (
    role: RankRole,
    after: RankPremise["after"],
    claim: Expr,
    more?: Partial<StepExpr>,
  ): void => {
    const body = quantified("all", quantifiersOf(property), claim);
    const step = typeof after === "string" ? {} : { next: t, ...more };
    if (!isTrue(body)) premises.push({ role, after, holds: { state: s, body, ...step } });
  };
  const ofRules = (role: RankRole, claim: (rule: RuleDef) => Expr): void =>
    ir.rules.forEach((rule) => add(role, rule, claim(rule)));

  if (property.form === "progress") {
    for (const rule of ir.rules)
      add({ kind: "terminates" }, rule, is.lower(s, t), { coversStuttering: true });
    const holds = canProgress(ir, property.unless, property.ignoring);
    return [...premises, { role: { kind: "progress" }, after: "skip", holds }];
  }

  const changes = ir.bare ? is.differs(use(t), s) : bool(true);
  const onMove = (claim: Expr): Expr => given(all(changes, is.waiting(s), not(is.goal(t))), claim);
  const lowers = (rule: RuleDef): boolean => schedule.lowering.includes(rule.name);
  const { trigger, stable } = property;
  if (schedule.pendingIs === "given" || schedule.pendingIs === "found") {
    const where = stable && !schedule.isClosed ? "anywhere" : trigger;
    const begun = any(is.goal(s), is.at(schedule.pending, s));
    const claim = typeof where === "string" ? begun : given(inState(where, s), begun);
    add({ kind: "start" }, where === "start" ? "init" : "skip", claim);
  }
  ofRules({ kind: "pending" }, () => onMove(is.at(schedule.pending, t)));
  ofRules({ kind: "step" }, (rule) => {
    if (lowers(rule)) return onMove(is.lower(s, t));
    const excused = is.excused(s, (level) => is.noHigher(s, t, level));
    return onMove(any(is.noHigher(s, t), excused));
  });

  schedule.helpers.forEach((helper, j) => {
    const name = helperName(helper);
    const isWeak = helper.kind !== "strong";
    const isIdle = (): Expr =>
      isWeak
        ? all(is.active(helper, s), not(is.weakActive(s, j)), not(is.excused(s)), is.same(s, t))
        : all(is.active(helper, s), is.same(s, t, helper.level));
    const forEach = (claim: Expr): Expr => copied(quantified("all", helper.over, claim));
    if (helper.kind !== "property" && helper.needs !== "lowering")
      for (const rule of helper.rules.map((one) => ruleNamed(ir, one))) {
        if (isWeak && lowers(rule)) continue;
        const own = helper.over.length > 0 && { argument: helper.over[0].variable };
        add({ kind: "taken", helper: j, name }, rule, onMove(not(isIdle())), own || {});
      }
    if (helper.needs !== "nothing" || freeVariables(helper.when).has(schedule.state))
      ofRules({ kind: "stays", helper: j, name }, (rule) => {
        if (isWeak && lowers(rule)) return bool(true);
        const goesOn = any(is.active(helper, t), isWeak ? is.weakActive(t, j) : bool(false));
        return onMove(forEach(given(isIdle(), goesOn)));
      });
    if (isWeak && helper.needs === "nothing") {
      const claim = forEach(given(is.active(helper, s), is.enabled(helper, s)));
      add({ kind: "enabled", helper: j, name }, "skip", given(is.waiting(s), claim));
    }
  });
  add({ kind: "helpful" }, "skip", given(is.waiting(s), any(is.weakActive(s), is.excused(s))));

  if (stable && schedule.isClosed) ofRules({ kind: "closed" }, () => given(is.goal(s), is.goal(t)));
  else if (stable)
    ofRules({ kind: "settles" }, () =>
      any(is.lower(s, t), all(is.same(s, t), given(is.goal(s), is.goal(t)))),
    );
  return premises;
}
