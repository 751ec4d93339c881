/** Translates TLC's evaluation errors into the model's terms. */
import type { Expr, ExprOf } from "../../compiler/ir/expr.js";
import type { Type } from "../../compiler/ir/types.js";
import { showValue } from "../../runtime/show.js";
import { NoVerdictError } from "../../support/errors.js";
import type { TlaNames } from "../../compiler/targets/tla/names.js";
import { unescapeText } from "../../compiler/targets/tla/text.js";
import { ValueReader } from "./values.js";

/** TLC's messages for a key outside a function's domain, one for each function representation. */
const NOT_IN_DOMAIN: readonly RegExp[] = [
  /apply tuple (?<base>.*) to integer (?<key>-?\d+) which is out of domain/,
  /access index (?<key>-?\d+) of tuple (?<base>.*) which is out of bounds/,
  /In applying the function (?<base>.*), the first argument is: (?<key>.*) which is not in its/,
  /apply function: (?<base>.*) to argument (?<key>.*), which is not in the domain/,
];

function decoded(text: string, type: Type, names: TlaNames): unknown {
  try {
    return new ValueReader(names).read(text, type);
  } catch (error) {
    if (error instanceof NoVerdictError) return undefined;
    throw error;
  }
}

function failedLookup(said: string, { op, args }: ExprOf<"op">, names: TlaNames): string | null {
  const found = NOT_IN_DOMAIN.map((pattern) => pattern.exec(said)?.groups).find(Boolean);
  if (!found) return null;
  const key = decoded(found.key, args[1].type, names);
  if (key === undefined) return null;
  if (op === "get") return `the map has no key ${showValue(key)}`;
  const items = decoded(found.base, args[0].type, names);
  const array = Array.isArray(items) ? `an array of ${items.length}` : "the array";
  return `index ${Number(key) - 1} is outside ${array}`;
}

function failedOp(said: string, expr: ExprOf<"op">, names: TlaNames): string | null {
  switch (expr.op) {
    case "at":
    case "replace":
    case "get":
      return failedLookup(said, expr, names);
    case "min":
    case "max":
      return said.includes("CHOOSE") ? `${expr.op}() of an empty set` : null;
    case "only":
      return said.includes("CHOOSE") ? "only() of a set that has not exactly one element" : null;
    default:
      return null;
  }
}

/** `said` is TLC's message on one line, and `expr` the innermost expression, if that is known. */
export function causeOf(said: string, expr: Expr | undefined, names: TlaNames): string | null {
  const thrown = /Assert evaluated to FALSE; the second argument was: "(.*)"/.exec(said)?.[1];
  if (thrown !== undefined) return unescapeText(thrown);
  if (/Overflow when computing the number of|set with too many elements/.test(said))
    return "a set has more elements than TLC can list";
  const overflow = /Overflow when computing (\S+)/.exec(said)?.[1];
  if (overflow) {
    const sum = overflow.replace(/(?<=\d)[-+*^]/, (sign) => ` ${sign === "^" ? "**" : sign} `);
    return `TLC's integers have 32 bits, and ${sum} is outside that range`;
  }
  if (/second argument of (\\div is 0|% should be a positive)/.test(said))
    return "division by zero";
  if (/second argument of \^ should be a natural/.test(said)) return "the exponent is negative";
  const specific = expr?.kind === "op" ? failedOp(said, expr, names) : null;
  if (specific) return specific;
  if (expr?.kind === "field" && said.includes("nonexistent field"))
    return `this variant has no field ${expr.name}`;
  // Null is the only TLC model value. Match it only as a whole operand, not inside another value.
  const isCast = /Cannot cast \S*ModelValue|ModelValue cannot be cast/.test(said);
  if (
    isCast ||
    new RegExp(`(?<![<{(,>] ?)\\b${names.null}\\b(?! ?(,|>>|[})\\]]|:>|@@))`).test(said)
  )
    return "a value is null where the model needs one that is not";
  return null;
}
