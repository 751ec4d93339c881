/** The static values of the partial evaluator. */
import type { ts } from "ts-morph";
import type { Scope } from "../../scope/scope.js";

export interface ScopedNode<Node = ts.Expression | ts.MethodDeclaration> {
  readonly node: Node;
  readonly scope: Scope;
}

export type Primitive = string | number | boolean | null | undefined;

export interface Member {
  /** The node that lists the member; `source` is its unevaluated value. */
  readonly at: ts.Node;
  readonly source: ScopedNode;
  readonly value: StaticValue;
}

export type Contents =
  | { readonly kind: "primitive"; readonly value: Primitive }
  /** `owner` is the call that allocated the list or object. Only that call may mutate it. */
  | { readonly kind: "list"; readonly items: StaticValue[]; readonly owner: object }
  | { readonly kind: "object"; readonly members: Record<string, Member>; readonly owner: object }
  /** A function, or any other expression that is left to be compiled. */
  | { readonly kind: "residual" };

export type StaticValue = ScopedNode & Contents & { readonly declaration?: ts.VariableDeclaration };

/** The expression cannot be evaluated statically, and stays residual. */
export class NotStatic extends Error {}

export function notStatic(): never {
  throw new NotStatic();
}

export const primitiveOf = (known: StaticValue): Primitive =>
  known.kind === "primitive" ? known.value : notStatic();
export const isTrue = (known: StaticValue): boolean =>
  Boolean(known.kind === "residual" ? notStatic() : known.kind !== "primitive" || known.value);

/** A plain object without a prototype, so that its keys have JavaScript's order. */
export const noMembers = (): Record<string, Member> =>
  Object.create(null) as Record<string, Member>;

export const memberAt = (value: StaticValue): Member => ({ at: value.node, source: value, value });
