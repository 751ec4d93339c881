/** Splits a file into the items of tree shaking, with the names that each declares and uses. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { eachNode, someNode, stripped } from "../../../../support/typescript/nodes.js";
import { hostOf } from "../../../../support/typescript/program.js";
import { boundNames, hasModifier } from "../syntax.js";

type Node = TypeScript.Node;

/** A wildcard that stands for every export. */
export const ALL = "*";

/** A statement, or one name of an import or export. */
export interface Item {
  readonly statement: TypeScript.Statement;
  /** The syntax to search for the names that the item uses. */
  readonly node: Node | null;
  readonly range: readonly [start: number, end: number];
  readonly declares: readonly string[];
  readonly exports: readonly string[];
  /** The module that the item imports from, and the name that it imports. */
  readonly from?: string;
  readonly imports?: string;
  /** Whether the item runs code when the file is loaded. */
  readonly runs: boolean;
}

export interface ModuleItems {
  readonly items: readonly Item[];
  declaring(name: string): readonly Item[];
  /** The identifiers in an item that refer to the file's top-level declarations. */
  usesIn(item: Item): readonly TypeScript.Identifier[];
  /** The modules of types such as `import("./types.js").State`. */
  typeImportsIn(item: Item): readonly string[];
}

/** The range of an element with its comma, so that the list is well-formed without it. */
function rangeIn(elements: TypeScript.NodeArray<Node>, index: number): Item["range"] {
  return [elements[index].pos, elements[index + 1]?.pos ?? elements.end];
}

function importExportItems(
  statement: TypeScript.ImportDeclaration | TypeScript.ExportDeclaration,
): Item[] {
  const { moduleSpecifier } = statement;
  const from =
    moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : undefined;
  // TypeScript leaves out an import that nothing uses, so only the items of a list need a range.
  const blank: Item = {
    statement,
    from,
    node: null,
    range: [0, 0],
    declares: [],
    exports: [],
    runs: false,
  };
  const listing = ts.isExportDeclaration(statement)
    ? statement.exportClause
    : statement.importClause?.namedBindings;
  const isEmpty = !!listing && "elements" in listing && listing.elements.length === 0;
  if (ts.isExportDeclaration(statement)) {
    if (isEmpty) return [blank];
    const clause = statement.exportClause;
    if (!clause || ts.isNamespaceExport(clause))
      return [{ ...blank, imports: ALL, exports: [clause?.name.text ?? ALL] }];
    return clause.elements.map(({ propertyName, name }, i) => ({
      ...blank,
      range: rangeIn(clause.elements, i),
      exports: [name.text],
      ...(from === undefined
        ? { node: propertyName ?? name }
        : { imports: (propertyName ?? name).text }),
    }));
  }
  const { name, namedBindings: list } = statement.importClause ?? {};
  if (!name && !list) return [{ ...blank, runs: true }];
  const first: Item[] = name ? [{ ...blank, declares: [name.text], imports: "default" }] : [];
  if (!list || isEmpty) return name ? first : [blank];
  if (ts.isNamespaceImport(list))
    return [...first, { ...blank, declares: [list.name.text], imports: ALL }];
  const items = list.elements.map((one, i) => ({
    ...blank,
    range: rangeIn(list.elements, i),
    declares: [one.name.text],
    imports: (one.propertyName ?? one.name).text,
  }));
  return [...first, ...items];
}

function runsAsDeclared(statement: TypeScript.Statement): boolean {
  if (ts.isExportAssignment(statement)) return !ts.isFunctionLike(stripped(statement.expression));
  const isEvaluated = (node: Node): boolean =>
    ts.isDecorator(node) ||
    ts.isComputedPropertyName(node) ||
    ts.isClassStaticBlockDeclaration(node) ||
    node.kind === ts.SyntaxKind.StaticKeyword ||
    (ts.isExpressionWithTypeArguments(node) && !ts.isIdentifier(node.expression)) ||
    (ts.isEnumMember(node) && !!node.initializer && !ts.isLiteralExpression(node.initializer));
  return ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement)
    ? someNode(statement, isEvaluated)
    : ts.isModuleDeclaration(statement) || ts.isImportEqualsDeclaration(statement);
}

