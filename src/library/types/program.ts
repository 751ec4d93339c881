/**
 * The model's files as a TypeScript program that can tell how variables are narrowed at a `yield`.
 * The checker narrows only where a variable is read, so `yield e` becomes `yield ([x, y], e)`.
 */
import path from "node:path";
import { loopsAround, variablesOf } from "../../search/plain/load/instrumentation/choices.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { boundNames, enclosingFunction } from "../../search/plain/load/syntax.js";
import { readSource, type Span } from "../../support/source.js";
import { ts, type TypeScript } from "../../support/typescript/load.js";
import { eachNode } from "../../support/typescript/nodes.js";
import { parsed, programOf, RUNTIME } from "../../support/typescript/program.js";

export type FunctionNode = TypeScript.FunctionLikeDeclaration;
type Insertion = readonly [position: number, text: string];

export const isFunctionNode = (node: TypeScript.Node): node is FunctionNode =>
  ts.isFunctionLike(node) && "body" in node && node.body !== undefined;

export const isInRuntime = (node: TypeScript.Node): boolean =>
  path.dirname(path.normalize(node.getSourceFile().fileName)) === RUNTIME;

/** A function's parameters, without the declaration of `this`. */
export const parametersOf = (
  node: TypeScript.SignatureDeclaration,
): TypeScript.ParameterDeclaration[] =>
  node.parameters.filter(({ name }) => name.getText() !== "this");

/** The two parts of a rewritten `yield`: the variables that it reads, and its own operand. */
export function partsOfYield(operand: TypeScript.Expression): {
  reads: readonly TypeScript.Expression[];
  operand: TypeScript.Expression;
} {
  const { left, right } = (operand as TypeScript.ParenthesizedExpression)
    .expression as TypeScript.BinaryExpression;
  return { reads: (left as TypeScript.ArrayLiteralExpression).elements, operand: right };
}

function insertionsIn(source: TypeScript.SourceFile): Insertion[] {
  const insertions: Insertion[] = [];
  eachNode(source, (node) => {
    if (!ts.isYieldExpression(node) || !node.expression) return;
    const owner = enclosingFunction(node);
    const argument = owner && parametersOf(owner).at(1);
    const variables = [
      ...(argument ? boundNames(argument.name) : []),
      ...loopsAround(node).flatMap(variablesOf),
    ];
    const start = `([${variables.map(({ text }) => text).join()}], `;
    insertions.push([node.expression.getStart(), start], [node.expression.end, ")"]);
  });
  return insertions.sort(([a], [b]) => a - b);
}

class RewrittenFile {
  readonly source: TypeScript.SourceFile;
  private readonly original: TypeScript.SourceFile;
  private readonly insertions: readonly Insertion[];

  constructor(file: string) {
    this.original = parsed(file, readSource(file));
    this.insertions = insertionsIn(this.original);
    const text = this.insertions.reduceRight(
      (whole, [at, inserted]) => whole.slice(0, at) + inserted + whole.slice(at),
      this.original.text,
    );
    this.source = parsed(file, text);
  }

  /** The innermost function whose head has this place of the original text. */
  functionAt({ line, column }: Span): FunctionNode | undefined {
    const place = this.original.getLineStarts()[line - 1] + column - 1;
    const position = this.insertions.reduce(
      (sum, [at, text]) => sum + (at <= place ? text.length : 0),
      place,
    );
    let found: FunctionNode | undefined;
    eachNode(this.source, (node) => {
      if (!isFunctionNode(node) || position < node.getStart()) return;
      if (position <= Math.max(node.parameters.pos, node.getStart())) found = node;
    });
    return found;
  }
}

export class ModelProgram {
  readonly checker: TypeScript.TypeChecker;
  readonly entry: TypeScript.SourceFile;
  private readonly files: ReadonlyMap<string, RewrittenFile>;

  constructor(model: LoadedModel) {
    const names = [...model.needed.keys()].filter((file) => path.dirname(file) !== RUNTIME);
    this.files = new Map(names.map((file) => [file, new RewrittenFile(file)]));
    this.checker = programOf([...this.files.values()].map(({ source }) => source)).getTypeChecker();
    this.entry = (this.files.get(model.file) as RewrittenFile).source;
  }

  functionAt(place: Span): FunctionNode | undefined {
    return this.files.get(place.file)?.functionAt(place);
  }

  /** What a symbol stands for, through imports and exports. */
  resolved(symbol: TypeScript.Symbol): TypeScript.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The variable, function or export that a name reads or assigns. */
  symbolOf(name: TypeScript.Node): TypeScript.Symbol | undefined {
    const symbol = ts.isShorthandPropertyAssignment(name.parent)
      ? this.checker.getShorthandAssignmentValueSymbol(name.parent)
      : this.checker.getSymbolAtLocation(name);
    return symbol && this.resolved(symbol);
  }
}
