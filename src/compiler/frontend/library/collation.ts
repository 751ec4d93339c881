/** Compiles `localeCompare`, as a comparison of sort keys in Unicode's default collation of ASCII. */
import { once } from "es-toolkit";
import { at, collection, ifThen, int, op, over, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, seqType } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import type { LibraryCall } from "./call.js";
import { converted } from "./characters.js";

/** In rising order. A capital counts as its small letter, and comes after it only to break a tie. */
const ORDER = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz";
const FIRST = 32;
const PRINTABLE = Array.from({ length: 95 }, (_, i) => String.fromCharCode(FIRST + i));
const INTEGERS = seqType(INT);

const weightOf = (character: string): number => FIRST + 1 + ORDER.indexOf(character.toLowerCase());
const caseOf = (character: string): number => FIRST + Number(character !== character.toLowerCase());
/** Each is a table by code unit. A key has the first for each character, a lowest mark, and then the second. */
const LEVELS = [weightOf, caseOf];

/** Whether this machine's locale sorts so. Pairs show a language's digraphs, such as "ch" and "aa". */
const isDefaultCollation = once((): boolean => {
  const keyOf = (text: string): string =>
    LEVELS.map((level) => String.fromCharCode(...Array.from(text, level))).join(" ");
  const pairs = PRINTABLE.flatMap((first) => ["", ...PRINTABLE].map((second) => first + second));
  const keys = pairs.sort(new Intl.Collator().compare).map(keyOf);
  return keys.every((key, i) => i === 0 || keys[i - 1] < key);
});

/** Partial unless the code units are printable ASCII. */
function sortKey(given: Expr, { scope, node }: LibraryCall): Expr {
  return share(given, "units", (units) => {
    const [weights, cases] = LEVELS.map((level, i) => {
      const entries = (): Expr => collection(INTEGERS, PRINTABLE.map(level).map(int));
      const table = scope.compilation.definitions.added(
        i === 0 ? "sortWeights" : "sortCases",
        node,
        [],
        INTEGERS,
        entries,
        "",
      )([]);
      return over("map", "unit", units, (unit) => at(table, op("sub", INT, unit, int(FIRST))));
    });
    return op("concat", INTEGERS, op("append", INTEGERS, weights, int(FIRST)), cases);
  });
}

export function localeOrder(a: Expr, b: Expr, call: LibraryCall): Expr {
  if (call.count > 1 || !isDefaultCollation())
    refuse(
      call.nameNode,
      "string-operation",
      `localeCompare is not supported ${call.count > 1 ? "with a locale" : "in this machine's locale"}`,
      "Write a < b ? -1 : a > b ? 1 : 0, which compares code units on every machine.",
    );
  const keyOf = (string: Expr): Expr =>
    converted("sortKey", string, call, (units) => sortKey(units, call));
  const isLess = (x: Expr, y: Expr): Expr => op("textLess", BOOL, keyOf(x), keyOf(y));
  return share(a, "a", (x) =>
    share(b, "b", (y) => ifThen(isLess(x, y), int(-1), ifThen(isLess(y, x), int(1), int(0)))),
  );
}
