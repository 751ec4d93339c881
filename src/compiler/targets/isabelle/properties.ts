/** Each property as a definition of what it means, for every run and with no constraint. */
import type { ModelIR, PropertyDef, StateExpr } from "../../ir/model.js";
import { BOOL, type Named } from "../../ir/types.js";
import type { TermPrinter } from "./expr.js";
import { equation } from "./functions.js";
import type { Locals } from "./naming.js";
import { apply, atom, bounded, chain, enclosed, infix, lambda, not, quantified } from "./term.js";
import { quoted, type Term } from "./term.js";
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

function meaning(
  property: Exclude<PropertyDef, { kind: "invariant" }>,
  printer: TermPrinter,
): Term {
  const { names } = printer;
  const [run, outer] = names.locals("s", "s'", "r").fresh("run");
  const [i, locals]: [string, Locals] = outer.fresh("i");
  const holds = ({ state, body }: StateExpr): Term =>
    printer.print(body, locals.bindAs(state, "s"));
  const ruleSet = (rules: readonly string[]): Term =>
    enclosed(
      "{",
      rules.map((rule) => atom(names.rule(rule))),
      "}",
    );
  const stateAt = (index: Term): Term => apply(run, index);
  const inFairRuns = (fair: readonly string[], claim: Term): Term => {
    const fairness = bounded("∀", "r", ruleSet(fair), apply("weakly_fair", R, atom(run)));
    const premises = [apply("behaviour", atom(run)), ...(fair.length > 0 ? [fairness] : [])];
    return quantified("∀", run, implies(chain("∧", premises), claim));
  };

  switch (property.kind) {
    case "deadlockFree": {
      const excuse = property.unless ? [holds(property.unless)] : [];
      return whereverReachable(chain("∨", [...excuse, quantified("∃", "r s'", STEP)]));
    }
    case "terminates": {
      const next = stateAt(apply("Suc", atom(i)));
      const steps = quantified("∃", "r", apply("step", stateAt(atom(i)), R, next));
      const endless = [apply("reachable", stateAt(atom("0"))), quantified("∀", i, steps)];
      const counted =
        property.ignoring.length > 0 ? [infix(R, "∉", ruleSet(property.ignoring))] : [];
      const enabled = quantified("∃", "r s'", chain("∧", [...counted, STEP]));
      return chain("∧", [
        quantified("∄", run, chain("∧", endless)),
        whereverReachable(implies(not(holds(property.until)), enabled)),
      ]);
    }
    case "eventually":
      return inFairRuns(
        property.fair,
        apply("reaches", lambda("s", holds(property.goal)), atom(run)),
      );
    case "leadsTo": {
      const sides = [property.trigger, property.goal].map((side) => lambda("s", holds(side)));
      return inFairRuns(property.fair, apply("leads_to", ...sides, atom(run)));
    }
  }
}

export function propertyDefinition(property: PropertyDef, printer: TermPrinter): string | null {
  if (property.kind === "invariant") return stateFunction(property, property.holds, printer);
  const name = printer.names.of(property);
  const definition = quoted(equation(atom(name), meaning(property, printer), BOOL));
  return `${textBlock(property.doc)}definition ${name} :: bool where\n${definition}`;
}

export function needsFairness(ir: ModelIR): boolean {
  return ir.properties.some(({ kind }) => kind === "eventually" || kind === "leadsTo");
}
