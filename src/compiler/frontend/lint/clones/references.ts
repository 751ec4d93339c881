/** The abstract domain of the sharing analysis: references to existing objects, as access paths. */
import type { ts } from "ts-morph";
import { functionAround, isWithin } from "../../source/syntax.js";

/** A value may refer to the object at this path, or to parts of it. */
export interface Reference {
  /** A variable's declaration, or an expression that the analysis does not look into. */
  readonly root: ts.Node;
  /**
   * A "constant" root stands only for the objects that its initialiser allocates; the initialiser's
   * own references are listed separately. A "parameter" may be any object that existed at the call,
   * and "unknown" may be any object.
   */
  readonly kind: "constant" | "parameter" | "unknown";
  /** Each step is `.field` or `[index]`. Indices with the same text have the same value. */
  readonly path: readonly string[];
  /** Whether the value is exactly that object, so that a field access extends the path. */
  readonly isExact: boolean;
  /** The variable through which the object was read. The path may have been overwritten since. */
  readonly keeper?: ts.Node;
  /** Whether the value has just been removed from the root, as by `pop`. */
  readonly isMoved?: boolean;
}

export const whole = (root: ts.Node, kind: Reference["kind"]): Reference => ({
  root,
  kind,
  path: [],
  isExact: true,
});

export const within = (refs: readonly Reference[], step: string): Reference[] =>
  refs.map((ref) => (ref.isExact ? { ...ref, path: [...ref.path, step] } : ref));

export const inexact = (refs: readonly Reference[]): Reference[] =>
  refs.map((ref) => ({ ...ref, isExact: false }));

/** Whether `ref` is provably inside the value that has the references `owner`. */
export const liesIn = (ref: Reference, owner: readonly Reference[]): boolean =>
  owner.some(
    ({ root, path, isExact }) =>
      isExact && root === ref.root && path.every((step, i) => step === ref.path[i]),
  );

function isMadeAfter(constant: Reference, other: Reference): boolean {
  if (constant.kind !== "constant" || other.kind === "unknown") return false;
  const home = functionAround(other.root);
  return other.kind === "constant" || (!!home && isWithin(constant.root, home));
}

export function mayOverlap(a: Reference, b: Reference): boolean {
  if (a.root !== b.root) return !isMadeAfter(a, b) && !isMadeAfter(b, a);
  const differ = (x: string, y = x): boolean => x !== y && x[0] === "." && y[0] === ".";
  return a.kind === "unknown" || !a.path.some((step, i) => differ(step, b.path[i]));
}
