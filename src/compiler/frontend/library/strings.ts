/** Compiles the methods of strings, and `join`. Most work on the sequence of code units. */
import type { ts } from "ts-morph";
import { at, collection, type Definition, ifThen, int, item } from "../../ir/build.js";
import { lengthOf, op, over, plus, share, shared, tupleOf } from "../../ir/build.js";
import { fail, folded, integerOf, withLets } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { codeUnits, fromCodeUnits, joinText, text, textIn, textTest } from "../../ir/text.js";
import { BOOL, INT, seqType, STRING } from "../../ir/types.js";
import { character, characterOr, isString, noCharacter, stringOf } from "../expressions/strings.js";
import { refuse } from "../source/refusals.js";
import { WITHOUT_A_PATTERN } from "../source/rewrites.js";
import { coerce } from "../terms/coerce.js";
import { firstOf, indicesOf } from "../terms/first-index.js";
import { atLeastZero, isNatural } from "../terms/naturals.js";
import { isBottom } from "../types/basic.js";
import { fromEnd, slice } from "./arrays.js";
import type { LibraryCall } from "./call.js";
import { converted, inCase, trimmed } from "./characters.js";
import { localeOrder } from "./collation.js";
import { uninherited } from "../expressions/built-keys.js";

const INTEGERS = seqType(INT);

const take = (items: Expr, count: Expr): Expr => op("take", items.type, items, count);
const drop = (items: Expr, count: Expr): Expr => op("drop", items.type, items, count);
const minus = (a: Expr, b: Expr): Expr => op("sub", INT, a, b);
const isEmpty = (items: Expr): Expr => op("eq", BOOL, lengthOf(items), int(0));
const repeated = (units: Expr, times: Expr): Expr =>
  over("flatMap", "i", op("upTo", INTEGERS, times), () => units);

const occursAt =
  (units: Expr, wanted: Expr) =>
  (i: Expr): Expr =>
    op("eq", BOOL, take(drop(units, i), lengthOf(wanted)), wanted);

/** Cuts at each `separator`, from the left. */
function split(units: Expr, separator: Expr): Expr {
  const cutAt = (mark: Expr): Expr => {
    const initial = tupleOf([collection(seqType(STRING), []), collection(INTEGERS, [])]);
    const withPiece = (done: Expr, piece: Expr): Expr =>
      op("append", done.type, done, fromCodeUnits(piece));
    const pieces = folded(units, initial, (soFar, unit) =>
      share(op("append", INTEGERS, item(soFar, 1), unit), "piece", (piece) => {
        const end = minus(lengthOf(piece), lengthOf(mark));
        const cut = [withPiece(item(soFar, 0), take(piece, end)), collection(INTEGERS, [])];
        const isCut = op("eq", BOOL, drop(piece, end), mark);
        return ifThen(isCut, tupleOf(cut), tupleOf([item(soFar, 0), piece]));
      }),
    );
    return share(pieces, "pieces", (all) => withPiece(item(all, 0), item(all, 1)));
  };
  const characters = over("map", "unit", units, character);
  if (textIn(separator) === "") return characters;
  return share(codeUnits(separator), "separator", (mark) =>
    textIn(separator) === null ? ifThen(isEmpty(mark), characters, cutAt(mark)) : cutAt(mark),
  );
}

function joined(parts: Expr, separator: Expr): Expr {
  const next = (soFar: Expr, part: Expr): Expr => joinText(joinText(soFar, separator), part);
  if (parts.kind === "collection")
    return parts.items.length > 0 ? parts.items.reduce(next) : text("");
  return share(parts, "parts", (all) =>
    ifThen(isEmpty(all), text(""), folded(drop(all, int(1)), at(all, int(0)), next)),
  );
}

function stringArgument(call: LibraryCall, index: number): Expr {
  const value = call.value(index);
  if (isString(value.type) || isBottom(value.type)) return coerce(value, STRING);
  return refuse(
    call.argument(index),
    "string-operation",
    `this argument of ${call.name} may be something other than a string`,
    'Give it a string, as in x ?? "".',
  );
}

/** `items.join(separator)`, for an array or a tuple. */
export function joinCall(items: Expr, call: LibraryCall): Expr {
  call.atMost(1);
  const lets: Definition[] = [];
  const part = (value: Expr): Expr => stringOf(value, call.nameNode, "");
  const all = items.kind === "collection" ? items : shared(items, "items", lets);
  const listed =
    all.kind === "collection"
      ? all.items
      : all.type.kind === "tuple" && all.type.items.map((_, i) => item(all, i));
  const parts = listed
    ? collection(seqType(STRING), listed.map(part))
    : over("map", "x", all, part);
  const separator = shared(call.count > 0 ? stringArgument(call, 0) : text(","), "separator", lets);
  return withLets(lets, joined(parts, separator));
}

/** `String.fromCharCode(…)`. */
export const fromCharCodes = (call: LibraryCall): Expr =>
  uninherited(fromCodeUnits(collection(INTEGERS, call.integers())), call.scope);

const BY_CASE = "Use toUpperCase or toLowerCase, which are the same on every machine.";

/** What to write for the methods that depend on a locale or on Unicode's tables. */
const REWRITES: Readonly<Record<string, string>> = {
  toLocaleUpperCase: BY_CASE,
  toLocaleLowerCase: BY_CASE,
  toLocaleString: "Write String(x).",
  codePointAt: "Use charCodeAt.",
  substr: "Use slice.",
};

