/** What each operation does with the sorts of its operands. What is not listed as harmless breaks them. */
import type { Op } from "../../ir/expr.js";
import { ELEMENT, itemPart, KEY, Shape, VALUE } from "./shape.js";

export const CAUSES = {
  arithmetic: "does arithmetic on them",
  order: "compares them by size",
  count: "takes a count for one of them",
  position: "depends on their order in an array",
  tag: "tells them apart as kinds of a union",
} as const;

export type Break = (cause: string, ...shapes: readonly Shape[]) => Shape;

function withParts(parts: Readonly<Record<string, Shape>>): Shape {
  const shape = new Shape();
  for (const [name, part] of Object.entries(parts)) shape.part(name).join(part);
  return shape;
}

export const setOf = (element: Shape): Shape => withParts({ [ELEMENT]: element });
export const arrayOf = (element: Shape, key: Shape): Shape =>
  withParts({ [ELEMENT]: element, [KEY]: key });
export const mapOf = (key: Shape, value: Shape): Shape => withParts({ [KEY]: key, [VALUE]: value });

/** The shape of the result. `broken` breaks some shapes, and gives one more that is broken. */
export function resultOf(op: Op, [a, b, c]: readonly Shape[], broken: Break): Shape {
  const element = (of: Shape): Shape => of.part(ELEMENT);
  switch (op) {
    case "not":
    case "and":
    case "or":
    case "isNull":
    case "isEmpty":
      return new Shape();
    case "eq":
    case "ne":
    case "isSubset":
      return (a.join(b), new Shape());
    case "has":
      return (element(a).join(b), new Shape());
    case "lt":
    case "le":
    case "gt":
    case "ge":
    case "least":
    case "greatest":
      return broken(CAUSES.order, a, b);
    case "neg":
    case "abs":
      return broken(CAUSES.arithmetic, a);
    case "add":
    case "sub":
    case "mul":
    case "floorDiv":
    case "truncDiv":
    case "rem":
    case "pow":
      return broken(CAUSES.arithmetic, a, b);
    case "some":
    case "unwrap":
    case "convert":
      return a;
    case "orElse":
    case "union":
    case "intersection":
    case "difference":
      return a.join(b);
    case "tagOf":
      return broken(CAUSES.tag);
    case "range":
      return setOf(broken(CAUSES.order, a, b));
    case "size":
    case "length":
      return broken(CAUSES.count);
    case "insert":
    case "remove":
    case "append":
      return (element(a).join(b), a);
    case "subsets":
      return setOf(a);
    case "product":
      return setOf(withParts({ [itemPart(0)]: element(a), [itemPart(1)]: element(b) }));
    case "sorted":
      return arrayOf(broken(CAUSES.order, element(a)), broken(CAUSES.position));
    case "min":
    case "max":
      return broken(CAUSES.order, element(a));
    case "only":
      return element(a);
    case "keys":
      return setOf(a.part(KEY));
    case "values":
      return setOf(a.part(VALUE));
    case "get":
      return (a.part(KEY).join(b), a.part(VALUE));
    case "put":
      return a.join(mapOf(b, c));
    case "delete":
      return (a.part(KEY).join(b), a);
    case "allMaps":
      return setOf(mapOf(element(a), element(b)));
    case "at":
      return (a.part(KEY).join(b), element(a));
    case "replace":
      return a.join(arrayOf(c, b));
    case "elements":
      return setOf(element(a));
    case "concat":
      return arrayOf(
        element(a).join(element(b)),
        broken(CAUSES.position, a.part(KEY), b.part(KEY)),
      );
    case "reverse":
      return arrayOf(element(a), broken(CAUSES.position, a.part(KEY)));
    case "take":
    case "drop":
      return arrayOf(element(a), broken(CAUSES.position, a.part(KEY), b));
    case "upTo":
      return arrayOf(broken(CAUSES.order, a), broken(CAUSES.position));
  }
}
