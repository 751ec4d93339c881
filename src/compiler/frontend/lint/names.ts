/** Name resolution and def-use chains for the lint, even in a model that does not compile. */
import { ts } from "ts-morph";
import { getOrInsert } from "../../../support/maps.js";
import { stripped } from "../../../support/typescript/nodes.js";
import { declarationOf } from "../source/checker.js";
import { isInModel, isRuntimeFile, type ModelProgram } from "../source/program.js";
import {
  type AnyFunction,
  isAccess,
  isFunction,
  isUse,
  keyText,
  memberName,
} from "../source/syntax.js";

/** The longest chain of aliases that is followed. */
const MAX_ALIASES = 20;

export class Names {
  readonly checker: ts.TypeChecker;
  private readonly declarations = new Map<ts.Node, ts.Declaration>();
  private readonly uses = new Map<ts.Node, ts.Identifier[]>();
  private readonly needed: ReadonlySet<ts.Node>;

  constructor({ checker, files, statements }: ModelProgram) {
    this.needed = new Set(statements);
    this.checker = checker;
    const visit = (node: ts.Node): void => {
      if (ts.isPartOfTypeNode(node)) return;
      if (ts.isIdentifier(node) && isUse(node)) this.note(node);
      ts.forEachChild(node, visit);
    };
    files.forEach(visit);
  }

  private note(name: ts.Identifier): void {
    const declaration = declarationOf(this.checker, name);
    if (!declaration || !isInModel(declaration)) return;
    if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) return;
    this.declarations.set(name, declaration);
    getOrInsert(this.uses, declaration, () => []).push(name);
  }

  typeOf(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(node);
  }

  /** The declaration that `node` refers to, if it is in the model's own files. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    return this.declarations.get(ts.isPropertyAccessExpression(node) ? node.name : node);
  }

  /** Each expression that names `declaration`. */
  usesOf(declaration: ts.Node): ts.Expression[] {
    return (this.uses.get(declaration) ?? []).map((name) =>
      ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name,
    );
  }

  /** Each expression that names `fn`, or is `fn`, in the statements that the model needs. */
  usesOfFunction(fn: AnyFunction): ts.Node[] {
    const owner = ts.isExpression(fn)
      ? ts.findAncestor(fn.parent, (up) => stripped(up) !== fn)
      : fn;
    if (owner !== fn && !(owner && ts.isVariableDeclaration(owner))) return [fn];
    return this.usesOf(owner).filter((use) => ts.findAncestor(use, (up) => this.needed.has(up)));
  }

  /** The expression or declaration that `node` resolves to, through aliases. */
  resolved(node: ts.Node, depth = 0): ts.Node {
    const inner = stripped(node);
    const declaration = depth < MAX_ALIASES ? this.declarationOf(inner) : undefined;
    if (!declaration) return inner;
    if (ts.isExportAssignment(declaration)) return this.resolved(declaration.expression, depth + 1);
    const isAlias = ts.isVariableDeclaration(declaration) || ts.isPropertyAssignment(declaration);
    return isAlias && declaration.initializer
      ? this.resolved(declaration.initializer, depth + 1)
      : declaration;
  }

  /** The model's own function that `node` resolves to. */
  functionOf(node: ts.Node): AnyFunction | undefined {
    const found = this.resolved(node);
    return isFunction(found) ? found : undefined;
  }

  /** The qualified name, such as "Math.random", of something that the model does not declare. */
  outsideName(node: ts.Node, depth = 0): string | null {
    const found = this.resolved(node);
    const within = (owner: ts.Node | undefined, name: string | null): string | null => {
      const outer = owner && depth < MAX_ALIASES && this.outsideName(owner, depth + 1);
      if (!outer || name === null) return null;
      return /^(globalThis|global)$/.test(outer) ? name : `${outer}.${name}`;
    };
    if (ts.isIdentifier(found)) return found.text;
    if (isAccess(found)) return within(found.expression, memberName(found));
    if (!ts.isBindingElement(found)) return null;
    const whole = found.parent.parent;
    const owner = ts.isBindingElement(whole) ? whole : whole.initializer;
    return within(owner, keyText(found.propertyName ?? found.name));
  }

  /** The callee's name, if it is imported from "stdform". */
  runtimeCallee(call: ts.Node): string | undefined {
    if (!ts.isCallExpression(call)) return undefined;
    const callee = this.resolved(call.expression);
    const declaration = declarationOf(this.checker, callee);
    if (!declaration || !isRuntimeFile(declaration.getSourceFile())) return undefined;
    return ts.getNameOfDeclaration(declaration)?.getText();
  }

  isLog(node: ts.Node): boolean {
    return ts.isCallExpression(node) && /^console\./.test(this.outsideName(node.expression) ?? "");
  }
}
