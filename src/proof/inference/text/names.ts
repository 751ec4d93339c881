/**
 * Names a lemma for what it says. A short name such as `GrantsExcludeHolders` does for most facts
 * about sets and states. Any other is spelt out.
 */
import { partition, uniq } from "es-toolkit";
import { isOp } from "../../../compiler/ir/build.js";
import type { Expr, Op, Variable } from "../../../compiler/ir/expr.js";
import { children, exprsWithin } from "../../../compiler/ir/walk.js";
import type { Clause } from "../language/clause.js";
import { distinctValues } from "../language/idioms.js";
import { negated } from "../language/negation.js";
import { isOverPositions } from "../language/terms.js";
import { isIdentifier } from "./expressions.js";
import { capitalised, Wording } from "./statements.js";
import { singularOf } from "./variables.js";

const RELATIONS: Partial<Record<Op, string>> = {
  lt: "Below",
  textLess: "Below",
  startsWith: "StartsWith",
  endsWith: "EndsWith",
  le: "AtMost",
  gt: "Above",
  ge: "AtLeast",
  eq: "Is",
  isSubset: "Within",
};
const MAX_NAME = 52;

/** The word for a value: the field that it comes from, or "" for a bare variable. */
function noun(expr: Expr): string {
  const parts = children(expr);
  switch (expr.kind) {
    case "literal":
      return expr.value === 0 ? "Zero" : expr.value === 1 ? "One" : capitalised(String(expr.value));
    case "parameter":
    case "field":
      return capitalised(expr.name);
    case "variable":
      return "";
    case "call":
      return capitalised(expr.callee);
    case "bind":
      return phrase(expr.body) || noun(expr.domain);
    case "op":
      if (expr.op === "size" || expr.op === "length") return `${noun(parts[0])}Count`;
  }
  const nouns = parts.filter(({ kind }) => kind !== "literal").map(noun);
  return nouns.find(Boolean) ?? "";
}

const isConstant = (expr: Expr): boolean =>
  expr.kind === "literal" || (expr.kind === "call" && expr.args.length === 0);

function quantified(test: Expr & { kind: "bind" }): string {
  const { domain, body, binder } = test;
  const isHeld = domain.kind === "field" || isOp(domain, "get");
  const tag = [body, ...children(body)].find(({ kind }) => kind === "isVariant");
  if (isHeld) return tag ? phrase(tag) : noun(domain);
  // A family of quorums.
  if (isOp(body, "isSubset")) return `QuorumOf${noun(body.args[1])}`;
  return `${binder === "all" ? "All" : "Some"}${phrase(body)}`;
}

function compared(op: Op, first: Expr, second: Expr): string {
  const [left, right] = [noun(first), noun(second)];
  if (op === "eq" && second.kind === "literal" && second.type.kind === "enum") return right;
  if (op === "eq" && (left === right || left === "" || right === ""))
    return first.kind === "variable" || second.kind === "variable" || left === right
      ? `Same${left || right}`
      : left + right;
  const isThreshold = first.kind === "op" && left.endsWith("Count") && !right.endsWith("Count");
  if (isThreshold && (op === "gt" || op === "ge")) return `Enough${left.replace(/Count$/, "")}`;
  return `${left}${RELATIONS[op] ?? ""}${left === right ? "" : right}`;
}

/** The words for a test. */
function phrase(test: Expr): string {
  const [first, second] = children(test);
  if (test.kind === "isVariant") return capitalised(test.tag);
  if (test.kind === "bind") return quantified(test);
  if (test.kind === "call") {
    const subjects = test.args.flatMap((arg) => (isConstant(arg) ? [] : noun(arg) || []));
    return subjects.length === 1
      ? subjects[0] + noun(test)
      : noun(test).replace(/^(Is|Has|Are)(?=\p{Lu})/u, "");
  }
  if (test.kind !== "op") return noun(test);
  if (test.op === "not") return isOp(first, "isNull") ? noun(first) : `Not${phrase(first)}`;
  if (test.op === "ne") return `Not${phrase(negated(test))}`;
  if (test.op === "isNull" || test.op === "isEmpty") return `No${noun(first)}`;
  if (test.op === "and" || test.op === "or") return phrase(test.args[test.args.length - 1]);
  if (test.op !== "has") return second ? compared(test.op, first, second) : noun(first);
  const kind = children(second).find(
    (part) => part.kind === "literal" && part.type.kind === "enum",
  );
  if (second.kind === "variant") return capitalised(second.tag);
  return kind ? noun(kind) : isConstant(second) ? `${noun(second)}In${noun(first)}` : noun(first);
}

