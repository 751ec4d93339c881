/**
 * Side-effect analysis for tree shaking. Node would run every statement of every imported file. A
 * statement may be dropped only if it cannot change what the model uses: no mutable value that it
 * shares with the model may escape in it.
 */
import { statSync } from "node:fs";
import path from "node:path";
import { diagnosticAt, refusal } from "../../../../support/diagnostics.js";
import { importClosure, isRelative, resolveImport } from "../../../../support/imports.js";
import { getOrInsert } from "../../../../support/maps.js";
import { showPlace, type Span } from "../../../../support/source.js";
import { readText } from "../../../../support/text.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { someNode, stripped } from "../../../../support/typescript/nodes.js";
import { enclosingFunction, fileOf, isConst, isTarget, spanAt } from "../syntax.js";
import { type Escape, EscapeAnalysis, type Shared } from "./escape-analysis.js";
import { isFrozen, isImmutable } from "./immutability.js";
import {
  eachEvaluated,
  functionIn,
  isBuiltIn,
  type References,
  statementOf,
  type Use,
} from "./references.js";

type Node = TypeScript.Node;
type Statement = TypeScript.Statement;

/** Every model relies on these, whether or not it names them. */
const BASIC = /^(Object|Function|Array|Set|Map|Number|String|Boolean|Symbol|Math|global(This)?)$/;
/** Through these names, merely reading or converting an object can run code. */
const TRAPS = /^(Proxy|definePropert(y|ies)|setPrototypeOf|toString|valueOf|toJSON|Symbol)$/;

const spanOf = (node: Node): Span => spanAt(fileOf(node), node.getSourceFile(), node.getStart());