function isInert(value: TypeScript.Expression): boolean {
  return ts.isFunctionLike(stripped(value)) || ts.isLiteralExpression(value);
}

function statementItem(statement: TypeScript.Statement): Item {
  const variables = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : null;
  const { name } = statement as TypeScript.DeclarationStatement;
  const declares =
    variables?.flatMap((one) => boundNames(one.name)).map(({ text }) => text) ??
    (name && ts.isIdentifier(name) ? [name.text] : []);
  const has = (kind: TypeScript.SyntaxKind): boolean => hasModifier(statement, kind);
  const isDefault = ts.isExportAssignment(statement) || has(ts.SyntaxKind.DefaultKeyword);
  const runs = variables
    ? variables.some(
        ({ name, initializer }) => initializer && !(ts.isIdentifier(name) && isInert(initializer)),
      )
    : !ts.isDeclarationStatement(statement) || runsAsDeclared(statement);
  const exports = isDefault ? ["default"] : has(ts.SyntaxKind.ExportKeyword) ? declares : [];
  return {
    statement,
    node: statement,
    range: [statement.pos, statement.end],
    declares,
    exports,
    runs,
  };
}

/** A checker for this file alone, which is enough to resolve its local names. */
function checkerOf(source: TypeScript.SourceFile): TypeScript.TypeChecker {
  const host = hostOf((name) => (name === source.fileName ? source : undefined));
  const options = { noLib: true, noResolve: true, types: [] };
  return ts.createProgram([source.fileName], options, host).getTypeChecker();
}

export function itemsOf(file: string, text: string): ModuleItems {
  const source = ts.createSourceFile(
    `/module${file.endsWith("x") ? ".tsx" : ".ts"}`,
    text,
    ts.ScriptTarget.ES2023,
    true,
  );
  const checker = checkerOf(source);
  const items = source.statements.flatMap((statement) =>
    ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)
      ? importExportItems(statement)
      : [statementItem(statement)],
  );
  const byName = new Map<string, Item[]>();
  for (const item of items)
    for (const name of item.declares) byName.set(name, [...(byName.get(name) ?? []), item]);

  const isLocal = (declaration: Node): boolean =>
    !!ts.findAncestor(
      declaration.parent,
      (up) =>
        ts.isFunctionLike(up) ||
        ts.isBlock(up) ||
        ts.isModuleBlock(up) ||
        ts.isIterationStatement(up, false),
    );
  const localOf = (name: TypeScript.Identifier): Node | undefined =>
    checker
      .resolveName(name.text, name, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, true)
      ?.declarations?.find(isLocal);
  function isUse(node: Node): node is TypeScript.Identifier {
    if (!ts.isIdentifier(node) || !byName.has(node.text)) return false;
    const { parent } = node;
    const { name, propertyName } = parent as { name?: Node; propertyName?: Node };
    if (ts.isExportSpecifier(parent)) return true;
    const isLabel =
      (name === node && !ts.isShorthandPropertyAssignment(parent)) || propertyName === node;
    if (isLabel || (ts.isQualifiedName(parent) && parent.right === node)) return false;
    if (ts.findAncestor(node, ts.isTypeNode)) return true;
    return !localOf(node);
  }
  const within = <T extends Node>({ node }: Item, test: (node: Node) => node is T): T[] => {
    const found: T[] = [];
    if (node) eachNode(node, (one) => test(one) && found.push(one));
    return found;
  };
  return {
    items,
    declaring: (name) => byName.get(name) ?? [],
    usesIn: (item) => within(item, isUse),
    typeImportsIn: (item) =>
      within(item, ts.isImportTypeNode).map(({ argument }) => argument.getText().slice(1, -1)),
  };
}
