/** Compiles the methods of strings that go by classes of characters: the two cases, and `trim`. */
import {
  and,
  at,
  collection,
  fail,
  ifThen,
  int,
  op,
  over,
  plus,
  share,
  use,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { codeUnits, fromCodeUnits } from "../../ir/text.js";
import { BOOL, INT, setType, STRING } from "../../ir/types.js";
import { firstIndex } from "../terms/first-index.js";
import type { LibraryCall } from "./call.js";

const SPACES =
  "\t\n\v\f\r \xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";

const codeOf = (character: string): number => character.charCodeAt(0);

/** `string` with its code units changed, by a definition of this name that all such calls share. */
export function converted(
  name: string,
  string: Expr,
  call: LibraryCall,
  change: (units: Expr) => Expr,
): Expr {
  const text = { name: "text", type: STRING };
  const body = (): Expr => fromCodeUnits(change(codeUnits(use(text))));
  return call.scope.compilation.definitions.added(
    name,
    call.node,
    [text],
    STRING,
    body,
    "",
  )([string]);
}

/** Code units with each letter in one case. Partial beyond ASCII, where that needs Unicode's tables. */
export function inCase(units: Expr, isUpper: boolean): Expr {
  const [from, to] = Array.from(isUpper ? "aA" : "Aa", codeOf);
  return over("map", "unit", units, (unit) => {
    const isLetter = and(op("le", BOOL, int(from), unit), op("lt", BOOL, unit, int(from + 26)));
    const beyond = fail("only the plain run changes the case of text that is not ASCII", INT);
    const kept = ifThen(op("lt", BOOL, unit, int(128)), unit, beyond);
    return ifThen(isLetter, plus(unit, to - from), kept);
  });
}

/** Code units without the white space at either end. */
export function trimmed(given: Expr): Expr {
  const spaces = collection(setType(INT), Array.from(SPACES, codeOf).map(int));
  return share(given, "units", (units) => {
    const isKept = (i: Expr): Expr => op("not", BOOL, op("has", BOOL, spaces, at(units, i)));
    const front = op("take", units.type, units, plus(firstIndex(units, isKept, true), 1));
    return op("drop", units.type, front, firstIndex(units, isKept));
  });
}
