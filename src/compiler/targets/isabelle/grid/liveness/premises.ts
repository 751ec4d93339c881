/**
 * States the premises of the rule for ranks (analysis/ranks.ts) as cells. The cells of one premise,
 * one for each rule, are gathered into a fact about any step.
 *
 * They are stated again here, over the constants of terms.ts, so that the reduction never unfolds the
 * model. Isabelle checks this form alone: if the two differ, `induct` misleads, but no proof is wrong.
 */
import type { Obligation, ProofAction } from "../../../../analysis/obligations.js";
import { ruleAction } from "../../../../analysis/obligations.js";
import { helperName, type RankRole } from "../../../../analysis/ranks.js";
import { bool, use } from "../../../../ir/build.js";
import type { RuleDef } from "../../../../ir/model.js";
import { apply, atom, chain, type HolTerm, lambda, NEXT_STATE, not } from "../../term.js";
import { quantified, quoted, STATE } from "../../term.js";
import type { DefinedCell, GridBuilder } from "../builder.js";
import type { LabelledSteps } from "./labels.js";
import { after, CHANGES, given, type HelperTerms, type RankTerms } from "./terms.js";

/** A cell as the reduction lemma assumes it, under the name `fact`. */
export type AssumedCell = DefinedCell & { readonly fact: string };

/** What the reduction lemma derives from cells, for one value of the `forAll`s. */
export interface Fact {
  readonly name: string;
  readonly statement: string;
  /** The variables that it is about: `s`, and perhaps `s'` and the helper's argument. */
  readonly variables: readonly string[];
  /** For a fact about any step: the cell that gives it for each rule. */
  readonly byRules?: readonly AssumedCell[];
  /** For a fact about a helper's steps. */
  readonly ofHelper?: { readonly step: string; readonly cases: readonly HelperCase[] };
  /** For a fact about a state. */
  readonly cell?: AssumedCell;
}

interface HelperCase {
  /** The fact that says what the steps of one of the helper's rules do. */
  readonly source: string;
  /** If that is about the rule's steps with any argument: the lemma on those. */
  readonly any: string | null;
}

const sameRole = (one: RankRole | undefined, other: RankRole): boolean =>
  one?.kind === other.kind &&
  (!("helper" in one) || ("helper" in other && one.helper === other.helper));

export class RankPremises {
  readonly cells: AssumedCell[] = [];
  readonly facts: Fact[] = [];
  /** The cell of each rule in `lowering`. It gives all that a weak helper needs of that rule. */
  private readonly lowering = new Map<RuleDef, AssumedCell>();

  constructor(
    private readonly builder: GridBuilder,
    private readonly labels: LabelledSteps,
    private readonly terms: RankTerms,
    private readonly obligations: readonly Obligation[],
  ) {}

  /** That `pending` or the goal holds: initially, or in each state that meets the conditions. */
  start(where: "init" | readonly HolTerm[]): Fact {
    const { terms } = this;
    const begun = chain("∨", [terms.isGoal(STATE), terms.pending?.on(STATE) ?? atom("True")]);
    if (where !== "init") return this.ofState({ kind: "start" }, "start", given(where, begun));
    const claim = apply("Stdform_Laws.after", atom("init"), lambda("s", terms.always(begun)));
    const cell = this.cell({ kind: "start" }, "init", "start", claim);
    return this.fact("start", given([apply("init", STATE)], begun), ["s"], { cell });
  }

  pending(claim: HolTerm): Fact {
    return this.ofSteps({ kind: "pending" }, "pending", this.onMove([], claim));
  }

  step(): Fact {
    const { terms } = this;
    const excuses = terms.helpers.flatMap(({ helper, some }) =>
      helper.kind === "strong" ? chain("∧", [some.on(STATE), terms.noHigher(helper.level)]) : [],
    );
    const claim = this.onMove([], chain("∨", [terms.lower(), terms.same(), ...excuses]));
    const byRules = this.builder.source.rules.map((rule) => {
      const lowers = terms.schedule.lowering.includes(rule.name);
      const own = lowers ? this.onMove([], terms.lower()) : claim;
      const cell = this.afterRule({ kind: "step" }, rule, "rank", own);
      if (lowers) this.lowering.set(rule, cell);
      return cell;
    });
    return this.fact("rank", claim, ["s", "s'"], { byRules });
  }

