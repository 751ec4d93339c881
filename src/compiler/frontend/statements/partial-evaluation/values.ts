/** The values that the compiler works out for itself, where a model computes its rules as it is loaded. */
import type { ts } from "ts-morph";
import type { Scope } from "../../scope/scope.js";

export interface Source {
  readonly node: ts.Expression | ts.MethodDeclaration;
  readonly scope: Scope;
}

export type Primitive = string | number | boolean | null | undefined;

export interface Member {
  /** Where it is listed, and how it is written there. */
  readonly at: ts.Node;
  readonly source: Source;
  readonly value: Loaded;
}

export type Contents =
  | { readonly kind: "primitive"; readonly value: Primitive }
  /** `owner` is the call that made it, and that alone may fill it. */
  | { readonly kind: "list"; readonly items: Loaded[]; readonly owner: object }
  | { readonly kind: "object"; readonly members: Record<string, Member>; readonly owner: object }
  /** A function, or anything else that is left for the compiler proper. */
  | { readonly kind: "written" };

export type Loaded = Source & Contents & { readonly declaration?: ts.VariableDeclaration };

/** The value cannot be worked out, and so is left as it is written. */
export class Unknown extends Error {}

export function unknown(): never {
  throw new Unknown();
}

export const primitiveOf = (loaded: Loaded): Primitive =>
  loaded.kind === "primitive" ? loaded.value : unknown();
export const isTrue = (loaded: Loaded): boolean =>
  Boolean(loaded.kind === "written" ? unknown() : loaded.kind !== "primitive" || loaded.value);

/** It has no prototype, and lists its keys as JavaScript does. */
export const noMembers = (): Record<string, Member> =>
  Object.create(null) as Record<string, Member>;

export const memberAt = (value: Loaded): Member => ({ at: value.node, source: value, value });
