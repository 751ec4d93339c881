/**
 * TypeScript says that `xs[i]` and `r[k]` are always there. Where the code goes on to ask whether
 * one is, it gives undefined as in JavaScript; anywhere else a missing one is an error. So whichever is
 * chosen here, a run gives JavaScript's value or none.
 */
import type { ts as TypeScript } from "ts-morph";
import { typeScript } from "../../../../support/typescript/load.js";
import { eachNode, isAssignment, someNode } from "../../../../support/typescript/nodes.js";

type Node = TypeScript.Node;
type Type = TypeScript.Type;
type Declared =
  TypeScript.VariableDeclaration | TypeScript.BindingElement | TypeScript.ParameterDeclaration;

/** How the surroundings of a value allow for its being missing. */
type Use = "truth" | "nullish" | "undefined" | "compared" | "expected";

export type Lookup = "array" | "dictionary";

const TESTING = [
  "some",
  "every",
  "filter",
  "find",
  "findIndex",
  "findLast",
  "findLastIndex",
  "count",
];

function outermost(node: Node): Node {
  return typeScript().isParenthesizedExpression(node.parent) ? outermost(node.parent) : node;
}

/** The function whose result `node` is, if it is one. */
function returnedBy(node: Node): TypeScript.SignatureDeclaration | undefined {
  const ts = typeScript();
  const { parent } = node;
  if (ts.isArrowFunction(parent) && parent.body === node) return parent;
  return ts.isReturnStatement(parent) ? ts.findAncestor(parent, ts.isFunctionLike) : undefined;
}

/** Whether all that counts of the value at `node` is whether it is truthy. */
function isTested(written: Node): boolean {
  const ts = typeScript();
  const node = outermost(written);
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
    TESTING.includes(call.expression.name.text)
  );
}

function useInOperator(
  node: Node,
  { left, right, operatorToken }: TypeScript.BinaryExpression,
): Use | null {
  const sign = operatorToken.getText();
  if (node === left && /^(&&|\|\|)=?$/.test(sign)) return "truth";
  if (node === left && /^\?\?=?$/.test(sign)) return "nullish";
  if (!/^[!=]==?$/.test(sign)) return null;
  const other = (node === left ? right : left).getText();
  if (other === "undefined") return "undefined";
  return other === "null" && sign.length === 2 ? "nullish" : "compared";
}

export class MissingReads {
  private readonly holders = new Map<Node, boolean>();

  /** Without a checker it goes by the syntax alone, and finds more reads lenient than are. */
  constructor(private readonly checker: TypeScript.TypeChecker | null) {}

  /** What `node` looks into, if it is an access or a name in a pattern that can find nothing. */
  lookupOf(node: Node): Lookup | null {
    const ts = typeScript();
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
    if (!checker.isArrayLikeType(owner)) {
      const isDictionary =
        checker.getIndexInfosOfType(owner).length > 0 && owner.getProperties().length === 0;
      return isAccess && isDictionary ? "dictionary" : null;
    }
    if (ts.isPropertyAccessExpression(node)) return null;
    const index = isAccess
      ? (node as TypeScript.ElementAccessExpression).argumentExpression.getText()
      : String(
          (node.parent as TypeScript.ArrayBindingPattern).elements.indexOf(
            node as TypeScript.BindingElement,
          ),
        );
    return checker.isTupleType(owner) && owner.getProperty(index) ? null : "array";
  }

  /** Whether the lookup at `node` gives undefined where it finds nothing. */
  isLenient(node: Node): boolean {
    const ts = typeScript();
    const lookup = this.lookupOf(node);
    if (!lookup) return false;
    if (ts.isBindingElement(node))
      return (
        !!node.initializer || this.declares(node, ts.TypeFlags.Undefined) || this.isHolder(node)
      );
    if (ts.isOptionalChain(node) || this.declares(node, ts.TypeFlags.Undefined)) return true;
    const holder = this.receiverOf(node);
    return (
      this.asks(this.useOf(node, lookup === "dictionary"), node, lookup) ||
      (!!holder && this.isHolder(holder))
    );
  }

  /** Whether a variable may hold the undefined of a lookup, although its type does not say so. */
  isHolder(declaration: Node): boolean {
    const known = this.holders.get(declaration) ?? this.holds(declaration as Declared);
    this.holders.set(declaration, known);
    return known;
  }

  /** Whether `node` is a use of a holder, and then whether undefined may stand there. */
  holderUse(node: Node): "optional" | "held" | null {
    const declaration = typeScript().isIdentifier(node) ? this.declarationOf(node) : undefined;
    if (!declaration || (declaration as Declared).name === node || !this.isHolder(declaration))
      return null;
    const { parent } = outermost(node);
    if (isAssignment(parent) && parent.left === outermost(node)) return null;
    return this.useOf(node, true) ? "optional" : "held";
  }

