/**
 * Decides which lookups `xs[i]` and `r[k]` may give undefined, although TypeScript types them as
 * present. Where the code tests the result for undefined, the lookup is "lenient" and behaves as in
 * JavaScript; anywhere else a missing element throws.
 */
import type { Read } from "../../../../support/loaded-code.js";
import { getOrInsert } from "../../../../support/maps.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { eachNode, isAssignment, someNode } from "../../../../support/typescript/nodes.js";
import { enclosingFunction, hasFlag, isConst, isDictionary } from "../syntax.js";

type Node = TypeScript.Node;
type Declared =
  TypeScript.VariableDeclaration | TypeScript.BindingElement | TypeScript.ParameterDeclaration;

/** How the code around a value tests for undefined, or accepts it. */
type Test = "truth" | "nullish" | "undefined" | "compared" | "expected";

type LookupKind = "array" | "dictionary";

/** These only test whether the result of their callback is truthy. */
const TESTING = /^(some|every|filter|find(Last)?(Index)?|count)$/;

function withParentheses(node: Node): Node {
  return ts.isParenthesizedExpression(node.parent) ? withParentheses(node.parent) : node;
}

/** The function whose result `node` is, if it is one. */
function returnedBy(node: Node): TypeScript.SignatureDeclaration | undefined {
  const { parent } = node;
  if (ts.isArrowFunction(parent) && parent.body === node) return parent;
  return ts.isReturnStatement(parent) ? enclosingFunction(parent) : undefined;
}

/** Whether only the truthiness of the value at `node` matters. */
function isTested(written: Node): boolean {
  const node = withParentheses(written);
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent))
    return parent.expression === node;
  if (ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  if (ts.isBinaryExpression(parent))
    return /^(&&|\|\|)$/.test(parent.operatorToken.getText()) && isTested(parent);
  if (ts.isCallExpression(parent)) return parent.expression.getText() === "Boolean";
  const call = returnedBy(node)?.parent;
  return (
    !!call &&
    ts.isCallExpression(call) &&
    ts.isPropertyAccessExpression(call.expression) &&
    TESTING.test(call.expression.name.text)
  );
}

function testByOperator(
  node: Node,
  { left, right, operatorToken }: TypeScript.BinaryExpression,
): Test | null {
  const sign = operatorToken.getText();
  if (node === left && /^(&&|\|\|)=?$/.test(sign)) return "truth";
  if (node === left && /^\?\?=?$/.test(sign)) return "nullish";
  if (!/^[!=]==?$/.test(sign)) return null;
  const other = (node === left ? right : left).getText();
  if (other === "undefined") return "undefined";
  return other === "null" && sign.length === 2 ? "nullish" : "compared";
}

export class Lookups {
  private readonly holders = new Map<Node, boolean>();

  /** Without a checker it goes by syntax alone, and over-approximates the lenient reads. */
  constructor(private readonly checker: TypeScript.TypeChecker | null) {}

  readAt(node: Node): Read | null {
    const lookup = this.lookupOf(node);
    if (lookup === "dictionary") return this.isLenient(node) ? "optionalEntry" : "entry";
    if (lookup) return this.isLenient(node) ? "lenient" : null;
    return this.holderUse(node);
  }

  /** The kind of container, if `node` is an access or a pattern element that may find nothing. */
  private lookupOf(node: Node): LookupKind | null {
    const isItem =
      ts.isBindingElement(node) && ts.isArrayBindingPattern(node.parent) && !node.dotDotDotToken;
    const isAccess = ts.isElementAccessExpression(node) || ts.isPropertyAccessExpression(node);
    if (!isItem && !isAccess) return null;
    const { checker } = this;
    if (!checker) return ts.isPropertyAccessExpression(node) ? null : "array";
    const whole = checker
      .getTypeAtLocation(isAccess ? node.expression : node.parent)
      .getNonNullableType();
    const owner = checker.getBaseConstraintOfType(whole) ?? whole;
    if (
      ts.isElementAccessExpression(node) &&
      checker.isTypeAssignableTo(owner, checker.getStringType()) &&
      !hasFlag(owner, ts.TypeFlags.Any | ts.TypeFlags.Never)
    )
      return "array";
    if (!checker.isArrayLikeType(owner))
      return isAccess && isDictionary(owner, checker) ? "dictionary" : null;
    if (ts.isPropertyAccessExpression(node)) return null;
    const index = ts.isElementAccessExpression(node)
      ? node.argumentExpression.getText()
      : String(node.parent.elements.findIndex((element) => element === node));
    return checker.isTupleType(owner) && owner.getProperty(index) ? null : "array";
  }

