/**
 * The grid's row for a property that has a rank: its cells, and the lemma that reduces the property
 * to them. That lemma applies those of Stdform_Ranks.thy in turn, one for each helper.
 */
import { type FairUnit, isGroup, rulesIn, unitKey } from "../../../../../properties/core.js";
import { renderTemplate } from "../../../../../support/templates.js";
import { digestOf } from "../../../../analysis/digests.js";
import type { ProofGoal } from "../../../../analysis/obligations.js";
import { type PropertyDef, ruleNamed } from "../../../../ir/model.js";
import { render } from "../../../shared/layout.js";
import { printOnState } from "../../expr.js";
import { STRONGLY } from "../../naming.js";
import { theoremOf } from "../../properties.js";
import { groupAction, labelOf, STRONG_FAIRNESS } from "../../rules.js";
import { apply, atom, chain, type HolTerm, lambda, STATE } from "../../term.js";
import type { GridBuilder } from "../builder.js";
import type { GridRow } from "../rows.js";
import type { LabelledSteps } from "./labels.js";
import { type Fact, RankPremises } from "./premises.js";
import { type Constant, given, type HelperTerms, RankTerms, type Temporal } from "./terms.js";

type Goal = Extract<ProofGoal, { kind: "liveness" }>;

interface Parts {
  readonly builder: GridBuilder;
  readonly labels: LabelledSteps;
  readonly terms: RankTerms;
  readonly premises: RankPremises;
}

const text = (term: HolTerm): string => render(term.doc);

/** The fact, about the variables of the goal at hand. */
const instance = ({ name, variables }: Fact): string =>
  `${name} [where ${variables.map((one) => `${one} = ${one}`).join(" and ")}]`;

/** How the fairness of a helper follows from the property's assumption. */
function fairnessText(
  { builder, labels, terms }: Parts,
  { fairness }: Temporal,
  one: HelperTerms,
): object {
  const { names, source } = builder;
  const rules = one.rules.map(({ name }) => name);
  const isOwn = (unit: FairUnit): boolean =>
    unitKey(rulesIn(unit)) === unitKey(rules) &&
    (one.over !== null) === (!isGroup(unit) && one.rules[0].hasArgument === true);
  const strong = fairness.strong.find(isOwn);
  const unit = strong ?? fairness.weak.find(isOwn);
  if (!unit || (!strong && one.helper.kind === "strong"))
    throw new Error(
      `${rules.join(", ")} is not as fair as the proof of ${terms.property.name} needs`,
    );
  const [ofRule, ofAction] = strong
    ? [names.derived(STRONGLY, "fair"), STRONG_FAIRNESS]
    : ["weakly_fair", "weak_fairness"];
  const label = isGroup(unit) ? null : labelOf(one.rules[0], names, terms.x);
  const lemmas = rulesIn(unit).map((name) => labels.lemmasOf(ruleNamed(source, name)));
  return {
    assumed: text(
      apply(label ? ofRule : ofAction, label ?? groupAction(rulesIn(unit), names), atom(terms.run)),
    ),
    label: label && text(label),
    steps: text(groupOrRule(unit, label, builder)),
    isStrong: strong !== undefined,
    definition: label ? ofRule : strong && ofAction,
    equations: lemmas
      .flatMap(({ label: own, any }) => (any && !label ? [own, any] : [own]))
      .join(" "),
  };
}

const groupOrRule = (unit: FairUnit, label: HolTerm | null, { names }: GridBuilder): HolTerm =>
  label
    ? lambda("s s'", apply("step", STATE, label, atom("s'")))
    : groupAction(rulesIn(unit), names);

/** How another property gives a helper: from its theorem, for this run and these values. */
function otherText(
  { builder, terms }: Parts,
  { fairness }: Temporal,
  { other, helper }: HelperTerms,
): object | null {
  if (!other) return null;
  const { property, from, to } = other;
  const fairTo = (group: FairUnit, isStrong: boolean): string =>
    text(
      apply(
        isStrong ? STRONG_FAIRNESS : "weak_fairness",
        groupAction(rulesIn(group), builder.names),
        atom(terms.run),
      ),
    );
  // The two properties may list a group's rules in different orders.
  const groupText = (group: FairUnit, isStrong: boolean): object => {
    const isSame = (unit: FairUnit): boolean => unitKey(unit) === unitKey(group);
    const strong = fairness.strong.find(isSame);
    return {
      assumed: fairTo(strong ?? fairness.weak.find(isSame) ?? group, strong !== undefined),
      wanted: fairTo(group, isStrong),
      strong: strong !== undefined && STRONG_FAIRNESS,
      weakens: !isStrong,
    };
  };
  return {
    groups: [
      ...property.fairness.weak.filter(isGroup).map((one) => groupText(one, false)),
      ...property.fairness.strong.filter(isGroup).map((one) => groupText(one, true)),
    ],
    constant: builder.names.of(property),
    from: text(from?.on() ?? lambda("_", atom("True"))),
    to: text(to.on()),
    recurs: !from,
    definitions: [from ?? [], to]
      .flat()
      .map(({ name }) => `${name}_def [abs_def]`)
      .join(" "),
    over: helper.over.map(() => ", THEN bspec").join(""),
  };
}

