/** Collects the assumptions to be checked against the loaded model (see ir/expectations.ts). */
import { ts } from "ts-morph";
import { getOrInsert } from "../../../support/maps.js";
import { stripped } from "../../../support/typescript/nodes.js";
import { anyValue, type Definition, parameter, withLets } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type {
  ClosureExpectations,
  Expectation,
  Expectations,
  Expected,
  Values,
} from "../../ir/expectations.js";
import type { Field } from "../../ir/types.js";
import { substitute } from "../../ir/walk.js";
import type { Callable, Resolved, Scope } from "../scope/scope.js";
import { declarationOf } from "../source/checker.js";
import { isInModel, isRuntimeFile } from "../source/program.js";
import { isUse, isWithin, spanIn, spanOf } from "../source/syntax.js";
import type { ScopedNode } from "../statements/partial-evaluation/values.js";
import { REFUSED } from "../types/basic.js";
import { functionOf } from "./entries.js";

/** Closes an expression over the variables of the enclosing `forAll`s. */
type Close = (value: Expr) => Expr;

/** A free variable of a function. */
interface Free {
  readonly node: ts.Expression;
  readonly declaration: ts.Declaration;
}

function freeVariablesOf({ node: fn, scope: { checker } }: Callable): Free[] {
  const found: Free[] = [];
  function note(node: ts.Expression, name: ts.Node): void {
    const declaration = declarationOf(checker, name);
    if (!declaration || !isInModel(declaration)) return;
    const { parent } = node;
    if (ts.isSourceFile(declaration)) {
      if (ts.isPropertyAccessExpression(parent)) note(parent, parent.name);
    } else if (!isWithin(declaration, fn)) found.push({ node, declaration });
  }
  function visit(node: ts.Node): void {
    if (ts.isTypeNode(node)) return;
    const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
    if (ts.isIdentifier(node) && isUse(node) && !isMember) note(node, node);
    node.forEachChild(visit);
  }
  [...fn.parameters, fn.body ?? []].flat().forEach(visit);
  return found;
}

/** The name under which its file binds the declaration; null unless it is at the top level. */
function nameInFile(declaration: ts.Declaration): string | null {
  if (ts.isExportAssignment(declaration)) return "default";
  const statement = ts.findAncestor(
    declaration,
    (up) => ts.isStatement(up) || ts.isFunctionLike(up),
  );
  const isDeclaring = statement && (statement === declaration || ts.isVariableStatement(statement));
  if (!isDeclaring || !ts.isSourceFile(statement.parent)) return null;
  return ts.getNameOfDeclaration(declaration)?.getText() ?? "default";
}

/** `a`, `a.b` and `a.b.c`, for the name `a` in `a.b.c`. */
function accessesAt(node: ts.Expression): ts.Expression[] {
  let outer = node;
  while (stripped(outer.parent as ts.Expression) === node) outer = outer.parent as ts.Expression;
  return ts.isPropertyAccessExpression(outer.parent) ? [node, ...accessesAt(outer.parent)] : [node];
}

/** The functions that `node[key](…)` may call. */
function tableCalledAt(node: ts.Expression, scope: Scope): Iterable<[string, Callable]> {
  const { parent } = node;
  if (!ts.isElementAccessExpression(parent) || parent.expression !== node) return [];
  return scope.compilation.refusals.attempt(node, () => scope.functionTable(node)) ?? [];
}

/** Records an expectation for each free variable of the compiled functions, transitively. */
export class ExpectationCollector {
  private readonly files = new Map<string, Expectation[]>();
  private readonly closures: ClosureExpectations[] = [];
  private readonly values: Expr[] = [];
  private readonly arguments: Field[] = [];
  private readonly indices = new Map<ts.Node, Map<Scope | null, number>>();
  private readonly seen = new Set<string>();
  /** Deferred until the IR is final, because compiling a free variable must not affect it. */
  readonly pending: (() => void)[] = [];

  /** Runs the deferred work. `finish` finalises the expected values as IR. */
  collect(
    model: readonly Expectation[],
    finish: (values: readonly Expr[], parameters: readonly Field[]) => Values,
  ): Expectations {
    this.values.push(...this.arguments.map(({ type }) => anyValue(type)));
    for (const work of this.pending) work();
    const { files, closures } = this;
    return { model, files, closures, values: finish(this.values, this.arguments) };
  }

  /** Adds a parameter for the variable of a `forAll`. Returns its index and a use of it. */
  argument({ type }: Variable, at: ts.Node): [number, Expr] {
    const name = String(this.arguments.length);
    this.arguments.push({ name, type, span: spanOf(at) });
    return [Number(name), parameter(name, type)];
  }

  ofFunction(callee: Callable, close: Close): Expected {
    const { node, declaration, scope } = callee;
    const index = this.closureOf(callee, close);
    const name = declaration && nameInFile(declaration);
    return name && !scope.compilation.mutations.isReassigned(declaration)
      ? { kind: "declared", file: spanOf(node).file, name }
      : { kind: "closure", index };
  }