  /** Whether the lookup at `node` gives undefined where it finds nothing. */
  isLenient(node: Node): boolean {
    const lookup = this.lookupOf(node);
    if (!lookup) return false;
    if (ts.isBindingElement(node))
      return (
        !!node.initializer || this.declares(node, ts.TypeFlags.Undefined) || this.isHolder(node)
      );
    if (ts.isOptionalChain(node) || this.declares(node, ts.TypeFlags.Undefined)) return true;
    const holder = this.receiverOf(node);
    return (
      this.testsPresence(this.testOf(node, lookup === "dictionary"), node, lookup) ||
      (!!holder && this.isHolder(holder))
    );
  }

  /** A holder is a variable that may get undefined from a lookup, despite its type. */
  isHolder(declaration: Node): boolean {
    return getOrInsert(this.holders, declaration, () => this.holds(declaration as Declared));
  }

  /** Classifies a use of a holder: "optional" if undefined is allowed there, otherwise "held". */
  private holderUse(node: Node): "optional" | "held" | null {
    const declaration = ts.isIdentifier(node) ? this.declarationOf(node) : undefined;
    if (!declaration || (declaration as Declared).name === node || !this.isHolder(declaration))
      return null;
    const { parent } = withParentheses(node);
    if (isAssignment(parent) && parent.left === withParentheses(node)) return null;
    return this.testOf(node, true) ? "optional" : "held";
  }

  private holds(declaration: Declared): boolean {
    const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
    const home = isVariable && ts.isIdentifier(declaration.name) && enclosingFunction(declaration);
    if (!home || this.declares(declaration, ts.TypeFlags.Undefined)) return false;
    const isPatterned = ts.isBindingElement(declaration);
    if (isPatterned && declaration.initializer) return false;
    const first = isPatterned ? declaration : declaration.initializer;
    if (isConst(declaration) && !(first && this.lookupOf(first))) return false;
    const uses: Node[] = [];
    eachNode(home, (node) => this.isUseOf(declaration, node) && uses.push(node));
    const later = uses.flatMap(({ parent }, i) =>
      isAssignment(parent) && parent.left === uses[i] ? [parent.right] : [],
    );
    return [first ?? [], later].flat().some((source) => {
      const lookup = this.lookupOf(source);
      if (!lookup) return false;
      if (isPatterned && uses.length === 0) return true;
      const testsPresence = (use: Node): boolean =>
        this.testsPresence(this.testOf(use, lookup === "dictionary"), declaration, lookup);
      return uses.some(testsPresence) || this.isLengthTestedLater(source, home);
    });
  }

  /** As in `const [first] = xs; if (xs.length === 0) return;`. */
  private isLengthTestedLater(source: Node, home: Node): boolean {
    const whole = ts.isBindingElement(source)
      ? (source.parent.parent as Declared).initializer
      : (source as TypeScript.ElementAccessExpression).expression;
    const measures = (node: Node): boolean =>
      ts.isPropertyAccessExpression(node) &&
      node.name.text === "length" &&
      node.expression.getText() === whole?.getText();
    const isTest = (node: Node): boolean =>
      !!ts.findAncestor(node, (up) => (ts.isStatement(up) ? "quit" : isTested(up)));
    return (
      !someNode(home, (node) => node.end <= source.pos && measures(node)) &&
      someNode(home, (node) => node.pos >= source.end && measures(node) && isTest(node))
    );
  }