function helperText(parts: Parts, property: Temporal, j: number): object {
  const { terms, premises } = parts;
  const one = terms.helpers[j];
  const { helper, over, domain } = one;
  const isStrong = helper.kind === "strong";
  const ofX = (body: HolTerm): string => text(lambda(over ? terms.x : "_ :: unit", body));
  const stays = one.varies ? premises.stays(j) : null;
  const taken = one.other ? null : premises.taken(j);
  const enabled = !isStrong && helper.needs === "nothing" ? premises.enabled(j) : null;
  const other = otherText(parts, property, one);
  return {
    number: j + 1,
    isStrong,
    other,
    fairness: one.other ? null : fairnessText(parts, property, one),
    over: over && { name: over.name, holds: text(over.on()) },
    finite: isStrong && over && domain && premises.finite(j, domain, terms.digestOf(over.on())),
    action: !one.other && text(one.action),
    h: ofX(lambda("s", one.active(STATE))),
    A: !one.other && ofX(one.action),
    P: one.other && ofX(one.other.from?.on() ?? lambda("_", atom("True"))),
    Q: one.other && ofX(one.other.to.on()),
    some: { name: one.some.name, term: text(one.some.on()) },
    prefix: isStrong && text(terms.rank(helper.level)),
    stays: stays && instance(stays),
    taken: taken && instance(taken),
    enabled: enabled && instance(enabled),
  };
}

function temporalText(parts: Parts, property: Temporal): object {
  const { builder, terms, premises } = parts;
  const { trigger, pending, schedule } = terms;
  const recurs = property.trigger === "anywhere" || (property.stable && !schedule.isClosed);
  const from = recurs ? null : (trigger?.on() ?? atom("init"));
  const where = recurs ? [] : trigger ? [trigger.on(STATE)] : "init";
  const start = pending && (recurs || pending !== trigger) ? premises.start(where) : null;
  const keeps = pending && premises.pending(pending.on(atom("s'")));
  const step = premises.step();
  const levelOf = ({ helper }: HelperTerms): number =>
    helper.kind === "strong" ? helper.level : Infinity;
  const helpers = terms.helpers.map((one, j) => ({
    level: levelOf(one),
    ...helperText(parts, property, j),
  }));
  const strong = helpers.filter(({ level }) => level < Infinity).sort((a, b) => a.level - b.level);
  const helpful = premises.helpful();
  const settles = property.stable ? premises.settles() : null;
  const levels = [...new Set([...strong.map(({ level }) => level), terms.entries.length])];
  const implied = (k: number, i: number): string[] =>
    levels.slice(i + 1).map((more) => text(given([terms.noHigher(more)], terms.noHigher(k))));
  const hasStrong = property.fairness.strong.length > 0;
  return {
    helpers,
    strong,
    weak: helpers.filter(({ level }) => level === Infinity),
    prefixes: levels.flatMap(implied),
    from: text(from ?? lambda("_", atom("True"))),
    goal: text((terms.goal as Constant).on()),
    waits: text(lambda("s", chain("∧", terms.waiting(STATE)))),
    start: start && instance(start),
    keeps: keeps && instance(keeps),
    step: instance(step),
    helpful: instance(helpful),
    settles: settles && instance(settles),
    isClosed: schedule.isClosed,
    fromStart: property.trigger === "start",
    recurs,
    trigger: trigger && text(trigger.on()),
    hasTrigger: trigger !== null,
    i: terms.fresh("i"),
    j: terms.fresh("j"),
    definitions: [trigger ?? [], terms.goal ?? []]
      .flat()
      .map(({ name }) => `${name}_def [abs_def]`)
      .join(" "),
    stronglyFair: hasStrong && builder.names.derived(STRONGLY, "fair"),
  };
}

function terminationText(
  { builder, labels, premises }: Parts,
  property: Extract<PropertyDef, { form: "progress" }>,
): object {
  const { unless } = builder.own(property);
  const lowers = premises.terminates();
  const counted = builder.source.rules.filter(({ name }) => !property.ignoring.includes(name));
  const enabled = counted.map((rule) =>
    apply("Stdform_Laws.enabled", labels.relation(rule, null, STATE)),
  );
  const claim = chain("∨", [
    ...(unless ? [printOnState(unless, builder.locals)] : []),
    ...(enabled.length > 0 ? enabled : [atom("False")]),
  ]);
  const digest = unless ? digestOf(builder.digests.of(unless.body)) : "";
  return {
    lowers: lowers.name,
    progress: premises.cell({ kind: "progress" }, "skip", "progress", claim, digest),
    hasExcuse: unless !== null,
    counted: counted.map((rule) => labels.lemmasOf(rule)),
  };
}

/** The row, and the text of its reduction lemma. `stepCases` splits a step by its rule. */
export function livenessRow(
  builder: GridBuilder,
  labels: LabelledSteps,
  { name, property, schedule, obligations }: Goal,
  stepCases: string,
): { row: GridRow; lemma: string } {
  const { names } = builder;
  const terms = new RankTerms(builder, labels, property, schedule);
  const premises = new RankPremises(builder, labels, terms, obligations);
  const parts = { builder, labels, terms, premises };
  const proof =
    property.form === "temporal" ? temporalText(parts, property) : terminationText(parts, property);
  const own = builder.own(property);
  const others = [...new Set(terms.helpers.flatMap(({ other }) => other?.property ?? []))];
  const row: GridRow = {
    name,
    kind: "consequence",
    constant: names.of(own),
    cells: premises.cells,
    reduction: names.fresh(`${name}_if`),
    restsOn: others.map((one) => one.name),
    goal: theoremOf(own, names),
  };
  const lemma = renderTemplate("prover/liveness.thy", {
    ...row,
    stepCases,
    [property.form]: proof,
    others: others.map((one) => names.of(one)),
    facts: premises.facts.map((fact) => ({ ...fact, fixed: fact.variables.join(" ") })),
    rank: text(terms.rank()),
    range: terms.range && { name: terms.range.name, holds: text(terms.range.on()) },
    variables: terms.variables,
    run: terms.run,
    x: terms.x,
  });
  return { row, lemma: lemma.trimEnd() };
}
