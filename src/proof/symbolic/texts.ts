/** One-hot strings: each is one of a few values, so an operation is a table of cases. */
import { range, sortBy } from "es-toolkit";
import type { TextOp } from "../../compiler/ir/expr.js";
import { STRING, type Type } from "../../compiler/ir/types.js";
import { canonical } from "../../runtime/intern.js";
import { getOrInsert } from "../../support/maps.js";
import { compare } from "./arithmetic.js";
import { packed } from "./arrays.js";
import type { Bit, Circuit } from "./circuit.js";
import { either, merge } from "./merge.js";
import { atomsOf, fromAtoms, fromBit, known, membersOf, type Scalar } from "./values.js";
import { slotsOf, type Sym } from "./values.js";

/** The string that `make` gives for each pair of cases. */
function built<B extends Scalar>(
  c: Circuit,
  a: Sym,
  b: Sym,
  make: (a: string, b: B) => string,
): Sym {
  const results = new Map<string, Bit[]>();
  c.spend(atomsOf(a).size * atomsOf(b).size);
  for (const [x, left] of atomsOf<string>(a))
    for (const [y, right] of atomsOf<B>(b))
      getOrInsert(results, make(x, y), () => []).push(c.and(left, right));
  return fromAtoms(
    STRING,
    Array.from(results, ([text, whens]) => [text, c.any(whens)] as const),
  );
}

const unitsOf = (text: string): Sym =>
  known(canonical(range(text.length).map((i) => text.charCodeAt(i))));

export function operateOnText(c: Circuit, op: TextOp, type: Type, a: Sym, b: Sym): Sym {
  switch (op) {
    case "joinText":
      return built<string>(c, a, b, (x, y) => x + y);
    case "decimal":
      return built<number>(c, known(""), a, (_, n) => String(n));
    case "textLess":
      return fromBit(compare<string>(c, a, b, (x, y) => x < y));
    case "startsWith":
      return fromBit(compare<string>(c, a, b, (x, y) => x.startsWith(y)));
    case "endsWith":
      return fromBit(compare<string>(c, a, b, (x, y) => x.endsWith(y)));
    case "sortedTexts":
      return packed(c, type, sortBy(membersOf(a), [({ value }) => [...atomsOf(value).keys()][0]]));
    case "codeUnits": {
      const cases = [...atomsOf<string>(a)].map(([text, when]) => ({ when, value: unitsOf(text) }));
      return merge(c, type, cases);
    }
    case "fromCodeUnits":
      return slotsOf(a).reduce((text, { when, value }) => {
        const longer = built<number>(c, text, value, (x, unit) => x + String.fromCharCode(unit));
        return either(c, STRING, when, longer, text);
      }, known(""));
  }
}
