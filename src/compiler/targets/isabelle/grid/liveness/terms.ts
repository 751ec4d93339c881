/**
 * Defines the constants of a proof by a rank: its entries, `pending`, the goal and the helpers'
 * conditions. Cells and proofs are stated over these, so a proof's steps never look into the model.
 */
import { digestOf } from "../../../../analysis/digests.js";
import { quantifiersOf } from "../../../../analysis/properties.js";
import type { Liveness } from "../../../../analysis/ranks.js";
import { isTrue } from "../../../../ir/build.js";
import type { Expr, Variable } from "../../../../ir/expr.js";
import { argumentIn, type PropertyDef, type Quantifier, ruleNamed } from "../../../../ir/model.js";
import type { RuleDef, StateExpr } from "../../../../ir/model.js";
import type { Helper, Schedule } from "../../../../ir/schedule.js";
import { freeVariables } from "../../../../ir/walk.js";
import { type OfForm } from "../../../../../properties/core.js";
import { render } from "../../../shared/layout.js";
import { printExpr } from "../../expr.js";
import type { Locals } from "../../locals.js";
import { apply, at, atom, chain, component, enclosed, type HolTerm, infix } from "../../term.js";
import { lambda, NEXT_STATE, not, PRIORITY, quantified, STATE } from "../../term.js";
import { symbols } from "../../text.js";
import { definition, typeText } from "../../types.js";
import type { GridBuilder } from "../builder.js";
import type { LabelledSteps } from "./labels.js";

export type Temporal = OfForm<PropertyDef, "temporal">;

/** A constant of Stdform_Ranks.thy, applied. */
export const ofRanks = (name: string, ...args: readonly HolTerm[]): HolTerm =>
  apply(`Stdform_Ranks.${name}`, ...args);

export const after = (relation: HolTerm, claim: HolTerm): HolTerm =>
  apply("Stdform_Laws.after", relation, lambda("s'", claim));

export const given = (premises: readonly HolTerm[], claim: HolTerm): HolTerm =>
  premises.length > 0 ? infix(chain("∧", premises), "⟶", claim) : claim;

export const CHANGES = infix(NEXT_STATE, "≠", STATE);

/** A defined constant. `on` applies it to its variables, and then to `more`. */
export interface Constant {
  readonly name: string;
  readonly on: (...more: readonly HolTerm[]) => HolTerm;
}

/** The variables that a definition takes before its state, and the scope that binds them. */
interface Scope {
  readonly variables: readonly (readonly [name: string, type: string])[];
  readonly locals: Locals;
}

export interface HelperTerms {
  readonly helper: Helper;
  /** That `x` is in the helper's domain. Null if the helper has no `x`. */
  readonly over: Constant | null;
  /** That domain, if it is a rule's. */
  readonly domain: HolTerm | null;
  readonly rules: readonly RuleDef[];
  /** The helper's steps from `s`, as a predicate on the next state, and from any state. */
  readonly steps: HolTerm;
  readonly action: HolTerm;
  /** For a property: its definition, trigger and goal. */
  readonly other: { property: Temporal; from: Constant | null; to: Constant } | null;
  /** If it needs `lowering`: that each of its steps lowers the rank or reaches the goal. */
  readonly lowering: Constant | null;
  /** Whether being active depends on the state. */
  readonly varies: boolean;
  readonly enabled: (state: HolTerm) => HolTerm;
  readonly active: (state: HolTerm) => HolTerm;
  /** That it is active for some `x`; if it is strong, active and enabled. */
  readonly some: Constant;
}

export class RankTerms {
  /** The names of the `forAll`s' variables, of a helper's argument, and of a run. */
  readonly variables: readonly string[];
  readonly x: string;
  readonly run: string;
  /** That the `forAll`s' variables are in their domains. */
  readonly range: Constant | null;
  readonly entries: readonly Constant[];
  readonly goal: Constant | null = null;
  readonly trigger: Constant | null = null;
  readonly pending: Constant | null = null;
  readonly helpers: readonly HelperTerms[] = [];
  private readonly scope: Scope;
  /** The digest of each constant's meaning, by its name. */
  private readonly meanings = new Map<string, string>();

