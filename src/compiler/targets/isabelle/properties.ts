/**
 * Prints each property as a HOL definition and a theorem to prove. These cover every run: they
 * ignore the constraints that bound model checking.
 */
import { type FairRules, type FairUnit, isGroup, type Temporal } from "../../../properties/core.js";
import { quantifiersOf } from "../../analysis/properties.js";
import { argumentIn, type PropertyDef, type Quantifier, ruleNamed } from "../../ir/model.js";
import type { Refinement, StateExpr, StepExpr } from "../../ir/model.js";
import type { Named } from "../../ir/types.js";
import { printExpr, printOnState } from "./expr.js";
import { type Locals, localsOf } from "./locals.js";
import { type Naming, STRONGLY } from "./naming.js";
import { groupAction, labelOf, STRONG_FAIRNESS } from "./rules.js";
import { apply, atom, bounded, chain, enclosed, infix, lambda, not, quantified } from "./term.js";
import { type HolTerm, letIn, NEXT_STATE, quoted, STATE } from "./term.js";
import { symbols, textBlock } from "./text.js";
import { definition, typeTexts } from "./types.js";

const R = atom("r");
const STEP = apply("step", STATE, R, NEXT_STATE);
const implies = (premise: HolTerm, conclusion: HolTerm): HolTerm => infix(premise, "⟶", conclusion);
const whereverReachable = (claim: HolTerm): HolTerm =>
  quantified("∀", "s", implies(apply("reachable", STATE), claim));

/** Defines an invariant, the constraint or the view; null if it is an alias of a function. */
export function stateFunction(named: Named, expr: StateExpr, names: Naming): string | null {
  if (names.isAlias(named)) return null;
  const types = typeTexts([expr.state, expr.body], names);
  const body = printOnState(expr, localsOf(names));
  return textBlock(named.doc) + definition(names.of(named), ["s"], types, body);
}

/** A step invariant as a formula over the states `s` and `s'`. */
export function stepFormula({ state, next, body }: StepExpr, names: Naming): HolTerm {
  const locals = localsOf(names, "r").bindAs(state, "s").bindAs(next, "s'");
  return chain("∨", [infix(NEXT_STATE, "=", STATE), printExpr(body, locals)]);
}

export function stepConstraintText(step: Named & StepExpr, names: Naming): string {
  const types = typeTexts([step.state, step.next, step.body], names);
  const body = stepFormula(step, names);
  return textBlock(step.doc) + definition(names.of(step), ["s", "s'"], types, body);
}

export const ofEveryStep = (claim: HolTerm): HolTerm =>
  quantified("∀", "s r s'", implies(apply("reachable", STATE), implies(STEP, claim)));

/** `claim`, universally quantified over a property's quantifiers. */
export function forEach(
  over: readonly Quantifier[],
  outer: Locals,
  claim: (locals: Locals) => HolTerm,
): HolTerm {
  if (over.length === 0) return claim(outer);
  const [{ variable, domain }, ...rest] = over;
  const [name, inner] = outer.bind(variable);
  return bounded("∀", name, printExpr(domain, outer, false), forEach(rest, inner, claim));
}

/** The names that a statement about runs binds, and its parts that speak of the rules. */
interface Runs extends Record<"run" | "i" | "j", string> {
  readonly locals: Locals;
  ofEach(
    rules: readonly string[],
    ofSet: (set: HolTerm) => HolTerm,
    claim: (label: HolTerm) => HolTerm,
  ): HolTerm[];
  /** That `claim` holds of each fair run, for all values of the property's quantifiers. */
  inFairRuns(fairness: FairRules, claim: (within: Locals) => HolTerm): HolTerm;
}

