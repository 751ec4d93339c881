/** Names a lemma's variables after the model's own names for values of the same sort or type. */
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { isDeclared } from "../../../compiler/ir/types.js";
import type { Prefix } from "../language/terms.js";
import type { Vocabulary } from "../language/vocabulary.js";
import { isIdentifier } from "./expressions.js";

/** "vote" for `s.votes`, "node" for `allNodes(params)`. */
function singular(domain: Expr | undefined): string[] {
  const isNamed = domain?.kind === "field" || domain?.kind === "parameter";
  const name = domain?.kind === "call" ? domain.callee : isNamed ? domain.name : "";
  const plural = name.replace(/^all(\p{Lu})/u, (_, first: string) => first.toLowerCase());
  const one = plural.replace(/ies$/, "y").replace(/(?<=ss|x|ch)es$|(?<![su])s$/, "");
  return one === plural || /^\p{Lu}/u.test(one) ? [] : [one];
}

const byFrequency = (names: readonly string[]): string[] => {
  const count = (name: string): number => names.filter((other) => other === name).length;
  return names.toSorted((a, b) => count(b) - count(a));
};

/** Candidate names for a variable that ranges over `domain`, best first. */
export function variableNames(
  variable: Variable,
  domain: Expr | undefined,
  prefix: Prefix,
  { sorts, inlined, domains }: Vocabulary,
): string[] {
  const { name, type } = variable;
  const binder = prefix.find((one) => one.variable === variable);
  const sort = binder?.term.sort ?? domains.find(({ set }) => set === domain)?.sort;
  const tag = binder?.only?.kind === "isVariant" ? [binder.only.tag] : [];
  const declared = isDeclared(type) && type.name.length <= 12 ? [type.name] : [];
  const loops = inlined.loops
    .filter((loop) => isDeclared(type) && loop.variable.type === type)
    .map((loop) => loop.variable.name);
  const names = sort?.isScalar
    ? [...singular(binder?.domain ?? domain), ...byFrequency(sorts.of(sort).names), "x"]
    : [...tag, ...singular(domain), ...declared, ...byFrequency(loops), "item"];
  return [
    ...(name.startsWith("$") ? [] : [name]),
    ...names.map((one) => one.replace(/^./, (first) => first.toLowerCase())),
  ].filter((one) => isIdentifier(one) && !one.startsWith("_"));
}