  constructor(
    private readonly builder: GridBuilder,
    private readonly labels: LabelledSteps,
    readonly property: Liveness,
    readonly schedule: Schedule,
  ) {
    const { names } = builder;
    const own = builder.own(property);
    const reserved = ["s'", "r", "t"].reduce((one, name) => one.fresh(name)[1], builder.locals);
    const [run, withRun] = reserved.bindAs(schedule.state, "s").fresh("run");
    const [x, outer] = withRun.fresh("x");
    const over = quantifiersOf(own);
    const [variables, inner] = outer.bindAll(over.map(({ variable }) => variable));
    [this.run, this.x, this.variables] = [run, x, variables];
    this.scope = {
      locals: boundAs(inner, quantifiersOf(property), variables),
      variables: over.map(({ variable }, i) => [variables[i], typeText(variable.type, names)]),
    };
    this.range = this.defineRange("for", over, this.scope);
    this.entries = schedule.rank.map((entry, i) =>
      this.defineHint(schedule.rank.length > 1 ? `rank${i + 1}` : "rank", entry, this.scope),
    );
    if (own.form !== "temporal") return;
    this.goal = this.defineOwn("goal", own.goal, this.scope);
    if (typeof own.trigger !== "string")
      this.trigger = this.defineOwn("trigger", own.trigger, this.scope);
    if (schedule.pendingIs === "trigger") this.pending = this.trigger;
    else if (!isTrue(schedule.pending))
      this.pending = this.defineHint("pending", schedule.pending, this.scope);
    this.helpers = schedule.helpers.map((helper, j) => this.helperTerms(helper, `helper${j + 1}`));
  }

  /** A name for a bound variable. */
  fresh(wanted: string): string {
    return this.scope.locals.fresh(wanted)[0];
  }

  /** The first `level` entries, as a list of functions. */
  rank(level?: number): HolTerm {
    const entries = this.entries.slice(0, level).map((entry) => entry.on());
    return enclosed("[", entries, "]");
  }

  same(level?: number): HolTerm {
    return ofRanks("same", this.rank(level), STATE, NEXT_STATE);
  }

  lower(level?: number): HolTerm {
    return ofRanks("lower", this.rank(level), STATE, NEXT_STATE);
  }

  noHigher(level?: number): HolTerm {
    return chain("∨", [this.lower(level), this.same(level)]);
  }

  isGoal(state: HolTerm): HolTerm {
    return this.goal?.on(state) ?? atom("False");
  }

  /** The conjuncts of waiting. */
  waiting(state: HolTerm): HolTerm[] {
    return [...(this.pending ? [this.pending.on(state)] : []), not(this.isGoal(state))];
  }

  /** The claim, for all values of the `forAll`s. */
  always(claim: HolTerm): HolTerm {
    if (!this.range) return claim;
    return quantified("∀", this.variables.join(" "), given([this.range.on()], claim));
  }

