/** Isabelle's inner syntax: terms with the priorities of their notation in Main. */
import { align, type Doc, fill, group, join, line, nest, render } from "../shared/layout.js";
import { symbols } from "./text.js";

export interface HolTerm {
  readonly doc: Doc;
  readonly priority: number;
}

export const PRIORITY = { binder: 10, update: 900, application: 999, atom: 1000 } as const;

/** Each operator's priority, and the priorities that its left and right operands need. */
const INFIX = {
  "⟷": [25, 26, 25],
  "⟶": [25, 26, 25],
  "∨": [30, 31, 30],
  "∧": [35, 36, 35],
  "=": [50, 51, 51],
  "≠": [50, 51, 51],
  "<": [50, 51, 51],
  "≤": [50, 51, 51],
  ">": [50, 51, 51],
  "≥": [50, 51, 51],
  "∈": [50, 51, 51],
  "∉": [50, 51, 51],
  "⊆": [50, 51, 51],
  "+": [65, 65, 66],
  "-": [65, 65, 66],
  "∪": [65, 65, 66],
  "@": [65, 66, 65],
  "*": [70, 70, 71],
  div: [70, 70, 71],
  mod: [70, 70, 71],
  "∩": [70, 70, 71],
  "^": [80, 81, 80],
  "×": [80, 81, 80],
  "`": [90, 91, 90],
  $: [100, 100, 101],
} as const;
export type Infix = keyof typeof INFIX;

export const atom = (doc: Doc): HolTerm => ({ doc, priority: PRIORITY.atom });

/** The usual variables for a state and for the one after a step. */
export const STATE = atom("s");
export const NEXT_STATE = atom("s'");

/** `term`, in brackets unless it binds at least as tightly as `priority`. */
export function at(priority: number, term: HolTerm): Doc {
  return term.priority >= priority ? term.doc : ["(", align(term.doc), ")"];
}

export function apply(head: string, ...args: readonly HolTerm[]): HolTerm {
  if (args.length === 0) return atom(head);
  const operands = args.map((arg) => group(line, at(PRIORITY.atom, arg)));
  return { doc: nest(2, head, operands), priority: PRIORITY.application };
}

export function infix(left: HolTerm, operator: Infix, right: HolTerm): HolTerm {
  const [priority, onLeft, onRight] = INFIX[operator];
  const doc = [at(onLeft, left), " ", symbols(operator), group(nest(2, line, at(onRight, right)))];
  return { doc, priority };
}

/** A conjunction or disjunction, with one operand to a line if they do not all fit on one. */
export function chain(operator: "∧" | "∨", terms: readonly HolTerm[]): HolTerm {
  if (terms.length === 0) return atom(operator === "∧" ? "True" : "False");
  if (terms.length === 1) return terms[0];
  const [priority, onLeft, onRight] = INFIX[operator];
  // A conjunction inside a disjunction is bracketed for readability.
  const operands = terms.map((term, i) =>
    term.priority === onRight && i === terms.length - 1
      ? term.doc
      : at(Math.max(onLeft, INFIX["∧"][1]), term),
  );
  return { doc: group(join([symbols(` ${operator}`), line], operands)), priority };
}

export function implication(premise: HolTerm, conclusion: HolTerm): HolTerm {
  const [priority, onLeft, onRight] = INFIX["⟶"];
  const doc = group(at(onLeft, premise), symbols(" ⟶"), nest(2, line, at(onRight, conclusion)));
  return { doc, priority };
}

export const not = (term: HolTerm): HolTerm => ({
  doc: [symbols("¬ "), at(51, term)],
  priority: 40,
});
export const negative = (term: HolTerm): HolTerm => ({ doc: ["-", at(81, term)], priority: 80 });

export function typed(term: HolTerm, type: string): HolTerm {
  return atom(["(", at(4, term), ` :: ${type})`]);
}

export function enclosed(open: string, items: readonly HolTerm[], close: string): HolTerm {
  const docs = items.map((item) => item.doc);
  return atom([open, align(fill(",", docs)), close]);
}

export function lambda(variables: string, body: HolTerm): HolTerm {
  return { doc: group(symbols("λ"), variables, ".", nest(2, line, body.doc)), priority: 3 };
}

export function bounded(
  binder: "∀" | "∃" | "⋃" | "∑",
  name: string,
  set: HolTerm,
  body: HolTerm,
): HolTerm {
  const head = [symbols(binder), name, symbols(" ∈ "), align(at(51, set)), "."];
  return { doc: group(head, nest(2, line, at(PRIORITY.binder, body))), priority: PRIORITY.binder };
}

export function quantified(binder: "∀" | "∃" | "∄", variables: string, body: HolTerm): HolTerm {
  const doc = group(symbols(binder), variables, ".", nest(2, line, body.doc));
  return { doc, priority: PRIORITY.binder };
}

export function subset(name: string, set: HolTerm, condition: HolTerm): HolTerm {
  const head = [name, symbols(" ∈ "), at(51, set), "."];
  return atom(group("{", head, nest(2, line, condition.doc), "}"));
}

export function conditional(condition: HolTerm, then: HolTerm, otherwise: HolTerm): HolTerm {
  const doc = group(
    ["if ", align(at(11, condition)), line],
    ["then ", nest(2, at(11, then)), line],
    ["else ", otherwise.priority === PRIORITY.binder ? otherwise.doc : nest(2, at(11, otherwise))],
  );
  return { doc, priority: PRIORITY.binder };
}

export function letIn(name: string, value: HolTerm, body: HolTerm): HolTerm {
  const binding = group(`let ${name} =`, nest(2, line, at(11, value)), " in");
  return { doc: group(binding, line, at(PRIORITY.binder, body)), priority: PRIORITY.binder };
}

export function caseOf(
  subject: HolTerm,
  branches: readonly (readonly [string, HolTerm])[],
): HolTerm {
  const arms = branches.map(([pattern, body]) =>
    group(pattern, symbols(" ⇒"), nest(4, line, at(36, body))),
  );
  const doc = group("case ", at(11, subject), " of", nest(2, line), join([line, "| "], arms));
  return atom(["(", align(doc), ")"]);
}

/** Item `index` of a tuple of `count`, which HOL nests in pairs to the right. */
export function component(tuple: HolTerm, index: number, count: number): HolTerm {
  if (count === 1) return tuple;
  return index === 0 ? apply("fst", tuple) : component(apply("snd", tuple), index - 1, count - 1);
}

/** A term in quotes on lines of its own, as the body of a command. */
export function quoted(term: HolTerm, indent = 2): string {
  return render([" ".repeat(indent), '"', align(term.doc), '"']);
}
