/**
 * Hoists a file's imports, as in an ES module, and inserts calls that tell modules.ts when the
 * imports have run and what the file declares.
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { boundNames, hasModifier } from "../syntax.js";
import { hookStatement } from "./builders.js";

function declaredBy(node: TypeScript.Statement): TypeScript.Identifier[] {
  if (hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return [];
  if (ts.isVariableStatement(node))
    return node.declarationList.declarations.flatMap(({ name }) => boundNames(name));
  const isNamed = ts.isEnumDeclaration(node) || (ts.isFunctionDeclaration(node) && node.body);
  return isNamed && node.name ? [node.name] : [];
}

export const addModuleHooks: TypeScript.TransformerFactory<TypeScript.SourceFile> =
  () => (file) => {
    const { createArrayLiteralExpression: list, createStringLiteral: text } = ts.factory;
    const isImport = (node: TypeScript.Node): boolean =>
      ts.isImportDeclaration(node) || (ts.isExportDeclaration(node) && !!node.moduleSpecifier);
    const bindings = file.statements
      .flatMap(declaredBy)
      .map((name) => list([text(name.text), name]));
    return ts.factory.updateSourceFile(file, [
      ...file.statements.filter(isImport),
      hookStatement("imported", undefined),
      ...file.statements.filter((one) => !isImport(one)),
      hookStatement("declared", undefined, list(bindings)),
    ]);
  };
