/** Tells which terms of a lemma are JavaScript's own Set or Map, whose methods differ from ours. */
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
