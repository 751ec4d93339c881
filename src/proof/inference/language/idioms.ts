/** Recognises the IR of some idioms of TypeScript. */
import { isOp } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { keyOf } from "./keys.js";

/** The parts of `map[key] ?? fallback`. */
export function defaultedLookup(node: Expr): { map: Expr; key: Expr; fallback: Expr } | null {
  if (node.kind !== "if" || !isOp(node.then, "get") || !isOp(node.condition, "has")) return null;
  const [map, key] = node.then.args;
  const [keys, tested] = node.condition.args;
  const isSame =
    isOp(keys, "keys") && keyOf(keys.args[0]) === keyOf(map) && keyOf(tested) === keyOf(key);
  return isSame ? { map, key, fallback: node.else } : null;
}

/** Whether the node is a sum, or the number of members that pass a test. */
export function isTotal(node: Expr): boolean {
  if (node.kind === "fold") return node.type.kind === "int" && !isOp(node.domain, "upTo");
  if (node.kind === "bind") return node.binder === "sum";
  if (!isOp(node, "size") && !isOp(node, "length")) return false;
  const [counted] = node.args;
  return counted.kind === "bind" && counted.binder === "filter";
}

/** The values that `new Set(values).size === values.length` says are distinct. */
export function distinctValues(node: Expr): Expr | null {
  if (!isOp(node, "eq") || !isOp(node.args[0], "size") || !isOp(node.args[1], "length"))
    return null;
  const [set] = node.args[0].args;
  if (!isOp(set, "elements")) return null;
  const [values] = set.args;
  const array = values.kind === "bind" && values.binder === "map" ? values.domain : values;
  return keyOf(array) === keyOf(node.args[1].args[0]) ? values : null;
}

export const ordersTexts = (node: Expr): boolean =>
  isOp(node, "textLess") || isOp(node, "sortedTexts");
