/** A file as the parts that can be left out one by one, with the names that each declares and uses. */
import type { ts as TypeScript } from "ts-morph";
import { typeScript } from "../../../../support/typescript/load.js";
import { eachNode, someNode, stripped } from "../../../../support/typescript/nodes.js";
import { hostOf } from "../../../../support/typescript/program.js";

type Node = TypeScript.Node;

/** In the place of an export's name: every export. */
export const ALL = "*";

/** A statement, or one name of an import or export. */
export interface Part {
  readonly statement: TypeScript.Statement;
  /** Where to look for the names that it uses. */
  readonly node: Node | null;
  readonly stretch: readonly [start: number, end: number];
  readonly declares: readonly string[];
  readonly exports: readonly string[];
  /** The module that it takes from, and which export of that. */
  readonly from?: string;
  readonly imports?: string;
  /** Whether loading the file runs code in it. */
  readonly runs: boolean;
}

export interface ModuleParts {
  readonly parts: readonly Part[];
  declaring(name: string): readonly Part[];
  /** The names in a part that stand for something at the top of the file. */
  usesIn(part: Part): readonly TypeScript.Identifier[];
  /** The modules of types such as `import("./types.js").State`. */
  typeImportsIn(part: Part): readonly string[];
}

function boundNames(name: TypeScript.BindingName): string[] {
  const ts = typeScript();
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((one) => (ts.isBindingElement(one) ? boundNames(one.name) : []));
}

/** With its comma, so that the list stays a list without it. */
function listed(elements: TypeScript.NodeArray<Node>, index: number): Part["stretch"] {
  return [elements[index].pos, elements[index + 1]?.pos ?? elements.end];
}

function transferParts(
  statement: TypeScript.ImportDeclaration | TypeScript.ExportDeclaration,
): Part[] {
  const ts = typeScript();
  const { moduleSpecifier } = statement;
  const from =
    moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : undefined;
  // TypeScript leaves out an import that nothing uses, so only the items of a list need a stretch.
  const blank: Part = {
    statement,
    from,
    node: null,
    stretch: [0, 0],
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
      ...{ ...blank, stretch: listed(clause.elements, i), exports: [name.text] },
      ...(from === undefined
        ? { node: propertyName ?? name }
        : { imports: (propertyName ?? name).text }),
    }));
  }
  const { name, namedBindings: list } = statement.importClause ?? {};
  if (!name && !list) return [{ ...blank, runs: true }];
  const first: Part[] = name ? [{ ...blank, declares: [name.text], imports: "default" }] : [];
  if (!list || isEmpty) return name ? first : [blank];
  if (ts.isNamespaceImport(list))
    return [...first, { ...blank, declares: [list.name.text], imports: ALL }];
  const items = list.elements.map((one, i) => ({
    ...{ ...blank, stretch: listed(list.elements, i) },
    ...{ declares: [one.name.text], imports: (one.propertyName ?? one.name).text },
  }));
  return [...first, ...items];
}

function runsAsDeclared(statement: TypeScript.Statement): boolean {
  const ts = typeScript();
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
  const ts = typeScript();
  return ts.isFunctionLike(stripped(value)) || ts.isLiteralExpression(value);
}

function statementPart(statement: TypeScript.Statement): Part {
  const ts = typeScript();
  const variables = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : null;
  const { name } = statement as TypeScript.DeclarationStatement;
  const declares =
    variables?.flatMap((one) => boundNames(one.name)) ??
    (name && ts.isIdentifier(name) ? [name.text] : []);
  const modifiers = (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || [];
  const has = (kind: TypeScript.SyntaxKind): boolean =>
    modifiers.some((modifier) => modifier.kind === kind);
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
    stretch: [statement.pos, statement.end],
    declares,
    exports,
    runs,
  };
}

/** A program of this file alone, which is enough to tell its own names apart. */
function checkerOf(source: TypeScript.SourceFile): TypeScript.TypeChecker {
  const host = hostOf((name) => (name === source.fileName ? source : undefined));
  const options = { noLib: true, noResolve: true, types: [] };
  return typeScript().createProgram([source.fileName], options, host).getTypeChecker();
}

export function partsOf(file: string, text: string): ModuleParts {
  const ts = typeScript();
  const source = ts.createSourceFile(
    `/module${file.endsWith("x") ? ".tsx" : ".ts"}`,
    text,
    ts.ScriptTarget.ES2023,
    true,
  );
  const checker = checkerOf(source);
  const parts = source.statements.flatMap((statement) =>
    ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)
      ? transferParts(statement)
      : [statementPart(statement)],
  );
  const byName = new Map<string, Part[]>();
  for (const part of parts)
    for (const name of part.declares) byName.set(name, [...(byName.get(name) ?? []), part]);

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
    const { name, propertyName, right } = parent as {
      name?: Node;
      propertyName?: Node;
      right?: Node;
    };
    if (ts.isExportSpecifier(parent)) return true;
    const isLabel =
      (name === node && !ts.isShorthandPropertyAssignment(parent)) || propertyName === node;
    if (isLabel || (ts.isQualifiedName(parent) && right === node)) return false;
    if (ts.findAncestor(node, ts.isTypeNode)) return true;
    return !localOf(node);
  }
  const within = <T>({ node }: Part, find: (node: Node) => T | false): T[] => {
    const found: (T | false)[] = [];
    if (node) eachNode(node, (one) => found.push(find(one)));
    return found.filter((one): one is T => one !== false);
  };
  const uses = new Map<Part, TypeScript.Identifier[]>();
  return {
    parts,
    declaring: (name) => byName.get(name) ?? [],
    usesIn(part) {
      if (!uses.has(part))
        uses.set(
          part,
          within(part, (node) => isUse(node) && node),
        );
      return uses.get(part) ?? [];
    },
    typeImportsIn: (part) =>
      within(part, (node) => ts.isImportTypeNode(node) && node.argument.getText().slice(1, -1)),
  };
}