  /** A digest of what the term means: of its text, and of the constants and rules in it. */
  digestOf(term: HolTerm): string {
    const words = render(term.doc).split(/\s+/).join(" ");
    const named = words.match(/[\w']+/g) ?? [];
    const meaning = (name: string): string[] =>
      [this.meanings.get(name) ?? this.labels.digestOf(name)].filter((one) => one !== undefined);
    return digestOf(words, ...named.flatMap(meaning));
  }

  private helperTerms(helper: Helper, name: string): HelperTerms {
    const { builder, labels, x } = this;
    const { names, source } = builder;
    const rules = helper.kind === "property" ? [] : helper.rules.map((n) => ruleNamed(source, n));
    const wanted = helper.kind === "property" ? helper.property : null;
    const other = names.core.properties.find((one) => one.name === wanted) as Temporal | undefined;
    // The model's theory has these very domains.
    const argument = helper.over.length > 0 && !other && ruleNamed(names.core, rules[0].name);
    const over = other
      ? quantifiersOf(other)
      : argument
        ? [argumentIn(argument) as Quantifier]
        : [];
    const parts = over.map((_, i) => render(at(PRIORITY.atom, component(atom(x), i, over.length))));
    const types = over.map(({ variable }) => typeText(variable.type, names));
    const tuple = types.length > 1 ? types.map((one) => `(${one})`).join(symbols(" × ")) : types[0];
    const locals = boundAs(boundAs(this.scope.locals, over, parts), helper.over, parts);
    const alone: Scope = { locals, variables: over.length > 0 ? [[x, tuple]] : [] };
    const scope: Scope = { locals, variables: [...this.scope.variables, ...alone.variables] };

    const range = this.defineRange(`${name}_over`, over, alone);
    const readsState = freeVariables(helper.when).has(this.schedule.state);
    const when = isTrue(helper.when)
      ? null
      : this.defineHint(`${name}_when`, helper.when, scope, readsState);
    const by = (...states: HolTerm[]): HolTerm[] =>
      rules.map((rule) => labels.relation(rule, range && x, ...states));
    const anyOf = (bound: string, ...free: HolTerm[]): HolTerm =>
      rules.length === 1 ? by(...free)[0] : lambda(bound, chain("∨", by(STATE, NEXT_STATE)));
    const [steps, action] = [anyOf("s'", STATE), anyOf("s s'")];
    const sides = other && {
      property: other,
      from:
        typeof other.trigger === "string"
          ? null
          : this.defineOwn(`${name}_from`, other.trigger, alone),
      to: this.defineOwn(`${name}_to`, other.goal, alone),
    };
    const enabled = (state: HolTerm): HolTerm =>
      sides
        ? chain("∧", [...(sides.from ? [sides.from.on(state)] : []), not(sides.to.on(state))])
        : ofRanks("can_move", action, state);
    const lowers = (): Constant => {
      const claim = after(
        steps,
        given([CHANGES], chain("∨", [this.isGoal(NEXT_STATE), this.lower()])),
      );
      return this.define(`${name}_lowers`, scope, claim, this.digestOf(claim));
    };
    const lowering = helper.needs === "lowering" && !sides ? lowers() : null;
    const active = (state: HolTerm): HolTerm =>
      chain("∧", [
        ...(range ? [range.on()] : []),
        ...(when ? [readsState ? when.on(state) : when.on()] : []),
        ...(helper.needs === "nothing" ? [] : [enabled(state)]),
        ...(lowering ? [lowering.on(state)] : []),
      ]);
    const ready = chain("∧", [
      active(STATE),
      ...(helper.kind === "strong" ? [enabled(STATE)] : []),
    ]);
    const exists = range ? quantified("∃", x, ready) : ready;
    return {
      helper,
      rules,
      steps,
      action,
      enabled,
      active,
      lowering,
      over: range,
      domain: argument ? printExpr(over[0].domain, locals, false) : null,
      other: sides ?? null,
      varies: readsState || helper.needs !== "nothing",
      some: this.define(name, this.scope, exists, this.digestOf(exists)),
    };
  }

  private defineRange(suffix: string, over: readonly Quantifier[], scope: Scope): Constant | null {
    if (over.length === 0) return null;
    const members = over.map(({ variable, domain }) =>
      infix(atom(scope.locals.nameOf(variable)), "∈", printExpr(domain, scope.locals, false)),
    );
    const digest = digestOf(...over.map(({ domain }) => this.builder.digests.of(domain)));
    return this.define(suffix, scope, chain("∧", members), digest, "bool", false);
  }

  /** Defines a part of a property just as the model's theory prints it. */
  private defineOwn(suffix: string, { state, body }: StateExpr, scope: Scope): Constant {
    const term = printExpr(body, scope.locals.bindAs(state, "s"));
    return this.define(suffix, scope, term, this.builder.digests.of(body));
  }

  private defineHint(suffix: string, expr: Expr, scope: Scope, hasState = true): Constant {
    const { names, digests } = this.builder;
    const body = names.edition.expr(expr);
    const [term, type] = [printExpr(body, scope.locals), typeText(expr.type, names)];
    return this.define(suffix, scope, term, digests.of(body), type, hasState);
  }

  private define(
    suffix: string,
    scope: Scope,
    body: HolTerm,
    digest: string,
    result = "bool",
    hasState = true,
  ): Constant {
    const { names, definitions, unfoldings } = this.builder;
    const name = names.fresh(`${this.property.name}_${suffix}`);
    const all = [...scope.variables, ...(hasState ? [["s", names.state] as const] : [])];
    const types = [...all.map(([, type]) => type), result];
    definitions.push(
      definition(
        name,
        all.map(([variable]) => variable),
        types,
        body,
      ),
    );
    unfoldings.push(name);
    this.meanings.set(name, digest);
    const variables = scope.variables.map(([variable]) => atom(variable));
    return { name, on: (...more) => apply(name, ...variables, ...more) };
  }
}

function boundAs(
  locals: Locals,
  over: readonly { variable: Variable }[],
  names: readonly string[],
): Locals {
  return over.reduce((outer, { variable }, i) => outer.bindAs(variable, names[i]), locals);
}
