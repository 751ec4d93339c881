/** Refuses casts that give a function literal types: a function is no IR value, so no check can be inserted. */
import { ts } from "ts-morph";
import type { ModelProgram } from "../source/program.js";
import type { Refusals } from "../source/refusals.js";
import { uncast } from "../source/syntax.js";
import { allowedBy, ANY } from "../types/literal-types.js";

export function checkFunctionCasts(
  { checker, statements }: ModelProgram,
  refusals: Refusals,
): void {
  const isLiteral = (type: ts.Type): boolean => {
    const isGenerator = type.getSymbol()?.name === "Generator";
    const value = isGenerator ? checker.getTypeArguments(type as ts.TypeReference)[0] : type;
    return allowedBy(value, { checker }) !== ANY;
  };
  const passesLiterals = (type: ts.Type, depth = 0): boolean => {
    const [signature] = type.getCallSignatures();
    const parts = (symbols: readonly ts.Symbol[]): ts.Type[] =>
      symbols.map((one) => checker.getTypeOfSymbol(one));
    if (signature)
      return [signature.getReturnType(), ...parts(signature.parameters)].some(isLiteral);
    const isTable =
      type.flags & ts.TypeFlags.Object &&
      !type.getProperty("toString") &&
      !checker.isArrayLikeType(type);
    const members =
      isTable && depth < 2 ? [...parts(type.getProperties()), type.getStringIndexType()] : [];
    return members.some((member) => member && passesLiterals(member, depth + 1));
  };
  const visit = (node: ts.Node): void => {
    const isChart = ts.isObjectLiteralElement(node) && node.name?.getText() === "chart";
    if (!isChart) ts.forEachChild(node, visit);
    if (!ts.isAssertionExpression(node)) return;
    const [from, written] = [uncast(node), node].map((side) => checker.getTypeAtLocation(side));
    const to =
      written.flags & (ts.TypeFlags.Any | ts.TypeFlags.Never)
        ? checker.getContextualType(node)
        : written;
    if (to && !checker.isTypeAssignableTo(from, to) && (passesLiterals(to) || passesLiterals(from)))
      refusals.add(
        node,
        "unchecked",
        "nothing checks the literal types that this cast gives a function",
        "Declare the function's own types, and cast the values in it.",
      );
  };
  statements.forEach(visit);
}