export function runsOf(property: PropertyDef, names: Naming): Runs {
  const [run, outer] = localsOf(names, "s", "s'", "r").fresh("run");
  const [i, locals]: [string, Locals] = outer.fresh("i");
  const [j] = locals.fresh("j");
  /** Formulas that state `claim` for every label of these rules. */
  const ofEach = (
    rules: readonly string[],
    ofSet: (set: HolTerm) => HolTerm,
    claim: (label: HolTerm) => HolTerm,
  ): HolTerm[] => {
    const all = rules.map((name) => ruleNamed(names.ir, name));
    const plain = all.filter((rule) => !rule.hasArgument).map(({ name }) => atom(names.rule(name)));
    const applied = all.flatMap((rule) => {
      const argument = argumentIn(rule);
      if (!argument) return [];
      return forEach([argument], locals, (inner) =>
        claim(labelOf(rule, names, inner.nameOf(argument.variable))),
      );
    });
    return [...(plain.length > 0 ? [ofSet(enclosed("{", plain, "}"))] : []), ...applied];
  };
  const fairTo = (units: readonly FairUnit[], kind: () => string, ofAction: string): HolTerm[] => {
    const isFair = (label: HolTerm): HolTerm => apply(kind(), label, atom(run));
    const rules = units.filter((unit) => typeof unit === "string");
    return [
      ...ofEach(rules, (set) => bounded("∀", "r", set, isFair(R)), isFair),
      ...units
        .filter(isGroup)
        .map((group) => apply(ofAction, groupAction(group, names), atom(run))),
    ];
  };
  const inFairRuns = ({ weak, strong }: FairRules, claim: (within: Locals) => HolTerm): HolTerm => {
    const premises = [
      apply("behaviour", atom(run)),
      ...fairTo(weak, () => "weakly_fair", "weak_fairness"),
      ...fairTo(strong, () => names.derived(STRONGLY, "fair"), STRONG_FAIRNESS),
    ];
    const whole = forEach(quantifiersOf(property), locals.fresh("j")[1], claim);
    return quantified("∀", run, implies(chain("∧", premises), whole));
  };
  return { run, i, j, locals, ofEach, inFairRuns };
}

function meaning(
  property: Exclude<PropertyDef, { form: "invariant" | "refinement" }>,
  names: Naming,
): HolTerm {
  const { run, i, j, locals, ofEach, inFairRuns } = runsOf(property, names);
  const stateAt = (index: HolTerm): HolTerm => apply(run, index);
  const later = infix(atom(i), "≤", atom(j));
  const atJ = (goal: StateExpr, within: Locals): HolTerm =>
    letIn("s", stateAt(atom(j)), printOnState(goal, within));
  const temporal = ({ trigger, goal, stable }: Temporal<StateExpr>, within: Locals): HolTerm => {
    const test = (side: StateExpr): HolTerm => lambda("s", printOnState(side, within));
    const reaches = (side: StateExpr): HolTerm => apply("reaches", test(side), atom(run));
    if (stable) {
      const settles = quantified("∃", i, quantified("∀", j, implies(later, atJ(goal, within))));
      return typeof trigger === "string" ? settles : implies(reaches(trigger), settles);
    }
    switch (trigger) {
      case "start":
        return reaches(goal);
      case "anywhere":
        return quantified("∀", i, quantified("∃", j, chain("∧", [later, atJ(goal, within)])));
      default:
        return apply("leads_to", test(trigger), test(goal), atom(run));
    }
  };

  switch (property.form) {
    case "progress": {
      const counted = ofEach(
        property.ignoring,
        (set) => infix(R, "∉", set),
        (label) => infix(R, "≠", label),
      );
      const enabled = quantified("∃", "r s'", chain("∧", [...counted, STEP]));
      const unless = property.unless && printOnState(property.unless, locals);
      if (!property.acyclic)
        return whereverReachable(unless ? chain("∨", [unless, enabled]) : enabled);
      const next = stateAt(apply("Suc", atom(i)));
      const steps = quantified("∃", "r", apply("step", stateAt(atom(i)), R, next));
      const endless = [apply("reachable", stateAt(atom("0"))), quantified("∀", i, steps)];
      return chain("∧", [
        quantified("∄", run, chain("∧", endless)),
        whereverReachable(unless ? implies(not(unless), enabled) : enabled),
      ]);
    }
    case "temporal":
      return inFairRuns(property.fairness, (within) => temporal(property, within));
    case "step":
      return ofEveryStep(stepFormula(property.holds, names));
    case "reachability":
      return forEach(quantifiersOf(property), locals, (within) =>
        quantified(
          "∃",
          "s",
          chain("∧", [apply("reachable", STATE), printOnState(property.goal, within)]),
        ),
      );
  }
}

export function propertyDefinition(
  property: Exclude<PropertyDef, Refinement>,
  names: Naming,
): string | null {
  if (property.form === "invariant") return stateFunction(property, property.holds, names);
  const name = names.of(property);
  const equation = quoted(infix(atom(name), "⟷", meaning(property, names)));
  return `${textBlock(property.doc)}definition ${name} :: bool where\n${equation}`;
}

/** The name and the statement of the theorem that the property holds. */
export function theoremOf(
  property: PropertyDef,
  names: Naming,
): Record<"theorem" | "statement", string> {
  const constant = names.of(property);
  const premised = symbols(`reachable s ⟹ ${constant} s`);
  const statement = property.form === "invariant" ? premised : constant;
  return { theorem: names.theorem(property), statement };
}