  private holds(declaration: Declared): boolean {
    const ts = typeScript();
    const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
    const home =
      isVariable &&
      ts.isIdentifier(declaration.name) &&
      ts.findAncestor(declaration, ts.isFunctionLike);
    if (!home || this.declares(declaration, ts.TypeFlags.Undefined)) return false;
    const isPatterned = ts.isBindingElement(declaration);
    if (isPatterned && declaration.initializer) return false;
    const isConstant = ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
    const first = isPatterned ? declaration : declaration.initializer;
    if (isConstant && !(first && this.lookupOf(first))) return false;
    const uses: Node[] = [];
    eachNode(home, (node) => this.isUseOf(declaration, node) && uses.push(node));
    const later = uses.flatMap(({ parent }, i) =>
      isAssignment(parent) && parent.left === uses[i] ? [parent.right] : [],
    );
    return [first ?? [], later].flat().some((source) => {
      const lookup = this.lookupOf(source);
      if (!lookup) return false;
      if (isPatterned && uses.length === 0) return true;
      const asks = (use: Node): boolean =>
        this.asks(this.useOf(use, lookup === "dictionary"), declaration, lookup);
      return uses.some(asks) || this.isMeasuredLater(source, home);
    });
  }

  /** As in `const [first] = xs; if (xs.length === 0) return;`. */
  private isMeasuredLater(source: Node, home: Node): boolean {
    const ts = typeScript();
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
      typeScript().isIdentifier(node) &&
      node !== declaration.name &&
      node.text === declaration.name.getText();
    return isNamed && (!this.checker || this.declarationOf(node) === declaration);
  }

  private declarationOf(name: Node): Node | undefined {
    const { checker } = this;
    const { parent } = name;
    return typeScript().isShorthandPropertyAssignment(parent)
      ? checker?.getShorthandAssignmentValueSymbol(parent)?.valueDeclaration
      : checker?.getSymbolAtLocation(name)?.valueDeclaration;
  }

  /** The variable that gets the value at `node`. */
  private receiverOf(node: Node): Node | undefined {
    const ts = typeScript();
    const { parent } = node;
    if (ts.isVariableDeclaration(parent) && parent.initializer === node) return parent;
    const isGiven = isAssignment(parent) && parent.right === node && ts.isIdentifier(parent.left);
    return isGiven ? this.declarationOf(parent.left) : undefined;
  }

  private declares(node: Node, flag: TypeScript.TypeFlags): boolean {
    return this.has(this.checker?.getTypeAtLocation(node), flag);
  }

  private has(type: Type | undefined, flag: TypeScript.TypeFlags): boolean {
    return !!type && (type.isUnion() ? type.types : [type]).some(({ flags }) => flags & flag);
  }

  /** For an array, a test that the element's own type explains says nothing of the index. */
  private asks(use: Use | null, element: Node, lookup: Lookup): boolean {
    const { TypeFlags } = typeScript();
    if (!use || lookup === "dictionary") return use !== null;
    if (use === "nullish") return !this.declares(element, TypeFlags.Null);
    if (use === "truth")
      return !this.checker || this.declares(element, ~(TypeFlags.BooleanLike | TypeFlags.Never));
    return use !== "compared";
  }

  /** `inArguments` counts a record that is passed to a function, which may be a `Partial<T>`. */
  private useOf(written: Node, inArguments: boolean): Use | null {
    const ts = typeScript();
    const node = outermost(written);
    const { parent } = node;
    if (isTested(node)) return "truth";
    if (ts.isTypeOfExpression(parent)) return "undefined";
    if (ts.isSwitchStatement(parent)) return "compared";
    if (ts.isOptionalChain(parent) && parent.expression === node)
      return "questionDotToken" in parent && parent.questionDotToken ? "nullish" : null;
    const own = ts.isBinaryExpression(parent) ? useInOperator(node, parent) : null;
    if (own) return own;
    const passesOn =
      ts.isConditionalExpression(parent) ||
      (ts.isBinaryExpression(parent) && /^(\?\?|\|\|)$/.test(parent.operatorToken.getText()));
    if (passesOn) return this.useOf(parent, inArguments);
    return this.isExpected(node, inArguments) ? "expected" : null;
  }

  private isExpected(node: Node, inArguments: boolean): boolean {
    const ts = typeScript();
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
      this.has(checker?.getContextualType(node as TypeScript.Expression), ts.TypeFlags.Undefined)
    );
  }
}
