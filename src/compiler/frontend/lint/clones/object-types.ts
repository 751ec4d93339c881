/** Type-based alias analysis: which objects a value of a TypeScript type may be or contain. */
import { ts } from "ts-morph";
import { isCallable, isRuntimeCollection, unionMembers } from "../../source/checker.js";

const { Any, Unknown, Instantiable, NonPrimitive, Never } = ts.TypeFlags;
const { StringLike, NumberLike, BooleanLike } = ts.TypeFlags;

/** Bounds the unfolding of generic types, which may be infinite. */
const MAX_DEPTH = 8;

const isOpen = ({ flags }: ts.Type): boolean =>
  (flags & (Any | Unknown | Instantiable | NonPrimitive)) !== 0;

/** An object that can be mutated: not a function, a SetOf, a MapOf or a BagOf. */
function isMutableObject(type: ts.Type): boolean {
  if (type.isIntersection()) return type.types.every(isMutableObject);
  return (
    (type.flags & ts.TypeFlags.Object) !== 0 && !isRuntimeCollection(type) && !isCallable(type)
  );
}

interface Part {
  readonly type: ts.Type;
  /** Whether the part may occur several times, as the items of an array do. */
  readonly isMany: boolean;
}

export class ObjectTypes {
  constructor(private readonly checker: ts.TypeChecker) {}

  /** Whether a value of `type` may be or contain an object of type `object`. */
  contains(type: ts.Type, object: ts.Type, seen = new Set<ts.Type>()): boolean {
    if (seen.has(type)) return false;
    seen.add(type);
    return (
      seen.size > MAX_DEPTH ** 3 ||
      this.mayAlias(type, object) ||
      this.partsOf(type).some((part) => this.contains(part.type, object, seen))
    );
  }

  /** Whether a value of `type` can hold two references to objects of type `object`. */
  repeats(type: ts.Type, object: ts.Type): boolean {
    // One empty array can have any two array types.
    const fits = (part: ts.Type): boolean =>
      this.mayAlias(part, object) || [part, object].every((one) => this.isArray(one));
    const occurrences = (whole: ts.Type, depth: number): number => {
      if (isOpen(whole) || depth > MAX_DEPTH) return 2;
      let count = 0;
      for (const { type: part, isMany } of this.partsOf(whole))
        if (count < 2)
          count += (isMany ? 2 : 1) * (Number(fits(part)) + occurrences(part, depth + 1));
      return count;
    };
    return this.contains(type, object) && occurrences(type, 0) > 1;
  }

  partsOf(type: ts.Type): Part[] {
    const { checker } = this;
    return unionMembers(type).flatMap((one): Part[] => {
      if (isOpen(one)) return [{ type: one, isMany: true }];
      if (!isMutableObject(one)) return [];
      const isNative = /^(Readonly)?(Set|Map)$|Iterator$/.test(one.getSymbol()?.name ?? "");
      if (isNative || checker.isArrayType(one) || checker.isTupleType(one))
        return checker
          .getTypeArguments(one as ts.TypeReference)
          .slice(0, one.getSymbol()?.name.endsWith("Iterator") ? 1 : undefined)
          .map((part) => ({ type: part, isMany: true }));
      const items = checker.getIndexInfosOfType(one).map(({ type }) => ({ type, isMany: true }));
      const fields = one
        .getProperties()
        .map((field) => ({ type: checker.getTypeOfSymbol(field), isMany: false }));
      return [...items, ...fields];
    });
  }

  private isArray(type: ts.Type): boolean {
    return unionMembers(type).some((one) => !isOpen(one) && this.checker.isArrayLikeType(one));
  }

  /** Whether one value can have both types. */
  private mayAlias(a: ts.Type, b: ts.Type, depth = 0): boolean {
    const fit = (x: ts.Type, y: ts.Type): boolean => {
      if (depth > 0 && (isOpen(x) || isOpen(y) || (x.flags | y.flags) & Never)) return true;
      if (isOpen(x) || isOpen(y)) return [x, y].every((one) => isOpen(one) || isMutableObject(one));
      if (isMutableObject(x) && isMutableObject(y))
        return x === y || this.objectsMayAlias(x, y, depth);
      const isAlike = (kind: ts.TypeFlags): boolean => !!(x.flags & kind && y.flags & kind);
      const isOther = ({ flags }: ts.Type): boolean =>
        !(flags & (StringLike | NumberLike | BooleanLike));
      const isKnown = [x, y].some((one) => isMutableObject(one)) || ![x, y].some(isOther);
      return depth > 0 && (!isKnown || [StringLike, NumberLike, BooleanLike].some(isAlike));
    };
    return unionMembers(a).some((x) => unionMembers(b).some((y) => fit(x, y)));
  }

  private objectsMayAlias(a: ts.Type, b: ts.Type, depth: number): boolean {
    if (this.isArray(a) !== this.isArray(b)) return false;
    const hasAllOf = (whole: ts.Type, part: ts.Type): boolean =>
      part
        .getProperties()
        .every(({ flags, name }) => flags & ts.SymbolFlags.Optional || whole.getProperty(name));
    const areNamesAlike = hasAllOf(a, b) || hasAllOf(b, a);
    const hasNative = [a, b].some((type) => /^(Set|Map)$/.test(type.getSymbol()?.name ?? ""));
    if (hasNative && !areNamesAlike) return false;
    if (depth > 1) return true;
    const [ours, theirs] = [this.partsOf(a), this.partsOf(b)];
    if ([...ours, ...theirs].some(({ isMany }) => isMany) || this.isArray(a))
      return (
        ours.length * theirs.length === 0 ||
        ours.some((x) => theirs.some((y) => this.mayAlias(x.type, y.type, depth + 1)))
      );
    return areNamesAlike;
  }
}
