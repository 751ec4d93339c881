/** The partial evaluator's statements: declarations, loops over constants, writes to tables. */
import { ts } from "ts-morph";
import { isIncrement, stripped } from "../../../../support/typescript/nodes.js";
import { rootOf } from "../../source/mutations.js";
import { orDefault } from "../../expressions/nullish.js";
import { type Binding, type Scope, valued } from "../../scope/scope.js";
import { refuse } from "../../source/refusals.js";
import { isAccess, type VariableNode } from "../../source/syntax.js";
import { deferredOf } from "./residual.js";
import { isTrue, memberAt, notStatic, primitiveOf, type StaticValue } from "./values.js";
import type { PartialEvaluator } from "./evaluator.js";

const Kind = ts.SyntaxKind;

/** A statement falls through, continues its loop, or returns a value. */
type Outcome = "next" | "continue" | StaticValue;

export class Executor {
  /** The call on whose behalf a `forEach` runs its callback. */
  filling: object | null = null;

  constructor(private readonly evaluator: PartialEvaluator) {}

  declare(declaration: VariableNode, given: StaticValue, scope: Scope): void {
    const { name, initializer } = declaration;
    const isMissing = given.kind === "primitive" && given.value === undefined;
    const value =
      isMissing && initializer && !ts.isVariableDeclaration(declaration)
        ? this.evaluator.of(initializer, scope)
        : given;
    // A residual value may still be undefined, so the default must be compiled too.
    const orElse = (whole: Binding): Binding =>
      given.kind === "residual" &&
      whole.kind === "value" &&
      initializer &&
      !ts.isVariableDeclaration(declaration)
        ? valued(orDefault(whole.value, initializer, scope))
        : whole;
    if (ts.isIdentifier(name)) return scope.bind(declaration, deferredOf(value, orElse));
    const missing = this.evaluator
      .site(name as ts.Node as ts.Expression, scope)
      .primitive(undefined);
    name.elements.forEach((element, i) => {
      if (ts.isOmittedExpression(element)) return;
      if (element.dotDotDotToken) notStatic();
      const part = ts.isArrayBindingPattern(name)
        ? this.evaluator.itemsOf(value)[i]
        : this.evaluator.membersOf(value)[
            this.evaluator.keyOf(element.propertyName ?? (element.name as ts.Identifier), scope)
          ]?.value;
      this.declare(element, part ?? missing, scope);
    });
  }

  executed(node: ts.Statement, scope: Scope): Outcome {
    const of = (part: ts.Expression): StaticValue => this.evaluator.of(part, scope);
    this.evaluator.step();
    if (ts.isBlock(node))
      return node.statements.reduce(
        (outcome: Outcome, one) => (outcome === "next" ? this.executed(one, scope) : outcome),
        "next",
      );
    if (ts.isReturnStatement(node)) return of(node.expression ?? notStatic());
    if (ts.isContinueStatement(node) && !node.label) return "continue";
    if (ts.isExpressionStatement(node)) return this.performed(node.expression, scope);
    if (ts.isIfStatement(node)) {
      const taken = isTrue(of(node.expression)) ? node.thenStatement : node.elseStatement;
      return taken ? this.executed(taken, scope) : "next";
    }
    if (ts.isForOfStatement(node) || ts.isForStatement(node)) return this.looped(node, scope);
    if (!ts.isVariableStatement(node))
      return ts.isDeclarationStatement(node) ? "next" : notStatic();
    for (const one of node.declarationList.declarations) {
      if (this.evaluator.compilation.mutations.isReassigned(one)) notStatic();
      this.declare(one, of(one.initializer ?? notStatic()), scope);
    }
    return "next";
  }

  private looped(node: ts.ForOfStatement | ts.ForStatement, scope: Scope): Outcome {
    const list = node.initializer;
    const [declaration] =
      list && ts.isVariableDeclarationList(list) && list.flags & ts.NodeFlags.BlockScoped
        ? list.declarations
        : notStatic();
    for (const item of ts.isForOfStatement(node)
      ? this.evaluator.itemsOf(this.evaluator.of(node.expression, scope))
      : this.counted(node, declaration, scope)) {
      const inner = scope.loading();
      this.declare(declaration, item, inner);
      const outcome = this.executed(node.statement, inner);
      if (typeof outcome !== "string") return outcome;
    }
    return "next";
  }

  private *counted(
    { condition, incrementor }: ts.ForStatement,
    declaration: ts.VariableDeclaration,
    scope: Scope,
  ): Generator<StaticValue> {
    const counts =
      incrementor &&
      isIncrement(incrementor) &&
      incrementor.operator === Kind.PlusPlusToken &&
      incrementor.operand.getText() === declaration.name.getText();
    const { initializer } = declaration;
    if (!counts || !condition || !initializer) notStatic();
    for (let n = Number(primitiveOf(this.evaluator.of(initializer, scope))); ; n++) {
      const [inner, counter] = [
        scope.loading(),
        this.evaluator.site(initializer, scope).primitive(n),
      ];
      this.declare(declaration, counter, inner);
      if (!isTrue(this.evaluator.value({ node: condition, scope: inner }))) return;
      yield counter;
    }
  }

  /** The table being written to. It must be this call's own, or it could be seen half filled. */
  private table(node: ts.Expression, scope: Scope): StaticValue & { owner: object } {
    const table = rootOf(node) === stripped(node) ? this.evaluator.of(node, scope) : notStatic();
    if (!("owner" in table)) notStatic();
    if (table.owner !== this.evaluator.owner)
      refuse(
        node,
        "model-shape",
        "this fills a table that was made elsewhere",
        "Make the table in this function, and return it.",
      );
    return table;
  }

  /** `table[key] = value`, `push`, `Object.assign` or `forEach`. */
  performed(written: ts.Expression, scope: Scope): Outcome {
    const node = stripped(written);
    const of = (part: ts.Expression): StaticValue => this.evaluator.of(part, scope);
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.EqualsToken) {
      const { left, right } = node;
      if (!isAccess(left)) notStatic();
      const table = this.table(left.expression, scope);
      const key =
        "name" in left ? left.name.text : String(primitiveOf(of(left.argumentExpression)));
      if (table.kind !== "object") notStatic();
      table.members[key] = { ...memberAt(of(right)), at: node, source: { node: right, scope } };
      return "next";
    }
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) notStatic();
    const { expression, name } = node.expression;
    if (name.text === "forEach") {
      const [callback, outer] = [this.evaluator.callable(of(node.arguments[0])), this.filling];
      const index = this.evaluator.site(node, scope);
      this.filling = this.evaluator.owner;
      try {
        const list = of(expression);
        this.evaluator
          .itemsOf(list)
          .forEach((item, i) =>
            this.evaluator.run(
              callback,
              [item, index.primitive(i), list],
              undefined,
              this.evaluator.owner,
            ),
          );
      } finally {
        this.filling = outer;
      }
      return "next";
    }
    const isAssign = node.expression.getText() === "Object.assign";
    const table = this.table(isAssign ? node.arguments[0] : expression, scope);
    const given = this.evaluator.listed(node.arguments.slice(Number(isAssign)), scope);
    if (isAssign && table.kind === "object")
      for (const more of given) Object.assign(table.members, this.evaluator.membersOf(more));
    else if (name.text === "push" && table.kind === "list") table.items.push(...given);
    else notStatic();
    return "next";
  }
}
