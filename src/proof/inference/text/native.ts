/** Finds and prints the terms of a lemma that are JavaScript's own Set or Map, whose methods differ. */
import { missingValue } from "../../../compiler/analysis/representation.js";
import { isOp } from "../../../compiler/ir/build.js";
import type { Expr, ExprOf } from "../../../compiler/ir/expr.js";
import type { FunctionDef, ModelIR } from "../../../compiler/ir/model.js";
import { componentTypes, type Field, type Type } from "../../../compiler/ir/types.js";

function fieldsOf(type: Type): readonly Field[] {
  if (type.kind === "union") return type.variants.flatMap(({ fields }) => fields);
  return type.kind === "record" ? type.fields : [];
}

export class HeldTypes {
  constructor(private readonly ir: Pick<ModelIR, "functions" | "parameters">) {}

  /**
   * The type of the value that the text of `expr` reads. `expr.type` may have another form, since the
   * IR drops a copy such as `setFrom(s.seen)`. A set or map that the text computes is one of ours.
   */
  of(expr: Expr): Type {
    const { type } = expr;
    if (expr.kind === "variable") return expr.variable.type;
    if (expr.kind === "call") return this.callee(expr)?.body.type ?? type;
    if (expr.kind === "item") return componentTypes(this.of(expr.base))[expr.index] ?? type;
    if (expr.kind === "field" || expr.kind === "parameter") {
      const fields = expr.kind === "field" ? fieldsOf(expr.base.type) : this.ir.parameters;
      return (
        fields.find((one) => one.name === expr.name && one.type.kind === type.kind)?.type ?? type
      );
    }
    if (isOp(expr, "get") || isOp(expr, "at") || isOp(expr, "unwrap"))
      return componentTypes(this.of(expr.args[0])).at(-1) ?? type;
    return "form" in type && type.form === "native" ? { ...type, form: undefined } : type;
  }

  callee({ callee }: ExprOf<"call">): FunctionDef | undefined {
    return this.ir.functions.find(({ name }) => name === callee);
  }

  isNative(expr: Expr, kind: "set" | "map"): boolean {
    if (expr.type.kind !== kind) return false;
    const type = this.of(expr);
    return "form" in type && type.form === "native";
  }
}

/** An operation on a Set or Map, by its own methods; null if it has none for this. */
export function nativeOperation(
  { op, args: [first, key], type }: ExprOf<"op">,
  types: HeldTypes,
  print: (expr: Expr) => string,
): string | null {
  const isKeys = isOp(first, "keys") && types.isNative(first.args[0], "map");
  if (isKeys || types.isNative(first, "set")) {
    const owner = print(isKeys ? first.args[0] : first);
    if (op === "has") return `${owner}.has(${print(key)})`;
    return op === "size" ? `${owner}.size` : op === "isEmpty" ? `(${owner}.size === 0)` : null;
  }
  if (!types.isNative(first, "map")) return null;
  if (op === "keys" || op === "values") return `setFrom(${print(first)}.${op}())`;
  if (op !== "get") return null;
  const entry = `${print(first)}.get(${print(key)})`;
  if (type.kind !== "option") return `${entry}!`;
  return missingValue(type) === null ? `(${entry} ?? null)` : entry;
}
