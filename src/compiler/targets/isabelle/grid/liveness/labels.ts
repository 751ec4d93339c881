/**
 * Ties the rules' relations to the labels of `step`, of which fairness speaks. Only the rules that
 * a proof of liveness mentions get these lemmas.
 */
import { getOrInsert } from "../../../../../support/maps.js";
import { renderTemplate } from "../../../../../support/templates.js";
import type { RuleDef } from "../../../../ir/model.js";
import { render } from "../../../shared/layout.js";
import { localsOf } from "../../locals.js";
import { ruleRelation, type RuleRelation } from "../../relations.js";
import { labelOf } from "../../rules.js";
import { apply, at, atom, type HolTerm, PRIORITY } from "../../term.js";
import type { GridBuilder } from "../builder.js";

/** The names of the lemmas about one rule. */
export interface LabelLemmas {
  /** `step s Rule s'` is the same as the rule's relation, with the label's argument if it has one. */
  readonly label: string;
  /** For a rule with an argument: a step of the rule is one with some argument. */
  readonly any: string | null;
}

export class LabelledSteps {
  /** The lemmas that were asked for, as text. */
  readonly texts: string[] = [];
  private readonly withArgument = new Map<RuleDef, RuleRelation>();
  private readonly lemmas = new Map<RuleDef, LabelLemmas>();

  constructor(private readonly builder: GridBuilder) {}

  /** The rule's relation, applied: for this argument only, or for any. */
  relation(rule: RuleDef, argument: string | null, ...states: readonly HolTerm[]): HolTerm {
    return argument && rule.hasArgument
      ? apply(this.labelled(rule).name, atom(argument), ...states)
      : apply(this.whole(rule).name, ...states);
  }

  /** The digest of the rule whose relation has this name, if there is one. */
  digestOf(name: string): string | undefined {
    const { source, digests } = this.builder;
    const rule = source.rules.find(
      (one) => this.whole(one).name === name || this.withArgument.get(one)?.name === name,
    );
    return rule && digests.of(rule.body);
  }

  lemmasOf(rule: RuleDef): LabelLemmas {
    return getOrInsert(this.lemmas, rule, () => {
      const { names, source } = this.builder;
      const relation = rule.hasArgument ? this.labelled(rule) : this.whole(rule);
      const [x, locals] = localsOf(names, "s", "s'", "r", "t").fresh("x");
      const [y] = locals.fresh("y");
      const lemmas = {
        label: names.fresh(`${rule.name}_label`),
        any: rule.hasArgument ? names.fresh(`${rule.name}_any`) : null,
      };
      const [labelAt, otherLabel] = [x, y].map((one) =>
        render(at(PRIORITY.atom, labelOf(rule, names, one))),
      );
      this.texts.push(
        renderTemplate("prover/label.thy", {
          ...lemmas,
          ...relation,
          x,
          y,
          labelAt,
          otherLabel,
          whole: this.whole(rule).name,
          cases: source.rules.map((one) => ({ isOwn: one === rule })),
        }).trimEnd(),
      );
      return lemmas;
    });
  }

  private whole(rule: RuleDef): RuleRelation {
    return this.builder.relations[this.builder.source.rules.indexOf(rule)];
  }

  private labelled(rule: RuleDef): RuleRelation {
    return getOrInsert(this.withArgument, rule, () => {
      const { names, source, definitions, unfoldings } = this.builder;
      const own = names.core.rules[source.rules.indexOf(rule)];
      const relation = ruleRelation(own, names.fresh(`${rule.name}_with`), names, true);
      definitions.push(relation.definition);
      unfoldings.push(relation.name);
      return relation;
    });
  }
}
