/** Lints generators of states that are never used: most often a rule left out of `rules`. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import type { Named } from "../../ir/types.js";
import { declarationOf, isGenerator, propertyNames, resolveAlias } from "../source/checker.js";
import { functionAround, isFunction, spanOf } from "../source/syntax.js";
import type { Names } from "./names.js";
import type { Reachability } from "./reachability.js";

/** How many calls may lead from a factory to its generator. */
const MAX_FACTORIES = 3;

/** The yield type of a generator function, or of the one that a factory of this type returns. */
function yieldedBy(type: ts.Type, checker: ts.TypeChecker, depth = 0): ts.Type | undefined {
  const result = type.getCallSignatures()[0]?.getReturnType();
  if (!result || depth > MAX_FACTORIES) return undefined;
  if (result.isUnion() || !isGenerator(result)) return yieldedBy(result, checker, depth + 1);
  return checker.getTypeArguments(result as ts.TypeReference)[0];
}

function importedByName(files: readonly ts.SourceFile[], checker: ts.TypeChecker): Set<unknown> {
  const names = files
    .flatMap((file) => file.statements.filter(ts.isImportDeclaration))
    .flatMap(({ importClause }) => {
      const list = importClause?.namedBindings;
      return [importClause, ...(list && ts.isNamedImports(list) ? list.elements : [])];
    });
  return new Set(names.map((one) => one?.name && declarationOf(checker, one.name)));
}

export function unusedGenerators(
  names: Names,
  reachable: Reachability,
  files: readonly ts.SourceFile[],
  model: ts.Type,
): Named[] {
  const { checker } = names;
  const init = model.getProperty("init");
  const state = init && yieldedBy(checker.getTypeOfSymbol(init), checker);
  if (!state) return [];
  const imported = importedByName(files, checker);
  const found: Named[] = [];

  const yieldsStates = (name: ts.Node): boolean => {
    const type = yieldedBy(checker.getTypeAtLocation(name), checker);
    if (!type || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Never)) return false;
    // With no annotation, a field of a literal type is inferred as a wider one.
    return checker.isTypeAssignableTo(type, state) || propertyNames(type) === propertyNames(state);
  };

  /** A shared file may export generators for other models, so those are not reported. */
  function isOwn(node: ts.Declaration): boolean {
    if (functionAround(node) || node.getSourceFile() === files.at(-1)) return true;
    const module = checker.getSymbolAtLocation(node.getSourceFile());
    const isExported = (module ? checker.getExportsOfModule(module) : []).some(
      (symbol) => resolveAlias(checker, symbol)?.valueDeclaration === node,
    );
    return imported.has(node) || (!isExported && names.usesOf(node).length === 0);
  }

  function visit(node: ts.Node): void {
    const isNamed = ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node);
    const value = isNamed && (ts.isVariableDeclaration(node) ? node.initializer : node);
    if (isNamed && value && node.name && ts.isIdentifier(node.name)) {
      const inner = stripped(value);
      const isUsed = names.usesOf(node).some((use) => reachable.has(use));
      const members = ts.isObjectLiteralExpression(inner) ? inner.properties : [];
      if (!isUsed && (ts.isVariableDeclaration(node) || isFunction(node)) && isOwn(node))
        for (const { name } of [node, ...members]) {
          const fn = name && names.functionOf(name);
          if (name && !(fn && reachable.has(fn)) && yieldsStates(name))
            found.push({ name: name.getText(), span: spanOf(name) });
        }
    }
    if (!isFunction(node) || reachable.has(node)) ts.forEachChild(node, visit);
  }

  files.forEach(visit);
  return found;
}
