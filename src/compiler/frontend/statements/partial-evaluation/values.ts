/** The values that the compiler works out for itself, where a model computes its rules as it is loaded. */
import type { ts } from "ts-morph";
import type { Scope } from "../../scope/scope.js";

export interface ScopedNode {
  readonly node: ts.Expression | ts.MethodDeclaration;
  readonly scope: Scope;
}

export type Primitive = string | number | boolean | null | undefined;

export interface Member {
  /** Where it is listed, and how it is written there. */
  readonly at: ts.Node;
  readonly source: ScopedNode;
  readonly value: StaticValue;
}

export type Contents =
  | { readonly kind: "primitive"; readonly value: Primitive }
  /** `owner` is the call that made it, and that alone may fill it. */
  | { readonly kind: "list"; readonly items: StaticValue[]; readonly owner: object }
  | { readonly kind: "object"; readonly members: Record<string, Member>; readonly owner: object }
  /** A function, or anything else that is left for the compiler proper. */
  | { readonly kind: "residual" };

export type StaticValue = ScopedNode & Contents & { readonly declaration?: ts.VariableDeclaration };

/** The value cannot be worked out, and so is left as it is written. */
export class NotStatic extends Error {}

export function notStatic(): never {
  throw new NotStatic();
}

export const primitiveOf = (known: StaticValue): Primitive =>
  known.kind === "primitive" ? known.value : notStatic();
export const isTrue = (known: StaticValue): boolean =>
  Boolean(known.kind === "residual" ? notStatic() : known.kind !== "primitive" || known.value);

/** It has no prototype, and lists its keys as JavaScript does. */
export const noMembers = (): Record<string, Member> =>
  Object.create(null) as Record<string, Member>;

export const memberAt = (value: StaticValue): Member => ({ at: value.node, source: value, value });