/** Whether `specifier` names an unanalysed file (JavaScript or JSX) with a relative import. */
function isOpaqueModule(importer: string, specifier: string): boolean {
  if (!isRelative(specifier) || resolveImport(importer, specifier)) return false;
  const stem = path.resolve(path.dirname(importer), specifier).replace(/\.[cm]?[jt]sx?$/, "");
  return ["js", "mjs", "cjs", "jsx", "tsx"]
    .flatMap((extension) => [`${stem}.${extension}`, path.join(stem, `index.${extension}`)])
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
    .some((file) => /\b(from|import|require)[\s(]*["'`]\./.test(readText(file)));
}

class SideEffects {
  private readonly keptUses: readonly Use[];
  /** The constants through which the statements call a function. */
  private readonly called = new Map<Node, Shared>();
  private readonly trapped = new Map<Node, boolean>();

  constructor(
    private readonly references: References,
    private readonly kept: ReadonlySet<Statement>,
    private readonly statements: readonly Statement[],
  ) {
    this.keptUses = [...kept].flatMap((one) => references.usesIn(one));
  }

  /** The statements whose code may run when `first` runs. */
  reach(first: readonly Statement[]): Set<Statement> {
    return this.references.closure(
      first,
      (one) =>
        !!functionIn(one) ||
        ts.isClassDeclaration(one) ||
        this.called.has(one) ||
        !this.isKept(one),
    );
  }

  escapes(): Escape[] {
    const reached = [...this.reach(this.statements)];
    const uses = reached.flatMap((one) => this.references.usesIn(one));
    const escapes = new EscapeAnalysis(this.references, uses, (name) => this.seesGlobal(name));
    for (const use of uses) this.followUse(use, escapes);
    for (const statement of reached)
      eachEvaluated(statement, (node) => this.followUnnamed(node, escapes));
    for (const [constant, shared] of this.called) {
      this.followCaptured(constant, shared, escapes);
      if (this.mayBeReplaced(constant, shared))
        for (const use of uses) if (use.declaration === constant) escapes.escape(use.node, shared);
    }
    const more = [...escapes.called].filter(([constant]) => !this.called.has(constant));
    for (const entry of more) this.called.set(...entry);
    return more.length > 0 ? this.escapes() : escapes.found;
  }

  /** Whether the statement is synchronous, and needs only the project's files and the built-ins. */
  canRun(statement: Statement): boolean {
    const isForeign = (node: Node): boolean =>
      ts.isAwaitExpression(node) ||
      node.kind === ts.SyntaxKind.AsyncKeyword ||
      node.kind === ts.SyntaxKind.AwaitKeyword ||
      (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword);
    return [...this.references.closure([statement], (one) => !this.isKept(one))].every(
      (one) =>
        !someNode(one, isForeign) &&
        this.references
          .usesIn(one)
          .every(({ name, declaration }) =>
            declaration ? !/^(eval|Function|Promise)$/.test(name) : name === "arguments",
          ),
    );
  }

  /** A mutable value that code in `file`, or in any file, could import. */
  sharedWith(file?: string): Shared | undefined {
    const files = file === undefined ? undefined : importClosure(file);
    const others = new Set(this.statements.map(fileOf));
    const use = this.keptUses.find(
      ({ declaration, isImported }) =>
        declaration &&
        !isBuiltIn(declaration) &&
        !enclosingFunction(declaration) &&
        (files
          ? files.includes(fileOf(declaration))
          : isImported || others.has(fileOf(declaration))) &&
        this.isMutable(declaration),
    );
    return use && { name: use.name, declaration: use.declaration };
  }

  private isKept(declaration: Node): boolean {
    return this.kept.has(statementOf(declaration));
  }

  private seesGlobal(name: string): boolean {
    return (
      BASIC.test(name) ||
      this.keptUses.some(
        (use) =>
          (!use.declaration || isBuiltIn(use.declaration)) &&
          (use.name === name || /^global(This)?$/.test(use.name)),
      )
    );
  }

  /** A function counts as mutable only if the model reads its properties. */
  private isMutable(declaration: TypeScript.Declaration): boolean {
    const isLookedInto = ({ node }: Use): boolean => {
      const user = ts.findAncestor(node.parent, (up) => stripped(up as typeof node) === up) ?? node;
      return (
        ts.isPropertyAccessExpression(user) ||
        ts.isElementAccessExpression(user) ||
        ts.isVariableDeclaration(user)
      );
    };
    if (functionIn(declaration))
      return this.keptUses.some((use) => use.declaration === declaration && isLookedInto(use));
    if (ts.isExportAssignment(declaration))
      return !isFrozen(declaration.expression, this.references);
    if (!isConst(declaration)) return true;
    const { name, initializer } = declaration as TypeScript.VariableDeclaration;
    const isInitialized = ts.isVariableDeclaration(declaration) && initializer;
    if (isInitialized && isFrozen(initializer, this.references)) return false;
    return !isImmutable(this.references.checker.getTypeAtLocation(name));
  }

  private hasTraps(declaration: Node): boolean {
    const fillers = [...this.kept].filter(
      (one) => !ts.isDeclarationStatement(one) && !ts.isVariableStatement(one),
    );
    const isTrap = (node: Node): boolean =>
      ts.isAccessor(node) ||
      (ts.isIdentifier(node) &&
        TRAPS.test(node.text) &&
        !(node.text === "toString" && ts.isCallExpression(node.parent.parent)));
    return getOrInsert(this.trapped, declaration, () => {
      const reached = this.references.closure([statementOf(declaration), ...fillers]);
      return [...reached].some((one) => someNode(one, isTrap));
    });
  }

  private followUse({ node, name, declaration, isImported }: Use, escapes: EscapeAnalysis): void {
    if (!declaration || isBuiltIn(declaration)) {
      if (isImported ? !declaration : !this.seesGlobal(name)) return;
      return isTarget(node) ? escapes.escape(node, { name }) : escapes.followPart(node, { name });
    }
    if (enclosingFunction(declaration) || !this.isKept(declaration)) return;
    const shared = { name, declaration };
    if (isTarget(node)) return escapes.escape(node, shared);
    if (!this.isMutable(declaration)) return;
    const isObject = !isImmutable(this.references.checker.getTypeAtLocation(node));
    if (isObject && !functionIn(declaration) && this.hasTraps(declaration))
      return escapes.escape(node, shared);
    escapes.followPart(node, shared);
  }

  /** Whether the kept code may have replaced a function in the constant by another. */
  private mayBeReplaced(constant: Node, shared: Shared): boolean {
    if (this.references.checker.getTypeAtLocation(constant).getCallSignatures().length > 0)
      return false;
    const isFunction = (one: Statement): boolean =>
      ts.isFunctionDeclaration(one) ||
      (ts.isVariableStatement(one) && one.declarationList.declarations.every(functionIn));
    const running = [...this.kept].filter((one) => !isFunction(one));
    const uses = [...this.reach(running)].flatMap((one) => this.references.usesIn(one));
    const escapes = new EscapeAnalysis(this.references, uses, () => false);
    for (const use of uses) if (use.declaration === constant) escapes.follow(use.node, shared);
    return escapes.found.length > 0;
  }

  /** Follows `this` and what a constant's functions capture, which outlive any one call. */
  private followCaptured(constant: Node, shared: Shared, escapes: EscapeAnalysis): void {
    for (const statement of this.reach([statementOf(constant)])) {
      eachEvaluated(statement, (node) => {
        if (node.kind === ts.SyntaxKind.ThisKeyword)
          escapes.follow(node as TypeScript.Expression, shared);
      });
      for (const { node, declaration } of this.references.usesIn(statement)) {
        const home = declaration && enclosingFunction(declaration);
        if (!home || home === enclosingFunction(node)) continue;
        if (isTarget(node)) escapes.escape(node, shared);
        else escapes.followPart(node, shared);
      }
    }
  }

  /** Whether an access may give a prototype. A named class's is followed from the class instead. */
  private leadsToPrototype({ expression, name }: TypeScript.PropertyAccessExpression): boolean {
    if (name.text !== "prototype") return name.text === "constructor" || name.text === "__proto__";
    const owner = this.references.declarationOf(stripped(expression));
    const isVariable = !!owner && (ts.isVariableDeclaration(owner) || ts.isParameter(owner));
    return isVariable && !isBuiltIn(owner);
  }

  /** Follows the ways to reach a prototype or a module without naming a variable. */
  private followUnnamed(node: Node, escapes: EscapeAnalysis): void {
    const prototype = { name: "a prototype" };
    if (ts.isPropertyAccessExpression(node) && this.leadsToPrototype(node))
      return isTarget(node) ? escapes.escape(node, prototype) : escapes.follow(node, prototype);
    const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
    const callee = isCall ? node.expression.getText() : "";
    if (isCall && callee.endsWith(".getPrototypeOf")) return escapes.follow(node, prototype);
    if (callee === "eval" || callee === "Function")
      return escapes.escape(node, { name: "anything" });
    const given = ts.isExternalModuleReference(node)
      ? node.expression
      : isCall && (callee === "import" || callee === "require") && node.arguments?.[0];
    if (!given) return;
    const specifier = ts.isStringLiteralLike(given) ? given.text : null;
    const file = specifier === null ? null : resolveImport(fileOf(node), specifier);
    if (specifier !== null && !file && !isOpaqueModule(fileOf(node), specifier)) return;
    const shared = this.sharedWith(file ?? undefined);
    if (shared) escapes.escape(node, shared);
  }
}

function refuse({ at, shared }: Escape, statement: Node): never {
  const line = showPlace(spanOf(statement));
  const message =
    `this may change ${shared.name}, which the model relies on, ` +
    `and the statement at ${line} cannot be run with the model`;
  const hint =
    "Move what the model uses to a file that does nothing else, and import that in both." +
    (shared.declaration ? " Or hand out a copy, or put each level of it under Object.freeze." : "");
  throw refusal([diagnosticAt(spanOf(at), "mutation", message, hint)]);
}

/**
 * Those of the `statements` that must be run too, since they may change what is `kept`. It refuses
 * the model if one of them needs a package or the host.
 */
export function statementsToRun(
  references: References,
  kept: ReadonlySet<Statement>,
  statements: readonly Statement[],
): Statement[] {
  const sideEffects = new SideEffects(references, kept, statements);
  for (const one of statements) {
    const from =
      (ts.isImportDeclaration(one) || ts.isExportDeclaration(one)) && one.moduleSpecifier;
    const isOpaque = from && ts.isStringLiteral(from) && isOpaqueModule(fileOf(one), from.text);
    const shared = isOpaque && sideEffects.sharedWith();
    if (shared) refuse({ at: one, shared }, one);
  }
  const escapes = sideEffects.escapes();
  if (escapes.length === 0) return [];
  const escapeIn = (reached: ReadonlySet<Statement>): Escape | undefined =>
    escapes.find(({ at }) => reached.has(statementOf(at)));
  const blamed = statements.flatMap((statement) => {
    const escape = escapeIn(sideEffects.reach([statement]));
    return escape ? [{ statement, escape }] : [];
  });
  // A statement that only uses the result of another may be harmless once that one is run.
  const own = blamed.filter(({ statement, escape }) => {
    const home = statementOf(escape.at);
    return home === statement || !statements.includes(home);
  });
  const runnable = own.filter(({ statement }) => sideEffects.canRun(statement));
  if (runnable.length === 0) refuse((own[0] ?? blamed[0]).escape, (own[0] ?? blamed[0]).statement);
  return runnable.map(({ statement }) => statement);
}
