/** The rules of sort inference: the sort of one node, from those of its children. */
import { getOrInsert } from "../../../support/maps.js";
import type { Expr, ExprOf } from "../../ir/expr.js";
import { signatureOf } from "../../ir/operations.js";
import { type Inspection, type Pattern, patternAt, type Signature } from "../../ir/signatures.js";
import { ELEMENT, fieldPart, itemPart, KEY, seqOf, setOf, Sort, VALUE, withParts } from "./sort.js";

/** The nodes whose sort follows from those of their children alone. */
export type PlainNode = Exclude<Expr, ExprOf<"variable" | "let" | "call" | "cast">>;

export interface SortPolicy {
  /** Whether fields of one name in different variants have sorts of their own until one is read. */
  readonly separatesVariants: boolean;
  /** Reports that `node` inspects values of these sorts together. The policy may unify them. */
  inspect(how: Inspection, sorts: readonly Sort[], node: Expr): void;
}

function partsOf(pattern: Pattern): [string, Pattern][] {
  switch (pattern.kind) {
    case "set":
      return [[ELEMENT, pattern.of]];
    case "seq":
      return [
        [ELEMENT, pattern.of],
        [KEY, pattern.index],
      ];
    case "map":
      return [
        [KEY, pattern.key],
        [VALUE, pattern.value],
      ];
    case "tuple":
      return pattern.items.map((item, i) => [itemPart(i), item]);
    case "option":
    case "any":
    case "bool":
    case "int":
    case "text":
    case "union":
      return [];
  }
}

const inspectionOf = (pattern: Pattern): Inspection | undefined =>
  "inspection" in pattern ? pattern.inspection : undefined;

/**
 * Unifies the operands with a fresh instance of the signature, and gives the sort of the result.
 * It makes only the parts that the signature relates to something, or inspects.
 */
function instantiate(
  signature: Signature,
  operands: readonly Sort[],
  inspect: (how: Inspection, sorts: Sort[]) => void,
): Sort {
  const occurrences = new Map<Pattern, (() => Sort)[]>();
  const note = (pattern: Pattern, sort: () => Sort): void =>
    void getOrInsert(occurrences, pattern, () => []).push(sort);

  const match = (pattern: Pattern, sort: () => Sort): void => {
    if (pattern.kind === "bool") return;
    if (pattern.kind === "option") return match(pattern.of, sort);
    const isNew = !occurrences.has(pattern);
    note(pattern, sort);
    if (isNew) for (const [name, part] of partsOf(pattern)) match(part, () => sort().part(name));
  };
  operands.forEach((operand, i) => match(patternAt(signature, i), () => operand));
  for (const [pattern, [first, ...rest]] of occurrences)
    if (!inspectionOf(pattern)) for (const other of rest) first().unify(other());

  const build = (pattern: Pattern): Sort => {
    if (pattern.kind === "option") return build(pattern.of);
    const known = inspectionOf(pattern) ? undefined : occurrences.get(pattern);
    if (known) return known[0]();
    const sort = withParts(partsOf(pattern).map(([name, part]) => [name, build(part)]));
    note(pattern, () => sort);
    return sort;
  };
  const result = build(signature.gives);
  for (const [pattern, found] of occurrences) {
    const how = inspectionOf(pattern);
    if (how)
      inspect(
        how,
        found.map((sort) => sort()),
      );
  }
  return result;
}

/** `operands` are in the order of `children`. A bound variable already has its sort. */
export function sortOfNode(node: PlainNode, operands: readonly Sort[], policy: SortPolicy): Sort {
  const [first, ...rest] = operands;
  const field = (name: string, tag: string): string =>
    fieldPart(name, policy.separatesVariants ? tag : "");
  switch (node.kind) {
    case "op":
    case "bind":
      return instantiate(signatureOf(node), operands, (how, sorts) =>
        policy.inspect(how, sorts, node),
      );
    case "collection": {
      if (node.type.kind === "set") return setOf(new Sort().unify(...operands));
      if (node.type.kind !== "seq")
        return withParts(operands.map((item, i) => [itemPart(i), item]));
      const positions = new Sort();
      policy.inspect("position", [positions], node);
      return seqOf(new Sort().unify(...operands), positions);
    }
    case "record":
    case "variant": {
      const tag = node.kind === "variant" ? node.tag : "";
      return withParts(node.fields.map(({ name }, i) => [field(name, tag), operands[i]]));
    }
    case "update":
      node.fields.forEach(({ name }, i) => first.part(fieldPart(name)).unify(rest[i]));
      return first;
    case "field": {
      const { name } = node;
      const { type } = node.base;
      if (type.kind !== "union") return first.part(fieldPart(name));
      const owners = type.variants.filter(({ fields }) => fields.some((one) => one.name === name));
      return new Sort().unify(...owners.map(({ tag }) => first.part(field(name, tag))));
    }
    case "item":
      return first.part(itemPart(node.index));
    case "if":
    case "fold":
      // Unifies the two branches of an `if`, or the initial value and the body of a fold.
      return rest[0].unify(rest[1]);
    case "isVariant":
    case "literal":
    case "parameter":
    case "fail":
      return new Sort();
  }
}
