/** Merkle digests of the parts of a model, used to detect that a stored proof is out of date. */
import { createHash } from "node:crypto";
import type { Expr } from "../ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../ir/model.js";
import type { StepsExpr } from "../ir/steps.js";
import { isDeclared, type Type } from "../ir/types.js";

export function digestOf(...parts: readonly string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 10);
}

export class Digests {
  /** The digest of the types, parameters and assumptions, on which everything depends. */
  readonly shared: string;
  private readonly callees: ReadonlyMap<string, FunctionDef | GeneratorDef>;
  private readonly digests = new Map<string, string>();

  constructor(ir: ModelIR, more: readonly FunctionDef[] = []) {
    this.callees = new Map(
      [...ir.functions, ...ir.generators, ...more].map((one) => [one.name, one]),
    );
    this.shared = this.digest([ir.types, ir.parameters, ir.assumptions]);
  }

  /** A digest of the part and of all that it calls. Source positions and comments do not count. */
  of(part: Expr | StepsExpr): string {
    return this.digest(part);
  }

  private digest(part: unknown): string {
    const meaning = (key: string, value: unknown): unknown => {
      if (["span", "sourceRank", "doc", "message", "written"].includes(key)) return undefined;
      // A Set or Map has the theory of a SetOf or MapOf.
      if (key === "form" && value === "native") return undefined;
      if (key === "callee") return [value, this.ofCallee(value as string)];
      const type = key === "type" || key === "of" ? (value as Type) : null;
      return type && isDeclared(type) ? type.name : value;
    };
    return digestOf(JSON.stringify(part, meaning));
  }

  private ofCallee(name: string): string {
    if (!this.digests.has(name)) {
      // A recursive call finds this placeholder.
      this.digests.set(name, "");
      this.digests.set(name, this.digest(this.callees.get(name) ?? null));
    }
    return this.digests.get(name) ?? "";
  }
}