  private closureOf(callee: Callable, close: Close): number {
    const { node, scope } = callee;
    const free = freeVariablesOf(callee);
    const isOwn = ({ declaration }: Free): boolean =>
      !nameInFile(declaration) || !!scope.bound(declaration);
    const key = free.some(isOwn) ? scope : null;
    const known = getOrInsert(this.indices, node, () => new Map());
    const index = known.get(key) ?? this.closures.length;
    if (known.has(key)) return index;
    known.set(key, index);
    const start = Math.max(node.getStart(), node.parameters.pos);
    const captured: Expectation[] = [];
    const [from, to] = [spanOf(node), spanIn(node.getSourceFile(), start, start)];
    this.closures.push({ from, to, captured });
    this.pending.push(() => {
      for (const one of free) this.follow(one, scope, close, isOwn(one) ? index : null, captured);
    });
    return index;
  }

  /** Records the expected value of the longest resolvable access `a.b.c` from a free variable. */
  private follow(
    { node, declaration }: Free,
    scope: Scope,
    close: Close,
    closure: number | null,
    captured: Expectation[],
  ): void {
    const { file } = spanOf(declaration);
    const inFile = nameInFile(declaration);
    const root = inFile ?? ts.getNameOfDeclaration(declaration)?.getText() ?? "";
    const accesses = accessesAt(node);
    const names = accesses.map((one, i) =>
      i === 0 ? root : (one as ts.PropertyAccessExpression).name.text,
    );
    const expectations = (): Expectation[] =>
      inFile ? getOrInsert(this.files, file, () => []) : captured;
    const keyOf = (path: string[]): string =>
      JSON.stringify([closure, file, declaration.pos, path]);
    for (const [name, callee] of tableCalledAt(accesses[accesses.length - 1], scope)) {
      const path = [...names, name];
      if (this.seen.has(keyOf(path))) continue;
      this.seen.add(keyOf(path));
      expectations().push({
        path,
        expected: this.ofFunction(callee, close),
        at: spanOf(callee.node),
      });
    }
    for (let length = accesses.length; length > 0; length--) {
      const path = names.slice(0, length);
      const key = keyOf(path);
      if (this.seen.has(key)) return;
      const expected = this.expectedAt(accesses[length - 1], scope, close);
      if (expected === "no meaning") continue;
      this.seen.add(key);
      if (!expected) return;
      const at = spanOf(length === 1 && !ts.isParameter(declaration) ? declaration : node);
      expectations().push({ path, expected, at });
      return;
    }
  }

  /** Null if `node` cannot be compiled, in which case no compiled code evaluates it. */
  private expectedAt(
    node: ts.Expression,
    scope: Scope,
    close: Close,
  ): Expected | "no meaning" | null {
    const { refusals, definitions } = scope.compilation;
    const expectedOf = (resolved: Resolved | null): Expected | "no meaning" | null => {
      if (!resolved) return "no meaning";
      if (resolved.kind === "function")
        return isRuntimeFile(resolved.node.getSourceFile())
          ? null
          : this.ofFunction(resolved, close);
      const value =
        resolved.kind === "constant"
          ? definitions.constant(resolved.declaration, node, scope)
          : resolved.kind === "value" && resolved.value;
      if (!value || value.type === REFUSED) return null;
      return { kind: "value", index: this.values.push(close(value)) - 1, type: value.type };
    };
    return refusals.attempt(node, () => expectedOf(scope.resolve(node))) ?? null;
  }
}

/** A path into the model's definition, such as `properties.Live.goal`, that takes expectations. */
export class Slot {
  constructor(
    private readonly collector: ExpectationCollector,
    private readonly expectations: Expectation[],
    private readonly path: readonly string[] = [],
    private readonly close: Close = (value) => value,
  ) {}

  at(...names: string[]): Slot {
    return new Slot(this.collector, this.expectations, [...this.path, ...names], this.close);
  }

  expect(expected: Expected, at: ts.Node): void {
    this.expectations.push({ path: this.path, expected, at: spanOf(at) });
  }

  expectValue<T extends string | undefined>(value: T, at: ts.Node): T {
    this.expect({ kind: "primitive", value }, at);
    return value;
  }

  expectNames(names: readonly string[], at: ts.Node): void {
    this.expect({ kind: "names", names }, at);
  }

  /** The function that `source` evaluates to, which the loaded model must have here. */
  expectFunction(source: ScopedNode): Callable {
    const [{ collector, close }, callee] = [this, functionOf(source)];
    collector.pending.push(() => this.expect(collector.ofFunction(callee, close), callee.node));
    return callee;
  }

  /** The slot of the property that this `forAll` returns. `lets` destructure `variable`. */
  quantified(variable: Variable, lets: readonly Definition[], at: ts.Node): Slot {
    const [argument, standIn] = this.collector.argument(variable, at);
    const expectations: Expectation[] = [];
    this.expect({ kind: "forAll", argument, expectations }, at);
    const close: Close = (value) =>
      this.close(substitute(withLets(lets, value), variable, standIn));
    return new Slot(this.collector, expectations, [], close);
  }
}
