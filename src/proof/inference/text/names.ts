/** Names for lemmas, from what they say, and for their variables, from what the model calls such. */
import type { Expr, Op, Variable } from "../../../compiler/ir/expr.js";
import { isDeclared } from "../../../compiler/ir/types.js";
import { children } from "../../../compiler/ir/walk.js";
import type { Clause } from "../language/clause.js";
import type { Lexicon } from "../language/lexicon.js";
import { negated } from "../language/negation.js";
import { isIdentifier } from "./expressions.js";

const RELATIONS: Partial<Record<Op, string>> = {
  lt: "Below",
  le: "AtMost",
  gt: "Above",
  ge: "AtLeast",
  eq: "Is",
  isSubset: "Within",
};
const MAX_NAME = 56;

const capitalised = (text: string): string =>
  text
    .split(/[^\p{L}\p{N}]+/u)
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase()))
    .join("");

/** For a value: the field that it comes from, or "" for a bare variable. */
function noun(expr: Expr): string {
  const parts = children(expr);
  switch (expr.kind) {
    case "literal":
      return expr.value === 0 ? "Zero" : expr.value === 1 ? "One" : capitalised(String(expr.value));
    case "parameter":
    case "field":
      return capitalised(expr.name);
    case "call":
      return parts.map(noun).find(Boolean) ?? capitalised(expr.callee);
    case "bind":
      return phrase(expr.body) || noun(expr.domain);
    case "op":
      if (expr.op === "size" || expr.op === "length") return `${noun(parts[0])}Count`;
  }
  return (
    parts
      .filter(({ kind }) => kind !== "literal")
      .map(noun)
      .find(Boolean) ?? ""
  );
}

/** For a test. */
function phrase(test: Expr): string {
  const [first, second] = children(test);
  if (test.kind === "isVariant") return capitalised(test.tag);
  if (test.kind === "call") return capitalised(test.callee.replace(/^(is|has|are)(?=\p{Lu})/u, ""));
  if (test.kind === "bind") {
    const isHeld = first.kind === "field" || (first.kind === "op" && first.op === "get");
    const tag = [second, ...children(second)].find(({ kind }) => kind === "isVariant");
    return isHeld
      ? tag
        ? phrase(tag)
        : noun(first)
      : `${test.binder === "all" ? "All" : "Some"}${phrase(second)}`;
  }
  if (test.kind !== "op") return noun(test);
  if (test.op === "not")
    return first.kind === "op" && first.op === "isNull" ? noun(first) : `Not${phrase(first)}`;
  if (test.op === "ne") return `Not${phrase(negated(test))}`;
  if (test.op === "isNull" || test.op === "isEmpty") return `No${noun(first)}`;
  if (test.op === "has") return second.kind === "variant" ? capitalised(second.tag) : noun(first);
  if (test.op === "and" || test.op === "or") return phrase(test.args[test.args.length - 1]);
  if (test.op === "eq" && second.kind === "literal" && second.type.kind === "enum")
    return noun(second);
  const [left, right] = [noun(first), second ? noun(second) : ""];
  if (test.op === "eq" && (left === right || left === "" || right === ""))
    return left === right ? `Same${left}` : left + right;
  return `${left}${RELATIONS[test.op] ?? ""}${left === right ? "" : right}`;
}

function wanted({ frame, literals }: Clause): string {
  const held = frame
    .filter(({ key }) => !key.startsWith("!"))
    .map(({ only, domain }) => (only ? phrase(only) : noun(domain)));
  const said = (value: boolean): string[] =>
    literals.filter((one) => one.value === value).map(({ atom }) => phrase(atom.expr));
  const isSameness = (words: string): boolean => words.startsWith("Same");
  const all = [...held, ...said(true)];
  const premises = [...new Set(all.filter((words) => words !== "" && !isSameness(words)))];
  const conclusions = [...new Set(said(false))];
  const per = all
    .filter((words) => isSameness(words) && words !== "Same")
    .map((words) => `Per${words.slice(4)}`);
  if (
    premises.length === 1 &&
    conclusions.length > 0 &&
    conclusions.every(isSameness) &&
    all.filter((one) => one === premises[0]).length > 1
  )
    return `Unique${premises[0]}${per.join("")}`;
  if (premises.length === 0) return `Always${conclusions.join("Or")}`;
  if (conclusions.length === 0)
    return premises.length === 1
      ? `Never${premises[0]}`
      : `${premises[0]}Excludes${premises.slice(1).join("With")}`;
  const telling = conclusions.some((words) => !isSameness(words))
    ? conclusions.filter((words) => !isSameness(words))
    : conclusions;
  const name = (count: number): string =>
    `${premises.slice(0, count).join("And")}Implies${telling.slice(0, count).join("Or")}`;
  return [3, 2].map(name).find(({ length }) => length <= MAX_NAME) ?? name(1);
}

export function freshName(base: string, isTaken: (name: string) => boolean): string {
  let name = base;
  for (let n = 2; isTaken(name); n++) name = `${base}${n}`;
  return name;
}

export function lemmaName(clause: Clause, isTaken: (name: string) => boolean): string {
  const name = wanted(clause).replaceAll("NotNot", "").replaceAll("NotNo", "Some");
  return freshName(isIdentifier(name) ? name : `Lemma${name}`, isTaken);
}

/** What the model most often calls a variable of that sort or type. */
export function variableName(
  variable: Variable,
  { frame }: Clause,
  { sorts, reading, domains }: Lexicon,
  domain?: Expr,
): string {
  if (variable.name !== "" && !variable.name.startsWith("$")) return variable.name;
  const { type } = variable;
  const shape =
    frame.find((one) => one.variable === variable)?.term.shape ??
    domains.find(({ set }) => set === domain)?.shape;
  const names = shape?.sort
    ? sorts.of(shape).names
    : reading.loops
        .filter((loop) => isDeclared(type) && loop.variable.type === type)
        .map((loop) => loop.variable.name);
  const usable = names.filter((name) => isIdentifier(name) && !name.startsWith("_"));
  const count = (name: string): number => usable.filter((other) => other === name).length;
  const [usual] = usable.toSorted((a, b) => count(b) - count(a));
  if (shape?.sort) return usual ?? "x";
  return isDeclared(type) && type.name.length <= 12
    ? type.name.replace(/^./, (first) => first.toLowerCase())
    : (usual ?? "item");
}
