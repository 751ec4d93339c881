/** Each core property as a definition in HOL. It speaks of every run, and ignores the constraint. */
import type { FairRules, Temporal } from "../../../properties/core.js";
import { quantifiersOf } from "../../analysis/properties.js";
import { argumentIn, type PropertyDef, type Quantifier, ruleNamed } from "../../ir/model.js";
import type { Refinement, RuleDef, StateExpr, StepExpr } from "../../ir/model.js";
import { STRONGLY } from "./naming.js";
import { labelOf } from "./rules.js";
import { BOOL, type Named } from "../../ir/types.js";
import type { TermPrinter } from "./expr.js";
import { equation } from "./functions.js";
import type { Locals } from "./locals.js";
import { apply, atom, bounded, chain, enclosed, infix, lambda, not, quantified } from "./term.js";
import { letIn, quoted, type HolTerm } from "./term.js";
import { textBlock } from "./text.js";
import { signature, typeText } from "./types.js";

const [S, R, NEXT] = ["s", "r", "s'"].map(atom);
const STEP = apply("step", S, R, NEXT);
const implies = (premise: HolTerm, conclusion: HolTerm): HolTerm => infix(premise, "⟶", conclusion);
const whereverReachable = (claim: HolTerm): HolTerm =>
  quantified("∀", "s", implies(apply("reachable", S), claim));

/** An invariant, the constraint or the view; nothing if a function stands for it already. */
export function stateFunction(named: Named, expr: StateExpr, printer: TermPrinter): string | null {
  const { names } = printer;
  if (names.isAlias(named)) return null;
  const body = printer.print(expr.body, names.locals().bindAs(expr.state, "s"));
  const types = [expr.state.type, expr.body.type].map((type) => typeText(type, names));
  const definition = quoted(equation(apply(names.of(named), S), body, expr.body.type));
  return `${textBlock(named.doc)}${signature("definition", names.of(named), types)}\n${definition}`;
}

/** What a step invariant says of the states `s` and `s'`. */
export function stepFormula({ state, next, body }: StepExpr, printer: TermPrinter): HolTerm {
  const locals = printer.names.locals("r").bindAs(state, "s").bindAs(next, "s'");
  return chain("∨", [infix(NEXT, "=", S), printer.print(body, locals)]);
}

export const ofEveryStep = (claim: HolTerm): HolTerm =>
  quantified("∀", "s r s'", implies(apply("reachable", S), implies(STEP, claim)));

/** What is said under a property's quantifiers. */
function forEach(
  over: readonly Quantifier[],
  outer: Locals,
  printer: TermPrinter,
  claim: (locals: Locals) => HolTerm,
): HolTerm {
  if (over.length === 0) return claim(outer);
  const [{ variable, domain }, ...rest] = over;
  const [name, inner] = outer.bind(variable);
  return bounded(
    "∀",
    name,
    printer.print(domain, outer, false),
    forEach(rest, inner, printer, claim),
  );
}

function meaning(
  property: Exclude<PropertyDef, { form: "invariant" | "refinement" }>,
  printer: TermPrinter,
): HolTerm {
  const { names } = printer;
  const [run, outer] = names.locals("s", "s'", "r").fresh("run");
  const [i, locals]: [string, Locals] = outer.fresh("i");
  const [j] = locals.fresh("j");
  const holds = ({ state, body }: StateExpr, within = locals): HolTerm =>
    printer.print(body, within.bindAs(state, "s"));
  const ruleOf = (name: string): RuleDef => ruleNamed(names.ir, name);
  const ruleSet = (rules: readonly string[]): HolTerm =>
    enclosed(
      "{",
      rules.map((rule) => atom(names.rule(rule))),
      "}",
    );
  /** That `claim` holds of the label of each step of these rules. */
  const ofEach = (
    rules: readonly string[],
    ofSet: (set: HolTerm) => HolTerm,
    claim: (label: HolTerm) => HolTerm,
  ): HolTerm[] => {
    const plain = rules.filter((rule) => !ruleOf(rule).hasArgument);
    const applied = rules.map(ruleOf).flatMap((rule) => {
      const argument = argumentIn(rule);
      if (!argument) return [];
      return forEach([argument], locals, printer, (inner) =>
        claim(labelOf(rule, names, inner.nameOf(argument.variable))),
      );
    });
    return [...(plain.length > 0 ? [ofSet(ruleSet(plain))] : []), ...applied];
  };
  const stateAt = (index: HolTerm): HolTerm => apply(run, index);
  const fairTo = (rules: readonly string[], kind: () => string): HolTerm[] => {
    const isFair = (label: HolTerm): HolTerm => apply(kind(), label, atom(run));
    return ofEach(rules, (set) => bounded("∀", "r", set, isFair(R)), isFair);
  };
  const inFairRuns = ({ weak, strong }: FairRules, claim: (within: Locals) => HolTerm): HolTerm => {
    const premises = [
      apply("behaviour", atom(run)),
      ...fairTo(weak, () => "weakly_fair"),
      ...fairTo(strong, () => names.derived(STRONGLY, "fair")),
    ];
    const whole = forEach(quantifiersOf(property), locals.fresh("j")[1], printer, claim);
    return quantified("∀", run, implies(chain("∧", premises), whole));
  };
  const later = infix(atom(i), "≤", atom(j));
  const atJ = (goal: StateExpr, within: Locals): HolTerm =>
    letIn("s", stateAt(atom(j)), holds(goal, within));
  const temporal = ({ trigger, goal, stable }: Temporal<StateExpr>, within: Locals): HolTerm => {
    const test = (side: StateExpr): HolTerm => lambda("s", holds(side, within));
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
      const unless = property.unless && holds(property.unless);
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
      return ofEveryStep(stepFormula(property.holds, printer));
    case "reachability":
      return forEach(quantifiersOf(property), locals, printer, (within) =>
        quantified("∃", "s", chain("∧", [apply("reachable", S), holds(property.goal, within)])),
      );
  }
}

export function propertyDefinition(
  property: Exclude<PropertyDef, Refinement>,
  printer: TermPrinter,
): string | null {
  if (property.form === "invariant") return stateFunction(property, property.holds, printer);
  const name = printer.names.of(property);
  const definition = quoted(equation(atom(name), meaning(property, printer), BOOL));
  return `${textBlock(property.doc)}definition ${name} :: bool where\n${definition}`;
}
