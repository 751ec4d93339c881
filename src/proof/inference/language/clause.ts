/** A candidate lemma as a universally quantified clause, and its formula, which is miniscoped. */
import { sumBy } from "es-toolkit";
import { forAll, int, isOp, junction, lengthOf, op } from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import type { StateExpr } from "../../../compiler/ir/model.js";
import { BOOL } from "../../../compiler/ir/types.js";
import { freeVariables, visitExpr } from "../../../compiler/ir/walk.js";
import { type LemmaAtom, weightOf } from "./prefixes.js";
import { keyOf } from "./keys.js";
import type { Vocabulary } from "./vocabulary.js";
import { guarded, negated } from "./negation.js";
import { type Prefix, type PrefixEntry, isOverPositions, premisesOf, STATE } from "./terms.js";

export interface Literal {
  readonly atom: LemmaAtom;
  /** True for a premise of the lemma, and false for a conclusion. */
  readonly value: boolean;
}

export interface Clause {
  readonly prefix: Prefix;
  readonly literals: readonly Literal[];
  readonly holds: StateExpr;
  readonly key: string;
  readonly weight: number;
  /** The state fields that the clause reads; null if it passes the whole state to a function. */
  readonly fields: readonly string[] | null;
}

/** The premises come first, so that they can guard the rest. */
function disjunctsOf(prefix: Prefix, literals: readonly Literal[]): Expr[] {
  const premises = [
    ...prefix.flatMap(premisesOf),
    ...literals.filter(({ value }) => value).flatMap(({ atom }) => [...atom.guards, atom.expr]),
  ];
  const assumed = new Map(premises.map((premise) => [keyOf(premise), premise]));
  const conclusions = literals
    .filter(({ value }) => !value)
    .map(({ atom }) =>
      junction("and", [...atom.guards.filter((guard) => !assumed.has(keyOf(guard))), atom.expr]),
    );
  return [...[...assumed.values()].map(negated), ...conclusions];
}

/** If the literal is a premise `x ∈ S`, the set S, provided it can replace the domain of x. */
function narrowing(
  { variable, domain }: PrefixEntry,
  inner: readonly Variable[],
  vocabulary: Vocabulary,
  { atom, value }: Literal,
): Expr | null {
  const { expr, guards, within } = atom;
  if (!value || guards.length > 0 || expr.kind !== "op" || expr.op !== "has") return null;
  const [set, element] = expr.args;
  if (element.kind !== "variable" || element.variable !== variable) return null;
  const isOuter = ![...freeVariables(set)].some((one) => inner.includes(one));
  return isOuter && vocabulary.isWithin(within, domain) ? set : null;
}

function fieldsIn({ state, body }: StateExpr): string[] | null {
  const fields: string[] = [];
  let uses = 0;
  visitExpr(body, (node) => {
    if (node.kind === "variable" && node.variable === state) uses++;
    if (node.kind === "field" && node.base.kind === "variable" && node.base.variable === state)
      fields.push(node.name);
  });
  return uses === fields.length ? [...new Set(fields)].sort() : null;
}

/** Breaks ties between single tests in favour of the stronger of `a < b`, `a <= b` and `a !== b`. */
function strengthOf(literals: readonly Literal[]): number {
  if (literals.length !== 1) return 0;
  const [{ atom, value }] = literals;
  const { expr } = atom;
  if (expr.kind !== "op" || !["lt", "le", "gt", "ge", "textLess"].includes(expr.op)) return 0;
  const isStrict = (expr.op !== "le" && expr.op !== "ge") !== value;
  return isStrict ? 1 / 64 : 1 / 128;
}

/** The premise that a test's value is there at all. Anything is true of one that never is. */
export function presenceIn({ atom, value }: Literal): Literal | null {
  const expr = atom.guards.at(-1);
  if (!value || !expr) return null;
  const fragment = { ...atom, expr, guards: atom.guards.slice(0, -1) };
  return { atom: { ...fragment, test: guarded(fragment) }, value };
}

/** Whether the clause is worth testing: not a roundabout way to say something, or an accident. */
export function isSensible(prefix: Prefix, literals: readonly Literal[]): boolean {
  if (literals.length > 1 && literals.some(({ atom }) => atom.standsAlone)) return false;
  // To say that all positions are below a number is to compare the length with it.
  const isBound = ({ atom: { expr } }: Literal, { variable, term }: PrefixEntry): boolean =>
    literals.length === 1 &&
    expr.kind === "op" &&
    expr.args.includes(term.expr) &&
    expr.args.some((side) => side.type.kind === "int" && !freeVariables(side).has(variable));
  const isUsed = (entry: PrefixEntry): boolean =>
    literals.some((one) => one.atom.uses & entry.term.uses && !isBound(one, entry)) ||
    prefix.some(({ reads }) => reads & entry.term.uses);
  const isOverNumbers = (entry: PrefixEntry): boolean =>
    isOverPositions(entry) || (isOp(entry.domain, "range") && entry.reads === STATE);
  return prefix.every((entry) => isUsed(entry) || !isOverNumbers(entry));
}

export function clauseOf(
  vocabulary: Vocabulary,
  prefix: Prefix,
  given: readonly Literal[],
): Clause {
  const literals = given.toSorted(
    (a, b) => a.atom.weight - b.atom.weight || (keyOf(a.atom.test) < keyOf(b.atom.test) ? -1 : 1),
  );
  const variables = prefix.map(({ variable }) => variable);
  let left = literals;
  const domains = prefix.map((binder, i) => {
    const setOf = (literal: Literal): Expr | null =>
      narrowing(binder, variables.slice(i), vocabulary, literal);
    const premise = left.find(setOf);
    left = left.filter((literal) => literal !== premise);
    return (premise && setOf(premise)) ?? binder.domain;
  });
  const disjuncts = disjunctsOf(prefix, left);
  // Miniscoping: each test is placed as far out as its variables allow.
  const depthOf = (test: Expr): number =>
    variables.findLastIndex((one) => freeVariables(test).has(one)) + 1;
  const at = (depth: number): Expr => {
    const own = disjuncts.filter((test) => depthOf(test) === depth);
    if (depth === prefix.length) return junction("or", own);
    const rest = at(depth + 1);
    const domain = domains[depth];
    const isEmpty =
      domain.type.kind === "set"
        ? op("isEmpty", BOOL, domain)
        : op("eq", BOOL, lengthOf(domain), int(0));
    const all = rest.kind === "literal" ? isEmpty : forAll(variables[depth], domain, rest);
    return junction("or", [...own, all]);
  };
  const holds = { state: vocabulary.inlined.state, body: at(0) };
  const weight =
    weightOf(prefix) + sumBy(literals, ({ atom }) => atom.weight) - strengthOf(literals);
  return { prefix, literals, holds, key: keyOf(holds.body), weight, fields: fieldsIn(holds) };
}
