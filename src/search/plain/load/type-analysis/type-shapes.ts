/** Turns a type of TypeScript's checker into a `Shape`, which a run-time check can test. */
import { hasLiteral, type Shape } from "../runtime-checks/casts.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";

type Type = TypeScript.Type;

/** Cuts off recursive types. No value is nested much deeper. */
const MAX_DEPTH = 32;

export function shapeReader(
  checker: TypeScript.TypeChecker,
  instantiationsOf: (parameter: Type) => readonly Type[] | undefined,
): (type: Type) => Shape {
  const { TypeFlags: Flags } = ts;
  const open = new Set<Type>();

  function object(type: Type, read: (part: Type) => Shape): Shape {
    const given = (): Shape[] =>
      checker.getTypeArguments(type as TypeScript.TypeReference).map(read);
    const listed = (shapes: Shape[]): Shape => ({
      parts: shapes.map((shape, i) => [String(i), shape]),
    });
    if (checker.isArrayLikeType(type)) {
      const { target } = type as TypeScript.TupleTypeReference;
      if (checker.isTupleType(type) && !(target.combinedFlags & ts.ElementFlags.Variable))
        return listed(given().slice(0, target.elementFlags.length));
      return { each: read(type.getNumberIndexType() ?? checker.getAnyType()) };
    }
    const symbol = type.getSymbol();
    const declaration = symbol?.declarations?.[0];
    const isBuiltIn =
      declaration?.getSourceFile().isDeclarationFile && !ts.isMappedTypeNode(declaration);
    if (type.getCallSignatures().length > 0) return { typeOf: "function" };
    if (symbol && (isBuiltIn || symbol.flags & ts.SymbolFlags.Class)) {
      if (/^(SetOf|BagOf|Set|ReadonlySet)$/.test(symbol.name)) return { each: given()[0] ?? null };
      if (/^(MapOf|Map|ReadonlyMap)$/.test(symbol.name))
        return { each: listed(given().slice(0, 2)) };
      return null;
    }
    const parts = type
      .getProperties()
      .map((field) => [field.name, read(checker.getTypeOfSymbol(field))] as const);
    const other = type.getStringIndexType() ?? type.getNumberIndexType();
    return { parts: parts.filter(([, shape]) => shape), other: other && read(other) };
  }

  function either(types: readonly Type[], whole: boolean): Shape {
    const truths = types.filter(({ flags }) => flags & Flags.BooleanLiteral);
    const rest = truths.length < 2 ? types : types.filter((type) => !truths.includes(type));
    const options = rest.map((type) => shapeOf(type, true));
    if (rest !== types) options.push({ typeOf: "boolean" });
    if (options.includes(null)) return null;
    return whole || options.some(hasLiteral) ? { either: options } : null;
  }

  function newShape(type: Type, whole: boolean): Shape {
    const { flags } = type;
    if (type.isUnion()) return either(type.types, whole);
    if (type.isNumberLiteral() || type.isStringLiteral()) return { is: type.value };
    if (flags & Flags.BooleanLiteral) return { is: checker.typeToString(type) === "true" };
    if (flags & Flags.Null) return { is: null };
    if (flags & Flags.VoidLike) return { typeOf: "undefined" };
    if (flags & Flags.NumberLike) return { typeOf: "number" };
    if (flags & Flags.BigIntLike) return { typeOf: "bigint" };
    if (flags & Flags.StringLike) return { typeOf: "string" };
    if (flags & Flags.Instantiable) {
      const bound = checker.getBaseConstraintOfType(type);
      const instantiations = instantiationsOf(type) ?? (bound && [bound]);
      return instantiations ? either(instantiations, whole) : null;
    }
    // A branded number or string is that number or string.
    const cores = type.isIntersection()
      ? type.types.filter((part) => !(part.flags & Flags.Object))
      : [];
    if (cores.length > 0)
      return shapeOf(cores.find((part) => part.flags & Flags.Literal) ?? cores[0], whole);
    if (!(flags & (Flags.Object | Flags.Intersection))) return null;
    return object(type, (part) => shapeOf(part, whole));
  }

  /** With `whole`, parts without literals are kept too, as any may discriminate a union. */
  function shapeOf(type: Type, whole: boolean): Shape {
    if (open.has(type) || open.size > MAX_DEPTH) return null;
    open.add(type);
    const shape = newShape(type, whole);
    open.delete(type);
    return whole || hasLiteral(shape) ? shape : null;
  }

  return (type) => shapeOf(type, false);
}
