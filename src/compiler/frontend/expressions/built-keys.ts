/**
 * Keeps a model from building a key such as "constructor", which JavaScript's records inherit and
 * the IR's lack. source/inherited-keys.ts deals with those that the model spells out.
 */
import { escapeRegExp } from "es-toolkit";
import { collection, fail, ifThen, isOp, op, over, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { text, textIn } from "../../ir/text.js";
import { BOOL, setType, STRING } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";

const INHERITED = Object.getOwnPropertyNames(Object.prototype).sort();

/** A regular expression that matches at least the values of `string`. */
function patternOf(string: Expr): string {
  const known = textIn(string);
  if (known !== null) return escapeRegExp(known);
  if (string.type.kind === "enum") return `(${string.type.members.map(escapeRegExp).join("|")})`;
  if (string.kind === "let") return patternOf(string.body);
  if (string.kind === "if") return `(${patternOf(string.then)}|${patternOf(string.else)})`;
  if (isOp(string, "joinText") || isOp(string, "convert"))
    return string.args.map(patternOf).join("");
  const units = isOp(string, "fromCodeUnits") && string.args[0];
  if (units && units.kind === "collection") return `.{${units.items.length}}`;
  return isOp(string, "decimal") ? "-?\\d+" : ".*";
}

/**
 * A string that was just built, or an array of them. It throws where it is an inherited key, unless
 * its form rules that out or the model looks up no string in a record.
 */
export function uninherited(built: Expr, scope: Scope): Expr {
  const { type } = built;
  if (!["seq", "string"].includes(type.kind) || !scope.compilation.looksUpStrings()) return built;
  if (type.kind === "seq") return over("map", "part", built, (part) => uninherited(part, scope));
  const pattern = new RegExp(`^${patternOf(built)}$`);
  const names = INHERITED.filter((name) => pattern.test(name));
  if (names.length === 0) return built;
  const failure = fail("this string is a key that every record inherits; use a MapOf", STRING);
  return share(built, "text", (one) =>
    ifThen(op("has", BOOL, collection(setType(STRING), names.map(text)), one), failure, one),
  );
}
