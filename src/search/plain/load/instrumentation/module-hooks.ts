import type { ts as TypeScript } from "ts-morph";
import { operationCall } from "./partial-operations.js";

/**
 * Puts a file's imports first, as an ES module has them, and makes the file report when they are
 * done and what it has declared.
 */
export function asModule(
  ts: typeof TypeScript,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { factory } = ts;
  const isImport = (node: TypeScript.Node): boolean =>
    ts.isImportDeclaration(node) || (ts.isExportDeclaration(node) && !!node.moduleSpecifier);

  function namesIn(node: TypeScript.Node): TypeScript.Identifier[] {
    if (ts.isIdentifier(node)) return [node];
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) return namesIn(node.name);
    if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node))
      return node.elements.flatMap(namesIn);
    const modifiers = (ts.canHaveModifiers(node) && ts.getModifiers(node)) || [];
    if (modifiers.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword)) return [];
    if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(namesIn);
    const isNamed = ts.isEnumDeclaration(node) || (ts.isFunctionDeclaration(node) && node.body);
    return isNamed && node.name ? [node.name] : [];
  }

  return () => (file) => {
    const pairs = file.statements
      .flatMap(namesIn)
      .map((name) =>
        factory.createArrayLiteralExpression([factory.createStringLiteral(name.text), name]),
      );
    return factory.updateSourceFile(file, [
      ...file.statements.filter(isImport),
      factory.createExpressionStatement(operationCall(ts, "imported", [])),
      ...file.statements.filter((one) => !isImport(one)),
      factory.createExpressionStatement(
        operationCall(ts, "declared", [factory.createArrayLiteralExpression(pairs)]),
      ),
    ]);
  };
}
