/** Each property as a definition of what it means, for every run and with no constraint. */
import { quantifiersOf } from "../../analysis/properties.js";
import {
  argumentIn,
  type Fairness,
  type ModelIR,
  type PropertyDef,
  type Quantifier,
  ruleNamed,
} from "../../ir/model.js";
import type { Refinement, RuleDef, StateExpr, StepExpr } from "../../ir/model.js";
import { STRONGLY } from "./naming.js";
import { labelOf } from "./rules.js";
import { BOOL, type Named } from "../../ir/types.js";
import type { TermPrinter } from "./expr.js";
import { equation } from "./functions.js";
import type { Locals } from "./locals.js";
import { apply, atom, bounded, chain, enclosed, infix, lambda, not, quantified } from "./term.js";
import { letIn, quoted, type Term } from "./term.js";
import { textBlock } from "./text.js";
import { signature, typeText } from "./types.js";

const [S, R, NEXT] = ["s", "r", "s'"].map(atom);
const STEP = apply("step", S, R, NEXT);
const implies = (premise: Term, conclusion: Term): Term => infix(premise, "⟶", conclusion);
const whereverReachable = (claim: Term): Term =>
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

/** What `everyStep` says of the states `s` and `s'`. */
export function stepFormula({ state, next, body }: StepExpr, printer: TermPrinter): Term {
  const locals = printer.names.locals("r").bindAs(state, "s").bindAs(next, "s'");
  return chain("∨", [infix(NEXT, "=", S), printer.print(body, locals)]);
}

export const ofEveryStep = (claim: Term): Term =>
  quantified("∀", "s r s'", implies(apply("reachable", S), implies(STEP, claim)));

/** What is said under a property's quantifiers. */
function forEach(
  over: readonly Quantifier[],
  outer: Locals,
  printer: TermPrinter,
  claim: (locals: Locals) => Term,
): Term {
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
  property: Exclude<PropertyDef, { kind: "invariant" | "refines" }>,
  printer: TermPrinter,
): Term {
  const { names } = printer;
  const [run, outer] = names.locals("s", "s'", "r").fresh("run");
  const [i, locals]: [string, Locals] = outer.fresh("i");
  const [j] = locals.fresh("j");
  const holds = ({ state, body }: StateExpr, within = locals): Term =>
    printer.print(body, within.bindAs(state, "s"));
  const ruleOf = (name: string): RuleDef => ruleNamed(names.ir, name);
  const ruleSet = (rules: readonly string[]): Term =>
    enclosed(
      "{",
      rules.map((rule) => atom(names.rule(rule))),
      "}",
    );
  /** That `claim` holds of the label of each step of these rules. */
  const ofEach = (
    rules: readonly string[],
    ofSet: (set: Term) => Term,
    claim: (label: Term) => Term,
  ): Term[] => {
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
  const stateAt = (index: Term): Term => apply(run, index);
  const fairTo = (rules: readonly string[], kind: () => string): Term[] => {
    const isFair = (label: Term): Term => apply(kind(), label, atom(run));
    return ofEach(rules, (set) => bounded("∀", "r", set, isFair(R)), isFair);
  };
  const inFairRuns = ({ fair, strong = [] }: Fairness, claim: (within: Locals) => Term): Term => {
    const premises = [
      apply("behaviour", atom(run)),
      ...fairTo(fair, () => "weakly_fair"),
      ...fairTo(strong, () => names.derived(STRONGLY, "fair")),
    ];
    const whole = forEach(quantifiersOf(property), locals.fresh("j")[1], printer, claim);
    return quantified("∀", run, implies(chain("∧", premises), whole));
  };
  const later = infix(atom(i), "≤", atom(j));
  const atJ = (goal: StateExpr, within: Locals): Term =>
    letIn("s", stateAt(atom(j)), holds(goal, within));

  switch (property.kind) {
    case "deadlockFree": {
      const excuse = property.unless ? [holds(property.unless)] : [];
      return whereverReachable(chain("∨", [...excuse, quantified("∃", "r s'", STEP)]));
    }
    case "terminates": {
      const next = stateAt(apply("Suc", atom(i)));
      const steps = quantified("∃", "r", apply("step", stateAt(atom(i)), R, next));
      const endless = [apply("reachable", stateAt(atom("0"))), quantified("∀", i, steps)];
      const counted = ofEach(
        property.ignoring,
        (set) => infix(R, "∉", set),
        (label) => infix(R, "≠", label),
      );
      const enabled = quantified("∃", "r s'", chain("∧", [...counted, STEP]));
      return chain("∧", [
        quantified("∄", run, chain("∧", endless)),
        whereverReachable(implies(not(holds(property.until)), enabled)),
      ]);
    }
    case "eventually":
      return inFairRuns(property, (within) =>
        apply("reaches", lambda("s", holds(property.goal, within)), atom(run)),
      );
    case "leadsTo":
      return inFairRuns(property, (within) => {
        const sides = [property.trigger, property.goal].map((side) =>
          lambda("s", holds(side, within)),
        );
        return apply("leads_to", ...sides, atom(run));
      });
    case "alwaysEventually":
      return inFairRuns(property, (within) =>
        quantified("∀", i, quantified("∃", j, chain("∧", [later, atJ(property.goal, within)]))),
      );
    case "eventuallyAlways":
      return inFairRuns(property, (within) =>
        quantified("∃", i, quantified("∀", j, implies(later, atJ(property.goal, within)))),
      );
    case "everyStep":
      return ofEveryStep(stepFormula(property.holds, printer));
    case "sometimes":
      return forEach(quantifiersOf(property), locals, printer, (within) =>
        quantified("∃", "s", chain("∧", [apply("reachable", S), holds(property.goal, within)])),
      );
  }
}

export function propertyDefinition(
  property: Exclude<PropertyDef, Refinement>,
  printer: TermPrinter,
): string | null {
  if (property.kind === "invariant") return stateFunction(property, property.holds, printer);
  const name = printer.names.of(property);
  const definition = quoted(equation(atom(name), meaning(property, printer), BOOL));
  return `${textBlock(property.doc)}definition ${name} :: bool where\n${definition}`;
}

export function needsFairness(ir: ModelIR): boolean {
  return ir.properties.some((property) => "fair" in property);
}