  /** That the helper's own steps change the rank. Call this after `step`. */
  taken(j: number): Fact {
    const { terms, labels } = this;
    const one = terms.helpers[j];
    const claim = this.onMove([], not(chain("∧", this.idle(j))));
    const x = one.over && terms.x;
    const cases = one.rules.map((rule): HelperCase => {
      const lowers = one.helper.kind === "weak" && this.lowering.get(rule);
      const open = ({ fact, constant }: AssumedCell): string =>
        `${fact} [OF that(1), unfolded ${constant}_def`;
      if (one.lowering)
        return { source: `${one.lowering.name}_def [unfolded Stdform_Laws.after_def]`, any: null };
      if (lowers)
        return {
          source: `${open(lowers)}, THEN Stdform_Ranks.afterD]`,
          any: x && labels.lemmasOf(rule).any,
        };
      const steps = after(labels.relation(rule, x, STATE), terms.always(claim));
      const all = x ? quantified("∀", x, steps) : steps;
      const cell = this.cell(this.roleOf("taken", j), rule, `helper${j + 1}_taken`, all);
      return {
        source: `${open(cell)}${x ? ", THEN spec" : ""}, THEN Stdform_Ranks.afterD]`,
        any: null,
      };
    });
    const step = chain(
      "∨",
      one.rules.map((rule) => labels.relation(rule, x, STATE, NEXT_STATE)),
    );
    const ofHelper = { step: quoted(step, 0), cases };
    return this.fact(`taken${j + 1}`, claim, ["s", "s'", ...(x ? [x] : [])], { ofHelper });
  }

  /** That the helper stays active. Call this after `step`. */
  stays(j: number): Fact {
    const { terms } = this;
    const one = terms.helpers[j];
    const isWeak = one.helper.kind !== "strong";
    const earlier = isWeak ? this.weakBefore(j).map(({ some }) => some.on(NEXT_STATE)) : [];
    const claim = this.onMove(this.idle(j), chain("∨", [one.active(NEXT_STATE), ...earlier]));
    const byRules = this.builder.source.rules.map(
      (rule) =>
        (isWeak ? this.lowering.get(rule) : undefined) ??
        this.afterRule(
          this.roleOf("stays", j),
          rule,
          `helper${j + 1}_stays`,
          this.forEach(one, claim),
        ),
    );
    return this.fact(`stays${j + 1}`, claim, ["s", "s'", ...(one.over ? [terms.x] : [])], {
      byRules,
    });
  }

  enabled(j: number): Fact {
    const { terms } = this;
    const one = terms.helpers[j];
    const claim = given([...terms.waiting(STATE), one.active(STATE)], one.enabled(STATE));
    const all = terms.always(this.forEach(one, claim));
    const cell = this.cell(this.roleOf("enabled", j), "skip", `helper${j + 1}_enabled`, all);
    return this.fact(`enabled${j + 1}`, claim, ["s", ...(one.over ? [terms.x] : [])], { cell });
  }

  helpful(): Fact {
    const { terms } = this;
    const some = chain(
      "∨",
      terms.helpers.map((one) => one.some.on(STATE)),
    );
    return this.ofState({ kind: "helpful" }, "helpful", given(terms.waiting(STATE), some));
  }

  /** For `eventuallyAlways`: that no step leaves the goal, or none but those that lower the rank. */
  settles(): Fact {
    const { terms } = this;
    const keeps = given([terms.isGoal(STATE)], terms.isGoal(NEXT_STATE));
    if (terms.schedule.isClosed)
      return this.ofSteps({ kind: "closed" }, "closed", given([CHANGES], keeps));
    const claim = chain("∨", [terms.lower(), chain("∧", [terms.same(), keeps])]);
    return this.ofSteps({ kind: "settles" }, "settles", given([CHANGES], claim));
  }

  terminates(): Fact {
    return this.ofSteps({ kind: "terminates" }, "rank", this.terms.lower());
  }

