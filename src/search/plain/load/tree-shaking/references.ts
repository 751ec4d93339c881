/** Name resolution over all the files that Node would load: the def-use graph of statements. */
import path from "node:path";
import { getOrInsert } from "../../../../support/maps.js";
import { readSource } from "../../../../support/source.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { stripped } from "../../../../support/typescript/nodes.js";
import { parsed, programOf, RUNTIME } from "../../../../support/typescript/program.js";
import { fileOf, isConst } from "../syntax.js";

type Node = TypeScript.Node;
type Statement = TypeScript.Statement;

/** A name that is evaluated. It has no declaration if a package or the host provides it. */
export interface Use {
  /** The name, or all of `ns.name` for a member of a module. */
  readonly node: TypeScript.Expression;
  readonly name: string;
  readonly declaration?: TypeScript.Declaration;
  readonly isImported: boolean;
}

/** Whether JavaScript or "stdform" provides the declaration. */
export const isBuiltIn = (declaration: Node): boolean =>
  declaration.getSourceFile().isDeclarationFile || path.dirname(fileOf(declaration)) === RUNTIME;

/** The top-level statement that contains `node`. */
export const statementOf = (node: Node): Statement =>
  ts.isSourceFile(node.parent) ? (node as Statement) : statementOf(node.parent);

/** Calls `visit` with each node that is left when the types are erased. */
export function eachEvaluated(node: Node, visit: (node: Node) => void): void {
  const isErased =
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node);
  if (isErased) return;
  visit(node);
  node.forEachChild((child) => eachEvaluated(child, visit));
}

export class References {
  readonly checker: TypeScript.TypeChecker;
  private readonly sources: ReadonlyMap<string, TypeScript.SourceFile>;
  private readonly uses = new Map<Node, readonly Use[]>();

  constructor(files: readonly string[]) {
    this.sources = new Map(files.map((file) => [file, parsed(file, readSource(file))]));
    this.checker = programOf([...this.sources.values()]).getTypeChecker();
  }

  statementAt(file: string, index: number): Statement {
    return (this.sources.get(file) as TypeScript.SourceFile).statements[index];
  }

  /** The value that a name or a member refers to, through any imports. */
  declarationOf(written: Node): TypeScript.Declaration | undefined {
    return this.resolved(this.symbolAt(written));
  }

  /** The function that `written` is, or that it names by a constant. */
  functionAt(written: TypeScript.Expression): TypeScript.FunctionLikeDeclaration | undefined {
    const node = stripped(written);
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return node;
    const declaration = this.declarationOf(node);
    return declaration && functionIn(declaration);
  }

  usesIn(statement: Statement): readonly Use[] {
    return getOrInsert(this.uses, statement, () => {
      const found: Use[] = [];
      eachEvaluated(statement, (node) => found.push(...this.usesAt(node)));
      return found;
    });
  }

  /** The transitive closure of `first` in the def-use graph, along edges that pass `follows`. */
  closure(
    first: Iterable<Statement>,
    follows: (declaration: Node) => boolean = () => true,
  ): Set<Statement> {
    const all = new Set(first);
    for (const statement of all)
      for (const { declaration } of this.usesIn(statement))
        if (declaration && !isBuiltIn(declaration) && follows(declaration))
          all.add(statementOf(declaration));
    return all;
  }

  private symbolAt(node: Node): TypeScript.Symbol | undefined {
    return ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
  }

  private resolved(symbol?: TypeScript.Symbol): TypeScript.Declaration | undefined {
    const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
    const target = isAlias ? this.checker.getAliasedSymbol(symbol) : symbol;
    const found = target?.declarations?.find(functionIn) ?? target?.valueDeclaration;
    // `declare const x` refers to a value that the host provides.
    const isAmbient = found && ts.getCombinedModifierFlags(found) & ts.ModifierFlags.Ambient;
    return isAmbient && !isBuiltIn(found) ? undefined : found;
  }

  /** A module that is used as a whole stands for each of its exports. */
  private usesAt(name: Node): Use[] {
    if (!ts.isIdentifier(name) || !isReference(name)) return [];
    const symbol = this.symbolAt(name);
    const isImported = !!symbol && (symbol.flags & ts.SymbolFlags.Alias) !== 0;
    const seen = new Set<Node>();
    const at = (node: TypeScript.Expression, one?: TypeScript.Symbol): Use[] => {
      const declaration = this.resolved(one);
      if (!declaration || !ts.isSourceFile(declaration))
        return [{ node, name: one?.name ?? name.text, declaration, isImported }];
      const { parent } = node;
      if (ts.isPropertyAccessExpression(parent)) return at(parent, this.symbolAt(parent.name));
      if (seen.size === seen.add(declaration).size) return [];
      return this.checker
        .getExportsOfModule(this.checker.getSymbolAtLocation(declaration) as TypeScript.Symbol)
        .filter((exported) => this.resolved(exported))
        .flatMap((exported) => at(node, exported));
    };
    return at(name, symbol);
  }
}

/** Whether an identifier refers to a variable, rather than declaring one or naming a member. */
function isReference(node: TypeScript.Identifier): boolean {
  const { name, propertyName, label } = node.parent as Partial<Record<string, Node>> & Node;
  if (node.text === "undefined" || node === propertyName || node === label) return false;
  return node !== name || ts.isShorthandPropertyAssignment(node.parent);
}

/** The function that a declaration binds, if no assignment can replace it. */
export function functionIn(declaration: Node): TypeScript.FunctionLikeDeclaration | undefined {
  if (ts.isFunctionDeclaration(declaration)) return declaration.body && declaration;
  const written = ts.isExportAssignment(declaration)
    ? declaration.expression
    : ts.isVariableDeclaration(declaration) && isConst(declaration) && declaration.initializer;
  const value = written && stripped(written);
  return value && (ts.isArrowFunction(value) || ts.isFunctionExpression(value)) ? value : undefined;
}
