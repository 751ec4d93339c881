/** The access paths by which the analysis of trees names objects that exist already. */
import type { ts } from "ts-morph";
import { functionAround, isWithin } from "../../source/syntax.js";

/** A value may hold the object at this path, or parts of it. */
export interface Reference {
  /** The declaration of a variable, or an expression whose value is not followed. */
  readonly root: ts.Node;
  /**
   * A "constant" comes with the holds of its own value, so it stands only for what is new in that.
   * A "parameter" may be any object that existed at the call, and "unknown" any at all.
   */
  readonly kind: "constant" | "parameter" | "unknown";
  /** Each step is `.field`, or `[index]` where two equal indices have one value. */
  readonly path: readonly string[];
  /** Whether the value is that very object, so that its parts have longer paths. */
  readonly isExact: boolean;
  /** The variable that has kept the object, which may since have left the path. */
  readonly keeper?: ts.Node;
  /** Whether the value has just been taken out of the root, as by `pop`. */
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

/** Whether `hold` surely lies within the value that has the holds `place`. */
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
