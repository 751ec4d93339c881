/** The operators and built-in functions that the partial evaluator knows. */
import { ts } from "ts-morph";
import {
  isTrue,
  type StaticValue,
  type Member,
  memberAt,
  noMembers,
  type Primitive,
  primitiveOf,
  notStatic,
} from "./values.js";

const Kind = ts.SyntaxKind;

/** These have JavaScript's meaning on any primitives; `number` only satisfies the type checker. */
export const OPERATORS: Partial<Record<ts.SyntaxKind, (a: number, b: number) => Primitive>> = {
  [Kind.PlusToken]: (a, b) => a + b,
  [Kind.MinusToken]: (a, b) => a - b,
  [Kind.AsteriskToken]: (a, b) => a * b,
  [Kind.PercentToken]: (a, b) => a % b,
  [Kind.AmpersandToken]: (a, b) => a & b,
  [Kind.BarToken]: (a, b) => a | b,
  [Kind.CaretToken]: (a, b) => a ^ b,
  [Kind.LessThanLessThanToken]: (a, b) => a << b,
  [Kind.GreaterThanGreaterThanToken]: (a, b) => a >> b,
  [Kind.GreaterThanGreaterThanGreaterThanToken]: (a, b) => a >>> b,
  [Kind.LessThanToken]: (a, b) => a < b,
  [Kind.LessThanEqualsToken]: (a, b) => a <= b,
  [Kind.GreaterThanToken]: (a, b) => a > b,
  [Kind.GreaterThanEqualsToken]: (a, b) => a >= b,
  [Kind.EqualsEqualsEqualsToken]: (a, b) => a === b,
  [Kind.ExclamationEqualsEqualsToken]: (a, b) => a !== b,
};

const TEXT_METHODS = [
  "toUpperCase",
  "toLowerCase",
  "slice",
  "charAt",
  "startsWith",
  "endsWith",
  "includes",
  "toString",
];
const MAX_ITEMS = 10_000;

/** What a built-in needs from the evaluator at one call site. */
export interface CallSite {
  primitive(value: Primitive): StaticValue;
  list(items: StaticValue[]): StaticValue;
  object(members: Record<string, Member>): StaticValue;
  itemsOf(source: StaticValue): readonly StaticValue[];
  membersOf(source: StaticValue): Readonly<Record<string, Member>>;
  apply(callback: StaticValue, args: readonly StaticValue[]): StaticValue;
}

export function countedItems(first: Primitive, last: Primitive, site: CallSite): StaticValue[] {
  if (typeof first !== "number" || typeof last !== "number" || last - first > MAX_ITEMS)
    notStatic();
  return Array.from({ length: last - first + 1 }, (_, i) => site.primitive(first + i));
}

export function builtinResult(
  name: string,
  [first, second]: readonly StaticValue[],
  site: CallSite,
): StaticValue {
  const entries = (): [string, Member][] => Object.entries(site.membersOf(first));
  switch (name) {
    case "Object.keys":
      return site.list(entries().map(([key]) => site.primitive(key)));
    case "Object.values":
      return site.list(entries().map(([, { value }]) => value));
    case "Object.entries":
      return site.list(
        entries().map(([key, { value }]) => site.list([site.primitive(key), value])),
      );
    case "Object.fromEntries": {
      const members = noMembers();
      for (const [key, value] of site.itemsOf(first).map((pair) => site.itemsOf(pair)))
        members[String(primitiveOf(key))] = memberAt(value ?? notStatic());
      return site.object(members);
    }
    case "Object.freeze":
      return first;
    case "Array.from": {
      const length = first.kind === "object" && first.members.length?.value;
      const items = length
        ? countedItems(1, primitiveOf(length), site).map(() => site.primitive(undefined))
        : site.itemsOf(first);
      return site.list(
        items.map((item, i) => (second ? site.apply(second, [item, site.primitive(i)]) : item)),
      );
    }
    case "String":
      return site.primitive(String(primitiveOf(first)));
    default:
      return notStatic();
  }
}

export function methodResult(
  owner: StaticValue,
  name: string,
  args: readonly StaticValue[],
  site: CallSite,
): StaticValue {
  if (owner.kind === "primitive" && TEXT_METHODS.includes(name)) {
    const method = Object(owner.value)[name] as ((...given: Primitive[]) => Primitive) | undefined;
    return site.primitive((method ?? notStatic()).apply(owner.value, args.map(primitiveOf)));
  }
  if (name === "sorted") return site.list([...site.itemsOf(owner)]);
  const items = owner.kind === "list" ? owner.items : notStatic();
  const applied = (item: StaticValue, i: number): StaticValue =>
    site.apply(args[0], [item, site.primitive(i), owner]);
  const spread = (one: StaticValue): readonly StaticValue[] =>
    one.kind === "list" ? one.items : one.kind === "residual" ? notStatic() : [one];
  switch (name) {
    case "map":
      return site.list(items.map(applied));
    case "flatMap":
      return site.list(items.map(applied).flatMap(spread));
    case "filter":
      return site.list(items.filter((item, i) => isTrue(applied(item, i))));
    case "concat":
      return site.list([...items, ...args.flatMap(spread)]);
    case "slice":
      return site.list(items.slice(...(args.map(primitiveOf) as number[])));
    case "includes":
      return site.primitive(
        items
          .map(primitiveOf)
          .includes(primitiveOf(args[0]), args[1] && (primitiveOf(args[1]) as number)),
      );
    case "join":
      return site.primitive(items.map(primitiveOf).join(...(args.map(primitiveOf) as string[])));
    case "reduce":
      return items.reduce(
        (sum, item, i) => site.apply(args[0], [sum, item, site.primitive(i), owner]),
        args[1] ?? notStatic(),
      );
    default:
      return notStatic();
  }
}