  private isUseOf(declaration: Declared, node: Node): boolean {
    const isNamed =
      ts.isIdentifier(node) &&
      node !== declaration.name &&
      node.text === declaration.name.getText();
    return isNamed && (!this.checker || this.declarationOf(node) === declaration);
  }

  private declarationOf(name: Node): Node | undefined {
    const { checker } = this;
    const { parent } = name;
    return ts.isShorthandPropertyAssignment(parent)
      ? checker?.getShorthandAssignmentValueSymbol(parent)?.valueDeclaration
      : checker?.getSymbolAtLocation(name)?.valueDeclaration;
  }

  /** The variable that gets the value at `node`. */
  private receiverOf(node: Node): Node | undefined {
    const { parent } = node;
    if (ts.isVariableDeclaration(parent) && parent.initializer === node) return parent;
    const isGiven = isAssignment(parent) && parent.right === node && ts.isIdentifier(parent.left);
    return isGiven ? this.declarationOf(parent.left) : undefined;
  }

  private declares(node: Node, flag: TypeScript.TypeFlags): boolean {
    return hasFlag(this.checker?.getTypeAtLocation(node), flag);
  }

  /** Whether `use` tests that the lookup found an element, rather than the element's value. */
  private testsPresence(use: Test | null, element: Node, lookup: LookupKind): boolean {
    const { TypeFlags } = ts;
    if (!use || lookup === "dictionary") return use !== null;
    if (use === "nullish") return !this.declares(element, TypeFlags.Null);
    if (use === "truth")
      return !this.checker || this.declares(element, ~(TypeFlags.BooleanLike | TypeFlags.Never));
    return use !== "compared";
  }

  /** With `inArguments`, a field of a record argument counts too, as it may be a `Partial<T>`. */
  private testOf(written: Node, inArguments: boolean): Test | null {
    const node = withParentheses(written);
    const { parent } = node;
    if (isTested(node)) return "truth";
    if (ts.isTypeOfExpression(parent)) return "undefined";
    if (ts.isSwitchStatement(parent)) return "compared";
    if (ts.isOptionalChain(parent) && parent.expression === node)
      return "questionDotToken" in parent && parent.questionDotToken ? "nullish" : null;
    const own = ts.isBinaryExpression(parent) ? testByOperator(node, parent) : null;
    if (own) return own;
    const passesOn =
      ts.isConditionalExpression(parent) ||
      (ts.isBinaryExpression(parent) && /^(\?\?|\|\|)$/.test(parent.operatorToken.getText()));
    if (passesOn) return this.testOf(parent, inArguments);
    return this.isExpected(node, inArguments) ? "expected" : null;
  }

  private isExpected(node: Node, inArguments: boolean): boolean {
    const { checker } = this;
    const { parent } = node;
    if (ts.isCallExpression(parent)) {
      const callee = checker?.getResolvedSignature(parent)?.declaration;
      const parameter = callee?.parameters[parent.arguments.indexOf(node as TypeScript.Expression)];
      const isOwn =
        parameter &&
        ts.isParameter(parameter) &&
        !parameter.getSourceFile().isDeclarationFile &&
        !parameter.initializer;
      return !!isOwn && this.declares(parameter, ts.TypeFlags.Undefined);
    }
    const isField = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
    const counts = isField
      ? inArguments || !ts.isCallExpression(parent.parent.parent)
      : (ts.isVariableDeclaration(parent) && !!parent.type) ||
        isAssignment(parent) ||
        !!returnedBy(node)?.type;
    return (
      counts &&
      hasFlag(checker?.getContextualType(node as TypeScript.Expression), ts.TypeFlags.Undefined)
    );
  }
}

const SIGNS =
  /\b(undefined|Partial|Record|fromEntries)\b|[\w"']\?\s*:|\[\s*\w+\s*:\s*(string|number)\s*\]/;

/** Whether the file may use undefined on purpose, by its syntax alone. */
export function mayMeanUndefined(source: TypeScript.SourceFile): boolean {
  const lookups = new Lookups(null);
  const isKeyed = ts.isComputedPropertyName;
  return (
    SIGNS.test(source.text) || someNode(source, (node) => isKeyed(node) || lookups.isLenient(node))
  );
}
