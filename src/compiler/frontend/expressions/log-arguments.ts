/**
 * A log's arguments may use any TypeScript, since the compiled model leaves logs out. But JavaScript
 * evaluates them, so each part that is not shown to be total is compiled as a check.
 */
import { ts } from "ts-morph";
import { someNode, stripped } from "../../../support/typescript/nodes.js";
import type { Expr } from "../../ir/expr.js";
import { isLog } from "../scope/logs.js";
import type { Scope } from "../scope/scope.js";
import { declarationOf, functionAt } from "../source/checker.js";
import { isInModel } from "../source/program.js";
import { isAccess, isBinary, methodOf, SHORT_CIRCUITS } from "../source/syntax.js";
import { compileExpr } from "./expressions.js";

const TOTAL_FUNCTIONS =
  /^(String|Number|Boolean|structuredClone|equal|update|Set|Map|Date|JSON\.stringify|Date\.now|Array\.from|Math\.\w+|Object\.(keys|values|entries|fromEntries))$/;
const TOTAL_METHODS = new Set(
  `at concat count entries every filter find findIndex flatMap forEach getOr has includes indexOf isEmpty
   join keys map padEnd padStart push slice some sort sorted split sum toFixed toISOString toLowerCase
   toSorted toString toUpperCase trim values valueSet`.split(/\s+/),
);

class Totality {
  private readonly open = new Set<ts.Node>();

  constructor(private readonly scope: Scope) {}

  isTotal(node: ts.Node): boolean {
    return !someNode(node, (part) => this.mayFail(part));
  }

  /** Whether `node` itself may throw or never end, if its parts do not. */
  mayFail(node: ts.Node): boolean {
    if (ts.isPartOfTypeNode(node)) return false;
    const fn = ts.isIdentifier(node) && functionAt(this.scope.checker, node);
    if (fn && fn.name !== node && isInModel(fn)) return !this.isTotalFunction(fn);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return !this.hasTotalCallee(node);
    // A bigint makes a division by zero throw, and `JSON.stringify` too.
    if (isBinary(node, "/", "%", "**")) return this.scope.compilation.mentionsBigint;
    const isLoop = ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node);
    const runsOtherCode = ts.isTaggedTemplateExpression(node) || ts.isAccessor(node);
    if (isLoop || runsOtherCode || ts.isThrowStatement(node)) return true;
    return this.mayBeMissing(node) && !this.isOnlyShown(node);
  }

  private isTotalFunction(fn: ts.Node): boolean {
    if (this.open.has(fn)) return false;
    this.open.add(fn);
    const isTotal = this.isTotal(fn);
    this.open.delete(fn);
    return isTotal;
  }

  /** A function of the model's is judged where it is named. */
  private hasTotalCallee(call: ts.CallExpression | ts.NewExpression): boolean {
    const { checker, compilation } = this.scope;
    const callee = stripped(call.expression);
    const name = callee.getText();
    if (isLog(call, checker)) return true;
    const declaration = declarationOf(
      checker,
      ts.isPropertyAccessExpression(callee) ? callee.name : callee,
    );
    if (!declaration) return false;
    if (isInModel(declaration)) return functionAt(checker, callee)?.body !== undefined;
    if (name === "JSON.stringify") return !compilation.mentionsBigint;
    return TOTAL_FUNCTIONS.test(name) || TOTAL_METHODS.has(methodOf(call));
  }

  /** Whether the value may be undefined although its type says otherwise. */
  private mayBeMissing(node: ts.Node): boolean {
    const { checker, compilation } = this.scope;
    if (ts.isNonNullExpression(node) || ts.isElementAccessExpression(node)) return true;
    if (ts.isAssertionExpression(node) || ts.isArrayBindingPattern(node)) return true;
    if (ts.isPropertyAccessExpression(node))
      return !isLog(node.parent, checker) && !this.isDeclared(node);
    return compilation.lenientReads.holderUse(node) === "held";
  }

  /** False for a key of a Record, and for anything read through `any`. */
  private isDeclared({ expression, name }: ts.PropertyAccessExpression): boolean {
    const owner = this.scope.typeOf(expression).getNonNullableType();
    return this.scope.checker.getApparentType(owner).getProperty(name.text) !== undefined;
  }

  /** Whether undefined would do no harm in the place of `node`. */
  private isOnlyShown(node: ts.Node): boolean {
    const { parent } = node;
    if (ts.isTemplateSpan(parent)) return true;
    if (isAccess(parent)) return parent.questionDotToken !== undefined && parent.pos === node.pos;
    if (ts.isCallExpression(parent)) return isLog(parent, this.scope.checker);
    return (
      isBinary(parent, "+", "-", "*", "/", "<", "<=", ">", ">=", "===", "!==") ||
      (isBinary(parent, "??") && parent.pos === node.pos)
    );
  }
}

/** Whether `node` evaluates all of its parts, and runs no function that they name. */
function isStrict(node: ts.Node, scope: Scope, totality: Totality): boolean {
  if (ts.isConditionalExpression(node) || ts.isOptionalChain(node)) return false;
  if (ts.isBinaryExpression(node)) return !SHORT_CIRCUITS.includes(node.operatorToken.kind);
  if (!ts.isCallExpression(node)) return true;
  return [node.expression, ...node.arguments].every((part) => {
    const fn = functionAt(scope.checker, part);
    return !fn || !isInModel(fn) || totality.isTotal(fn);
  });
}

/** What must be evaluated for the throws of a log. */
export function checksOfLog(log: ts.Node, scope: Scope): Expr[] {
  const totality = new Totality(scope);
  function checksOf(node: ts.Node): Expr[] {
    if (totality.isTotal(node) || scope.resolve(node as ts.Expression)?.kind === "function")
      return [];
    if (totality.mayFail(node) || !isStrict(node, scope, totality))
      return [compileExpr(node as ts.Expression, scope)];
    const checks: Expr[] = [];
    node.forEachChild((part) => void checks.push(...checksOf(part)));
    return checks;
  }
  return (log as ts.CallExpression).arguments.flatMap(checksOf);
}
