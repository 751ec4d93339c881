/**
 * Defines the TLA+ operators that generated modules need and the standard modules lack. A generated
 * module includes only those that it uses.
 */
import { BIT_HELPERS } from "./bit-helpers.js";
import { TEXT_HELPERS } from "./text-helpers.js";

export const STANDARD_MODULES = ["Integers", "Sequences", "FiniteSets", "TLC"] as const;
export type StandardModule = (typeof STANDARD_MODULES)[number];

export interface Helper {
  readonly doc: string;
  /** What follows the name in its definition; `$Name` stands for an earlier helper. */
  readonly text: string;
  /** The text for the "locatable" style, with a recursive operator for the recursive function. */
  readonly locatable?: string;
  readonly module?: StandardModule;
}

const helpers = {
  Abs: { doc: "The absolute value.", text: "(a) == IF a < 0 THEN -a ELSE a" },
  Lesser: { doc: "The lesser of two integers.", text: "(a, b) == IF a <= b THEN a ELSE b" },
  Greater: { doc: "The greater of two integers.", text: "(a, b) == IF a >= b THEN a ELSE b" },
  FloorDiv: {
    doc: "Division that rounds down, by a divisor of either sign.",
    text: "(a, b) == IF b < 0 THEN (-a) \\div (-b) ELSE a \\div b",
  },
  TruncDiv: {
    doc: "Division that rounds towards 0.",
    text: "(a, b) == IF (a < 0) = (b < 0) THEN $Abs(a) \\div $Abs(b) ELSE -($Abs(a) \\div $Abs(b))",
  },
  Rem: {
    doc: "The remainder with the sign of the dividend.",
    text: "(a, b) == IF a < 0 THEN -((-a) % $Abs(b)) ELSE a % $Abs(b)",
  },
  Pow: { doc: "A power, where 0 to the 0 is 1.", text: "(a, b) == IF b = 0 THEN 1 ELSE a ^ b" },
  ...BIT_HELPERS,
  OrElse: { doc: "a, unless it is missing.", text: "(a, b) == IF a = $Null THEN b ELSE a" },
  With: {
    doc: "F(a). Under ENABLED, TLC would otherwise compute a anew each time that F uses it.",
    text: "(a, F(_)) == CHOOSE c \\in {F(b) : b \\in {a}} : TRUE",
  },
  Min: { doc: "The least element.", text: "(S) == CHOOSE x \\in S : \\A y \\in S : x <= y" },
  Max: { doc: "The greatest element.", text: "(S) == CHOOSE x \\in S : \\A y \\in S : x >= y" },
  Only: {
    doc: "The element of a set of one.",
    text: "(S) == CHOOSE x \\in S : S = {x}",
  },
  Sorted: {
    doc: "A set of integers as an ascending sequence.",
    text: `(S) ==
  [i \\in 1..Cardinality(S) |-> CHOOSE x \\in S : Cardinality({y \\in S : y <= x}) = i]`,
    module: "FiniteSets",
  },
  Sum: {
    doc: "The sum of F(x) over the elements x of S.",
    text: `(S, F(_)) ==
  LET sum[T \\in SUBSET S] ==
        IF T = {} THEN 0 ELSE LET x == CHOOSE y \\in T : TRUE IN F(x) + sum[T \\ {x}]
  IN  sum[S]`,
    locatable: `(S, F(_)) ==
  LET RECURSIVE sum(_)
      sum(T) == IF T = {} THEN 0 ELSE LET x == CHOOSE y \\in T : TRUE IN F(x) + sum(T \\ {x})
  IN  sum(S)`,
  },
  Interval: {
    doc: "a..b. TLC may tell two empty intervals apart, and counts on past its greatest integer.",
    text: `(a, b) ==
  IF a > b THEN {} ELSE IF b = 2147483647 THEN (a..(b - 1)) \\cup {b} ELSE a..b`,
  },
  AllMaps: {
    doc: "[S -> T]. TLC would compare two such sets by S and T, even where one of those is empty.",
    text: "(S, T) == IF S = {} THEN {<<>>} ELSE IF T = {} THEN {} ELSE [S -> T]",
  },
  Range: { doc: "The values of a function or sequence.", text: "(f) == {f[x] : x \\in DOMAIN f}" },
  Delete: { doc: "f without the key k.", text: "(f, k) == [x \\in (DOMAIN f) \\ {k} |-> f[x]]" },
  Replace: {
    doc:
      "s with x at position i. Unlike EXCEPT, it is an error if s has no such position.\n" +
      "The concatenation has TLC list s, without which it may lose the change.",
    text: "(s, i, x) == IF i \\in DOMAIN s THEN [(s \\o <<>>) EXCEPT ![i] = x] ELSE s[i]",
    module: "Sequences",
  },
  Reverse: {
    doc: "s from last to first.",
    text: "(s) == [i \\in 1..Len(s) |-> s[Len(s) + 1 - i]]",
    module: "Sequences",
  },
  Take: {
    doc: "The first k elements, or as many as there are.",
    text: "(s, k) == SubSeq(s, 1, $Lesser($Greater(k, 0), Len(s)))",
    module: "Sequences",
  },
  Drop: {
    doc: "All but the first k elements.",
    text: "(s, k) == SubSeq(s, $Lesser($Greater(k, 0), Len(s)) + 1, Len(s))",
    module: "Sequences",
  },
  Fold: {
    doc: "F(... F(F(a, s[1]), s[2]) ..., s[Len(s)]). Binding b makes TLC compute each step once.",
    text: `(s, a, F(_, _)) ==
  LET upTo[i \\in 0..Len(s)] ==
        IF i = 0 THEN a ELSE CHOOSE c \\in {F(b, s[i]) : b \\in {upTo[i - 1]}} : TRUE
  IN  upTo[Len(s)]`,
    locatable: `(s, a, F(_, _)) ==
  LET RECURSIVE upTo(_)
      upTo(i) == IF i = 0 THEN a ELSE CHOOSE c \\in {F(b, s[i]) : b \\in {upTo(i - 1)}} : TRUE
  IN  upTo(Len(s))`,
    module: "Sequences",
  },
  Flatten: {
    doc: "The sequences in s, one after another.",
    text: "(s) == $Fold(s, <<>>, LAMBDA a, b : a \\o b)",
    module: "Sequences",
  },
  ...TEXT_HELPERS,
} satisfies Record<string, Helper>;

export type HelperName = keyof typeof helpers;
export const HELPERS: Readonly<Record<HelperName, Helper>> = helpers;
export const HELPER_NAMES = Object.keys(HELPERS) as HelperName[];