  /** That a strong helper has finitely many arguments. This is true of any value of a model. */
  finite(j: number, domain: HolTerm, digest: string): AssumedCell {
    return this.cell(null, "none", `helper${j + 1}_finite`, apply("finite", domain), digest);
  }

  /** `digest` covers any part of the model that the claim spells out, where it names no constant. */
  cell(
    role: RankRole | null,
    action: RuleDef | "init" | "skip" | "none",
    suffix: string,
    claim: HolTerm,
    digest = "",
  ): AssumedCell {
    const { builder, terms } = this;
    const base = `${terms.property.name}_${suffix}`;
    const [name, constant] =
      typeof action === "string"
        ? [base, `${base}_here`]
        : [`${base}_after_${action.name}`, `${base}_by_${action.name}`];
    const statement = { term: claim, digest: terms.digestOf(claim) + digest };
    const cell = {
      ...builder.cell(this.obligationOf(role, action), name, constant, statement),
      fact: `cell${this.cells.length + 1}`,
    };
    this.cells.push(cell);
    return cell;
  }

  /** The cell's obligation. One that analysis/ranks.ts left out as trivial gets the claim `true`. */
  private obligationOf(role: RankRole | null, of: RuleDef | "init" | "skip" | "none"): Obligation {
    const { variable: state, source } = this.builder;
    const body = of === "init" ? source.init.body : ({ kind: "yield", state: use(state) } as const);
    const action: ProofAction =
      typeof of === "string" ? { kind: of, rules: [], state, body } : ruleAction(of);
    const found = this.obligations.find(
      (one) => role && sameRole(one.role, role) && one.action.rules[0] === action.rules[0],
    );
    const assertion = { holds: { state, body: bool(true) } };
    const goal = this.terms.property.name;
    const conclusion = { kind: "holds", assertion } as const;
    if (found?.action.kind === action.kind) return found;
    return { goal, hypotheses: [], action, conclusion, ...(role && { role }) };
  }

  private roleOf(kind: "taken" | "stays" | "enabled", j: number): RankRole {
    return { kind, helper: j, name: helperName(this.terms.helpers[j].helper) };
  }

  private weakBefore(j: number): HelperTerms[] {
    return this.terms.helpers.slice(0, j).filter(({ helper }) => helper.kind !== "strong");
  }

  /** The conjuncts of: the helper is relied on, and the step does nothing for it. */
  private idle(j: number): HolTerm[] {
    const { terms } = this;
    const { helper, active } = terms.helpers[j];
    if (helper.kind === "strong") return [active(STATE), terms.same(helper.level)];
    const strong = terms.helpers.filter((one) => one.helper.kind === "strong");
    const others = [...this.weakBefore(j), ...strong].map(({ some }) => not(some.on(STATE)));
    return [active(STATE), ...others, terms.same()];
  }

  private onMove(premises: readonly HolTerm[], claim: HolTerm): HolTerm {
    const { terms } = this;
    const moves = [CHANGES, ...terms.waiting(STATE), not(terms.isGoal(NEXT_STATE))];
    return given([...moves, ...premises], claim);
  }

  private forEach({ over }: HelperTerms, claim: HolTerm): HolTerm {
    return over ? quantified("∀", this.terms.x, claim) : claim;
  }

  private afterRule(role: RankRole, rule: RuleDef, suffix: string, claim: HolTerm): AssumedCell {
    const steps = this.labels.relation(rule, null, STATE);
    return this.cell(role, rule, suffix, after(steps, this.terms.always(claim)));
  }

  private ofSteps(role: RankRole, name: string, claim: HolTerm): Fact {
    const byRules = this.builder.source.rules.map((one) => this.afterRule(role, one, name, claim));
    return this.fact(name, claim, ["s", "s'"], { byRules });
  }

  private ofState(role: RankRole, name: string, claim: HolTerm): Fact {
    const cell = this.cell(role, "skip", name, this.terms.always(claim));
    return this.fact(name, claim, ["s"], { cell });
  }

  private fact(name: string, claim: HolTerm, variables: string[], from: Partial<Fact>): Fact {
    const fact = { name, statement: quoted(claim, 6), variables, ...from };
    this.facts.push(fact);
    return fact;
  }
}