/** The words for a clause's premises and conclusions. A negated literal changes sides. */
function sidesOf({ prefix, literals }: Clause): [string[], string[]] {
  const held = prefix
    .filter(({ key }) => !key.startsWith("!"))
    .map(({ only, domain }) => (only ? phrase(only) : noun(domain)));
  const [premises, conclusions] = [held, [] as string[]];
  for (const { atom, value } of literals) {
    const words = phrase(atom.expr);
    const [, absent] = /^No(?:t?)(\p{Lu}.*)/u.exec(words) ?? [];
    (value === (absent === undefined) ? premises : conclusions).push(absent ?? words);
  }
  return [premises, conclusions];
}

function wanted(clause: Clause): string {
  const [assumed, concluded] = sidesOf(clause);
  const isSameness = (words: string): boolean => words.startsWith("Same");
  const telling = (all: string[]): string[] => uniq(all.filter((one) => one && !isSameness(one)));
  /** The things that the lemma assumes to be equal, each preceded by the preposition. */
  const shared = (preposition: string): string =>
    assumed
      .filter((one) => /^Same./.test(one))
      .map((one) => preposition + one.slice(4))
      .join("");
  const premises = telling(assumed);
  const conclusions = telling(concluded).length > 0 ? telling(concluded) : uniq(concluded);
  const [subject] = premises;
  const isPlural = (count: number): boolean =>
    Math.min(count, premises.length) > 1 || /[^su]s$/.test(subject);
  if (premises.length === 0)
    return conclusions.length > 1 || /.\p{Lu}/u.test(conclusions[0]) || shared("When")
      ? conclusions.join("Or") + shared("When")
      : `Always${conclusions[0]}`;
  const isTwice = premises.length === 1 && assumed.filter((one) => one === subject).length > 1;
  if (isTwice && conclusions.length > 0 && conclusions.every(isSameness))
    return `Unique${subject}${shared("Per")}`;
  if (conclusions.length === 0)
    return premises.length === 1
      ? `Never${subject}`
      : `${subject}Exclude${isPlural(1) ? "" : "s"}${premises.slice(1).join("With")}`;
  const name = (count: number): string =>
    `${premises.slice(0, count).join("And")}${isPlural(count) ? "Imply" : "Implies"}${conclusions.slice(0, count).join("Or")}`;
  return [3, 2].map(name).find(({ length }) => length <= MAX_NAME) ?? name(1);
}

export function freshName(base: string, isTaken: (name: string) => boolean): string {
  let name = base;
  for (let n = 2; isTaken(name); n++) name = `${base}${n}`;
  return name;
}

/** The clause spelt out. Where it denies all its tests, the last one is its conclusion. */
function spelt({ prefix, literals }: Clause, wording: Wording): string {
  const [assumed, concluded] = partition(literals, ({ value }) => value).map((side) =>
    side.map(({ atom }) => atom.expr),
  );
  const conclusions = concluded.length > 0 ? concluded : assumed.splice(-1).map(negated);
  const said = wording.implication(assumed, conclusions).replace(/^\p{Lu}\p{Ll}*$/u, "Always$&");
  const subjects = prefix
    .filter((entry) => !entry.key.startsWith("!") && !isOverPositions(entry))
    .flatMap(({ only, domain }) => [wording.noun(domain), ...(only ? [phrase(only)] : [])])
    .filter((subject) => !said.includes(singularOf(subject)));
  const variants = literals.flatMap(({ atom }) =>
    atom.guards.filter(({ kind }) => kind === "isVariant"),
  );
  return uniq([...subjects, ...variants.map(phrase)]).join("") + said;
}

/** Whether the test compares or computes numbers, which a short name cannot convey. */
const isNumeric = (test: Expr): boolean =>
  test.kind === "op" &&
  test.args.every(({ type }) => type.kind === "int") &&
  (test.op !== "eq" || exprsWithin(test).some((one) => one.type.kind === "int" && isComputed(one)));

const isComputed = (expr: Expr): boolean =>
  expr.kind === "op" ? !["get", "at", "unwrap"].includes(expr.op) : "body" in expr;

/** `nameOf` gives the word for a variable. */
export function lemmaName(
  clause: Clause,
  nameOf: (variable: Variable) => string,
  isTaken: (name: string) => boolean,
): string {
  const short = wanted(clause).replaceAll("NotNot", "").replaceAll("NotNo", "Some");
  const isVague =
    /^(Never|Always|Same)|SomeSame|^(.+)Impl(y|ies)\2$/.test(short) ||
    clause.prefix.some(isOverPositions) ||
    clause.literals.some(({ atom }) => distinctValues(atom.expr)) ||
    (!short.includes("Enough") && clause.literals.some(({ atom }) => isNumeric(atom.expr)));
  const [full, brief] = [false, true].map((isBrief) => spelt(clause, new Wording(nameOf, isBrief)));
  const name = !isVague && !isTaken(short) ? short : full.length <= MAX_NAME ? full : brief;
  return freshName(isIdentifier(name) ? name : `Lemma${name}`, isTaken);
}
