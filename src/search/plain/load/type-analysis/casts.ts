/** Finds the places where TypeScript believes, with no proof, that a value is of a literal type. */
import type { ts as TypeScript } from "ts-morph";
import { someNode } from "../../../../support/typescript/nodes.js";
import type { Claim } from "../runtime-checks/shapes.js";
import { shapeReader } from "./type-shapes.js";
import { typeScript } from "../../../../support/typescript/load.js";

type Node = TypeScript.Node;
type Type = TypeScript.Type;

/** `Array(n).fill(x)`, which is an array of `any`. */
function isUntypedFill(node: Node): boolean {
  const ts = typeScript();
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  let owner: Node = node.expression.expression;
  while (ts.isParenthesizedExpression(owner)) owner = owner.expression;
  if (!ts.isCallExpression(owner) && !ts.isNewExpression(owner)) return false;
  return (
    node.expression.name.text === "fill" &&
    !owner.typeArguments &&
    owner.expression.getText() === "Array"
  );
}

/** Whether `node` could make a claim, as far as its syntax shows. */
export function mayClaim(node: Node): boolean {
  const ts = typeScript();
  if (ts.isAssertionExpression(node))
    return !/^(const|number|string|boolean|unknown)$/.test(node.type.getText());
  if (ts.isComputedPropertyName(node))
    return ts.isPropertyAssignment(node.parent) && node.parent.parent.properties.length > 1;
  return (ts.isTypePredicateNode(node) && !!node.type) || isUntypedFill(node);
}

/** What each type parameter stands for in the model's calls; `unknown` if it is not only called. */
function typeArguments(
  checker: TypeScript.TypeChecker,
  files: readonly Node[],
): Map<Type, Set<Type>> {
  const ts = typeScript();
  const found = new Map<Type, Set<Type>>();
  const note = (signature: TypeScript.Signature | undefined, given: readonly Type[]): void =>
    signature?.declaration?.typeParameters?.forEach((declared, i) => {
      const parameter = checker.getTypeAtLocation(declared);
      const meaning =
        given[i] ?? checker.getBaseConstraintOfType(parameter) ?? checker.getUnknownType();
      if (meaning !== parameter)
        found.set(parameter, (found.get(parameter) ?? new Set<Type>()).add(meaning));
    });
  const visit = (node: Node): void => {
    if (ts.isCallExpression(node)) {
      const signature = checker.getResolvedSignature(node);
      note(signature, (signature && checker.getTypeArgumentsForResolvedSignature(signature)) ?? []);
      for (const argument of node.arguments)
        note(checker.getTypeAtLocation(argument).getCallSignatures()[0], []);
    }
    node.forEachChild(visit);
  };
  files.forEach(visit);
  return found;
}

export function claimFinder(
  checker: TypeScript.TypeChecker,
  files: readonly TypeScript.SourceFile[],
): (node: Node) => Claim | null {
  const ts = typeScript();
  const { TypeFlags: Flags } = ts;
  let meanings: Map<Type, Set<Type>> | undefined;
  const shapeOf = shapeReader(checker, (parameter) => {
    const all = (meanings ??= typeArguments(checker, files)).get(parameter);
    return all && [...all];
  });
  const typeOf = (node: Node): Type => checker.getTypeAtLocation(node);
  const isShown = (node: Node, type: Type): boolean =>
    !(typeOf(node).flags & Flags.Never) &&
    checker.isTypeAssignableTo(typeOf(node), type) &&
    !/\bany\b/.test(checker.typeToString(typeOf(node), undefined, ts.TypeFormatFlags.NoTruncation));

  function ofValue(type: Type | undefined): Claim | null {
    if (!type) return null;
    const text = checker.typeToString(type);
    const result = type.getCallSignatures()[0]?.getReturnType();
    const yields = result?.getSymbol()?.name === "Generator";
    const value = yields ? checker.getTypeArguments(result as TypeScript.TypeReference)[0] : result;
    const shape = shapeOf(value ?? type);
    if (!shape) return null;
    return value
      ? { shape, text: checker.typeToString(value), of: yields ? "yields" : "result" }
      : { shape, text };
  }

  function ofCast(node: TypeScript.AssertionExpression): Claim | null {
    const written = typeOf(node);
    const type =
      written.flags & (Flags.Any | Flags.Never) ? checker.getContextualType(node) : written;
    const claim = type && !isShown(node.expression, type) ? ofValue(type) : null;
    if (!claim?.shape || !("parts" in claim.shape) || claim.of) return claim;
    // `(m as Ask).n` is a common way to look at a record that may have another tag.
    const parts = claim.shape.parts.filter(
      ([, part]) => !(part && "is" in part && typeof part.is === "string"),
    );
    return parts.length > 0 || claim.shape.other
      ? { ...claim, shape: { ...claim.shape, parts } }
      : null;
  }

  /** `{ ...r, [k]: v }` keeps the type of `r`, whatever `v` is. */
  function ofRecord(node: TypeScript.ObjectLiteralExpression): Claim | null {
    const wanted = node.properties.flatMap((member) => {
      if (!ts.isPropertyAssignment(member) || !ts.isComputedPropertyName(member.name)) return [];
      const written = typeOf(member.name.expression);
      const key = checker.getBaseConstraintOfType(written) ?? written;
      const context = checker.getContextualType(node)?.getNonNullableType();
      return (key.isUnion() ? key.types : [key]).flatMap((one) => {
        const name = one.isLiteral() ? String(one.value) : "";
        const field = context?.getProperty(name) ?? typeOf(node).getProperty(name);
        const type = field && checker.getTypeOfSymbol(field);
        // A single literal is only what the record started with.
        if (!type || type.flags & Flags.Unit || isShown(member.initializer, type)) return [];
        const shape = shapeOf(type);
        return shape ? [{ name, shape, text: `${name}: ${checker.typeToString(type)}` }] : [];
      });
    });
    if (wanted.length === 0) return null;
    const parts = wanted.map(({ name, shape }) => [name, shape] as const);
    return { shape: { parts }, text: `{ ${wanted.map(({ text }) => text).join("; ")} }` };
  }

  const casting = new Map<Node, boolean>();

  /** Whether `call` leads to a cast in a generic function, which cannot know this call's types. */
  function castsGenerically(call: TypeScript.CallExpression): boolean {
    const fn = checker.getResolvedSignature(call)?.declaration;
    if (!fn?.typeParameters || !files.includes(fn.getSourceFile())) return false;
    const isCast = (node: Node): boolean =>
      ts.isCallExpression(node)
        ? castsGenerically(node)
        : ts.isAssertionExpression(node) &&
          mayClaim(node) &&
          !isShown(node.expression, typeOf(node));
    if (!casting.has(fn)) casting.set(fn, false).set(fn, someNode(fn, isCast));
    return casting.get(fn) === true;
  }

  return (node) => {
    if (ts.isAssertionExpression(node)) return mayClaim(node) ? ofCast(node) : null;
    if (ts.isObjectLiteralExpression(node)) return ofRecord(node);
    if (ts.isCallExpression(node)) {
      if (isUntypedFill(node)) return ofValue(checker.getContextualType(node));
      return castsGenerically(node) ? ofValue(typeOf(node)) : null;
    }
    return ts.isTypePredicateNode(node) && node.type ? ofValue(typeOf(node.type)) : null;
  };
}