export function refuseStringMethod(name: string, at: ts.Node): never {
  const hint = Object.hasOwn(REWRITES, name) ? REWRITES[name] : WITHOUT_A_PATTERN;
  return refuse(at, "string-operation", `${name} is not supported`, hint);
}

export function stringMethod(owner: Expr, call: LibraryCall): Expr {
  const lets: Definition[] = [];
  const string = coerce(owner, STRING);
  const units = (): Expr => shared(codeUnits(string), "units", lets);
  const integer = (index: number): Expr => shared(call.integer(index), "n", lets);
  /** The argument as a position between 0 and the length. */
  const clamped = (all: Expr, index: number): Expr =>
    shared(op("least", INT, atLeastZero(call.integer(index)), lengthOf(all)), "position", lets);

  const affix = (name: "startsWith" | "endsWith"): Expr => {
    const wanted = stringArgument(call, 0);
    if (call.count < 2) return textTest(name, string, wanted);
    const part = (name === "startsWith" ? drop : take)(codeUnits(string), call.integer(1));
    return textTest(name, fromCodeUnits(part), wanted);
  };
  const search = (): Expr => {
    const all = units();
    const wanted = shared(codeUnits(stringArgument(call, 0)), "wanted", lets);
    const isAt = occursAt(all, wanted);
    const every = op("upTo", INTEGERS, plus(lengthOf(all), 1));
    const from = call.count > 1 && clamped(all, 1);
    if (call.name === "lastIndexOf")
      return firstOf(op("reverse", INTEGERS, from ? take(every, plus(from, 1)) : every), isAt);
    const places = from ? drop(every, from) : every;
    return call.name === "includes" ? over("any", "i", places, isAt) : firstOf(places, isAt);
  };
  const padded = (): Expr => {
    const whole = shared(string, "text", lets);
    const missing = shared(minus(call.integer(0), lengthOf(codeUnits(whole))), "missing", lets);
    const filler = shared(call.count > 1 ? stringArgument(call, 1) : text(" "), "filler", lets);
    const padding = fromCodeUnits(take(repeated(codeUnits(filler), missing), missing));
    return call.name === "padStart" ? joinText(padding, whole) : joinText(whole, padding);
  };

  const replaced = (): Expr => {
    const [old, replacement] = [stringArgument(call, 0), stringArgument(call, 1)];
    // In a replacement, `$&` and the like stand for parts of the string.
    if (!textIn(old) || textIn(replacement)?.includes("$") !== false)
      refuse(
        call.nameNode,
        "string-operation",
        `${call.name} is supported for two literals, where the first is not empty and the second has no $`,
        "Write s.split(old).join(replacement), or join two slices with +.",
      );
    const all = units();
    if (call.name === "replaceAll") return joined(split(all, old), replacement);
    const wanted = shared(codeUnits(old), "wanted", lets);
    const found = shared(firstOf(indicesOf(all), occursAt(all, wanted)), "found", lets);
    const after = drop(all, op("add", INT, found, lengthOf(wanted)));
    const parts = [fromCodeUnits(take(all, found)), replacement, fromCodeUnits(after)];
    return ifThen(op("lt", BOOL, found, int(0)), fromCodeUnits(all), parts.reduce(joinText));
  };

  const compiled = call.dispatch({
    replace: replaced,
    replaceAll: replaced,
    toString: () => string,
    valueOf: () => string,
    concat: () => call.values().reduce((a, b) => joinText(a, stringOf(b, call.node)), string),
    localeCompare: () => localeOrder(string, stringArgument(call, 0), call),
    toUpperCase: () => converted("upperCase", string, call, (all) => inCase(all, true)),
    toLowerCase: () => converted("lowerCase", string, call, (all) => inCase(all, false)),
    trim: () => converted("trimmed", string, call, trimmed),
    startsWith: () => affix("startsWith"),
    endsWith: () => affix("endsWith"),
    includes: search,
    indexOf: search,
    lastIndexOf: search,
    padStart: padded,
    padEnd: padded,
    slice: () => fromCodeUnits(slice(codeUnits(string), call)),
    substring: () => {
      const all = units();
      if (call.count < 2) return fromCodeUnits(drop(all, call.integer(0)));
      const ends = [integer(0), integer(1)];
      return fromCodeUnits(
        drop(take(all, op("greatest", INT, ...ends)), op("least", INT, ...ends)),
      );
    },
    charCodeAt: () => at(codeUnits(string), call.integer(0)),
    charAt: () => characterOr(units(), call.integer(0), text("")),
    at: () => {
      const all = units();
      return characterOr(all, fromEnd(all, call.integer(0)), noCharacter());
    },
    repeat: () => {
      const [all, times] = [units(), integer(0)];
      const failure = fail("repeat() of a negative count", STRING);
      const whole = fromCodeUnits(repeated(all, times));
      return isNatural(times) ? whole : ifThen(op("lt", BOOL, times, int(0)), failure, whole);
    },
    split: () => {
      call.atMost(1);
      return split(units(), stringArgument(call, 0));
    },
  });
  return withLets(lets, compiled ?? refuseStringMethod(call.name, call.nameNode));
}

/** A method of a number or a boolean. */
export function primitiveMethod(owner: Expr, call: LibraryCall): Expr | null {
  if (call.name === "toLocaleString") refuseStringMethod(call.name, call.nameNode);
  if (call.name !== "toString") return null;
  if (call.count > 0 && integerOf(call.value(0)) !== 10)
    refuse(
      call.argument(0),
      "string-operation",
      "only base 10 is supported",
      "Write String(n) if the base does not matter, or build the digits in a loop.",
    );
  return stringOf(owner, call.nameNode);
}
