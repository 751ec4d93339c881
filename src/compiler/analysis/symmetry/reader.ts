/**
 * Follows values through expressions. An expression of the parameters alone is not looked into: it is
 * noted as a constant, and a permutation must leave its value as it is.
 */
import type { Span } from "../../../support/source.js";
import { op } from "../../ir/build.js";
import type { Expr, ExprOf, Op, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../../ir/model.js";
import type { Steps } from "../../ir/steps.js";
import { freeVariables } from "../../ir/walk.js";
import { spelledOut } from "../casts.js";
import { stepTestsOf } from "../step-tests.js";
import { arrayOf, type Break, CAUSES, mapOf, resultOf, setOf } from "./operations.js";
import { bodyOf, indexedBy, isAssignment, isOp, isSum, tallied } from "./patterns.js";
import { ELEMENT, fieldPart, itemPart, KEY, Shape } from "./shape.js";

/** A function is read anew at each call, so that it may serve several sorts; but only this often. */
const MOST_READINGS = 200;
const ORDERINGS: readonly Op[] = ["lt", "le", "gt", "ge"];

export interface Constant {
  readonly expr: Expr;
  readonly shape: Shape;
  readonly span: Span;
}

/** A comparison of a sort's values with a constant. It parts those below that from those above. */
export interface Threshold extends Constant {
  /** Whether the constant's own value goes with those below. */
  readonly isInclusive: boolean;
}

/** A comparison with the length of an array. That is harmless for the array's own positions. */
interface LengthTest {
  readonly shape: Shape;
  readonly positions: Shape;
  readonly span: Span;
}

/** A variable has a shape, or else it stands for a constant. */
export type Scope = ReadonlyMap<Variable, Shape | Expr>;

const within = (scope: Scope, variable: Variable, held: Shape | Expr): Scope =>
  new Map(scope).set(variable, held);

export class Reader {
  readonly constants: Constant[] = [];
  readonly thresholds: Threshold[] = [];
  readonly lengthTests: LengthTest[] = [];
  /** The positions of arrays that grow, or whose end is looked at. An empty one would single out 0. */
  readonly ends: { readonly positions: Shape; readonly span: Span }[] = [];
  /** Each `items[i] = x`. It is read as if it never appended, and must not if the positions are permuted. */
  readonly assignments: { readonly expr: Expr; readonly positions: Shape }[] = [];
  /** The innermost place that is known. */
  span: Span;
  private readonly definitions: ReadonlyMap<string, FunctionDef>;
  private readonly readings = new Map<FunctionDef | GeneratorDef, number>();
  /** The parameters and the result of each definition that is read once for all its calls. */
  private readonly shared = new Map<FunctionDef | GeneratorDef, readonly Shape[]>();
  private readonly free = new WeakMap<Expr, readonly Variable[]>();

  constructor(
    private readonly ir: ModelIR,
    private readonly state: Shape,
  ) {
    this.span = ir.span;
    this.definitions = new Map(stepTestsOf(ir).functions.map((def) => [def.name, def]));
  }

  steps(steps: Steps, scope: Scope): void {
    switch (steps.kind) {
      case "yield":
        return void this.state.join(this.expr(steps.state, scope));
      case "choice":
        return steps.options.forEach((option) => this.steps(option, scope));
      case "if":
        this.expr(steps.condition, scope);
        return [steps.then, steps.else].forEach((side) => this.steps(side, scope));
      case "each":
        return this.steps(
          steps.body,
          within(scope, steps.variable, this.members(steps.domain, scope)),
        );
      case "let":
        return this.steps(steps.body, within(scope, steps.variable, this.held(steps.value, scope)));
      case "call": {
        const def = this.ir.generators.find(({ name }) => name === steps.callee) as GeneratorDef;
        this.call(def, steps.args, scope, (inner) => (this.steps(def.body, inner), new Shape()));
      }
    }
  }

  expr(expr: Expr, scope: Scope): Shape {
    return this.at(expr, () => {
      const closed = this.closed(expr, scope);
      return closed ? this.constant(closed) : this.open(expr, scope);
    });
  }

  private at<T>(expr: Expr, read: () => T): T {
    const outer = this.span;
    this.span = expr.span ?? outer;
    const result = read();
    this.span = outer;
    return result;
  }

  private readonly broken: Break = (cause, ...shapes) => {
    const breach = { cause, span: this.span };
    for (const shape of shapes) shape.break(breach);
    return new Shape().break(breach);
  };

  /** The expression with its variables defined, if they all stand for constants. */
  private closed(expr: Expr, scope: Scope): Expr | null {
    const free = this.free.get(expr) ?? [...freeVariables(expr)];
    this.free.set(expr, free);
    if (free.some((variable) => scope.get(variable) instanceof Shape)) return null;
    return free.reduce<Expr>(
      (body, variable) => ({
        kind: "let",
        variable,
        value: scope.get(variable) as Expr,
        body,
        type: body.type,
      }),
      expr,
    );
  }

  private constant(expr: Expr): Shape {
    const shape = new Shape();
    if (expr.type.kind !== "bool") this.constants.push({ expr, shape, span: this.span });
    // Each of 0, 1, 2, … is its own position.
    if (isOp(bodyOf(expr), "upTo")) shape.part(KEY).join(shape.part(ELEMENT));
    return shape;
  }

  private held(expr: Expr, scope: Scope): Shape | Expr {
    return this.closed(expr, scope) ?? this.expr(expr, scope);
  }

  private open(expr: Expr, scope: Scope): Shape {
    const read = (part: Expr): Shape => this.expr(part, scope);
    const filled = (shape: Shape, fields: ExprOf<"record">["fields"]): Shape => {
      for (const { name, value } of fields) shape.part(fieldPart(name)).join(read(value));
      return shape;
    };
    switch (expr.kind) {
      case "variable":
        return scope.get(expr.variable) as Shape;
      case "call": {
        const def = this.definitions.get(expr.callee) as FunctionDef;
        return this.call(def, expr.args, scope, (inner) => this.expr(def.body, inner));
      }
      case "op":
        return this.operation(expr, scope);
      case "collection":
        return this.collection(expr, expr.items.map(read));
      case "record":
      case "variant":
        return this.tagged(expr, filled(new Shape(), expr.fields));
      case "update":
        return filled(read(expr.base), expr.fields);
      case "isVariant":
        return (this.tagged(expr.base, read(expr.base)), new Shape());
      case "field":
        return this.tagged(expr.base, read(expr.base)).part(fieldPart(expr.name));
      case "item":
        return read(expr.base).part(itemPart(expr.index));
      case "if":
        if (isAssignment(expr)) return this.assignment(expr, read(expr.else));
        return (read(expr.condition), read(expr.then).join(read(expr.else)));
      case "let":
        return this.expr(expr.body, within(scope, expr.variable, this.held(expr.value, scope)));
      case "bind":
        return this.bind(expr, scope);
      case "fold":
        return this.fold(expr, scope);
      case "cast":
        return read(spelledOut(expr));
      case "literal":
      case "parameter":
      case "fail":
        return this.constant(expr);
    }
  }

  private assignment(expr: Expr, array: Shape): Shape {
    this.assignments.push({ expr, positions: array.part(KEY) });
    return array;
  }

  private tagged({ type }: Expr, shape: Shape): Shape {
    if (type.kind === "union") this.broken(CAUSES.tag, shape.part(fieldPart(type.discriminant)));
    return shape;
  }

  private collection({ type }: Expr, items: readonly Shape[]): Shape {
    if (type.kind === "set") return setOf(new Shape().join(...items));
    if (type.kind === "seq")
      return arrayOf(new Shape().join(...items), this.broken(CAUSES.position));
    const tuple = new Shape();
    items.forEach((item, i) => tuple.part(itemPart(i)).join(item));
    return tuple;
  }

  private call(
    def: FunctionDef | GeneratorDef,
    args: readonly Expr[],
    scope: Scope,
    read: (inner: Scope) => Shape,
  ): Shape {
    const readings = this.readings.get(def) ?? 0;
    this.readings.set(def, readings + 1);
    const { parameters } = def;
    if (readings < MOST_READINGS && !("recursive" in def && def.recursive))
      return read(new Map(parameters.map((one, i) => [one, this.held(args[i], scope)])));
    let shapes = this.shared.get(def);
    if (!shapes) {
      const fresh = (shapes = [...parameters, def].map(() => new Shape()));
      this.shared.set(def, fresh);
      fresh[parameters.length].join(read(new Map(parameters.map((one, i) => [one, fresh[i]]))));
    }
    for (const [i, arg] of args.entries()) shapes[i].join(this.expr(arg, scope));
    return shapes[parameters.length];
  }

  private operation(expr: ExprOf<"op">, scope: Scope): Shape {
    const { op: name, args, type } = expr;
    const indexed = indexedBy(expr);
    if (indexed) {
      const positions = this.expr(indexed, scope).part(KEY);
      return name === "upTo" ? arrayOf(positions, positions) : setOf(positions);
    }
    if (
      (name === "eq" || name === "ne" || ORDERINGS.includes(name)) &&
      this.isBoundTest(expr, scope)
    )
      return new Shape();
    if (name === "elements") return setOf(this.members(args[0], scope));
    if (name === "length" || name === "isEmpty") {
      this.members(args[0], scope, name === "length");
      return this.broken(CAUSES.count);
    }
    const result = resultOf(
      name,
      args.map((arg) => this.tagged(arg, this.expr(arg, scope))),
      this.broken,
    );
    if (name === "append") this.ends.push({ positions: result.part(KEY), span: this.span });
    // It throws on a string that the type lacks.
    if (name === "convert" && type.kind === "enum") {
      const items = type.members.map((value): Expr => ({ kind: "literal", value, type }));
      this.constant({ kind: "collection", items, type: { kind: "set", of: type } })
        .part(ELEMENT)
        .join(result);
    }
    return result;
  }

  /** Reads a comparison with a length, or by size with a constant. Gives false for any other. */
  private isBoundTest({ op: name, args }: ExprOf<"op">, scope: Scope): boolean {
    const { span } = this;
    const bounds = args.map((arg) => this.closed(arg, scope));
    const side = bounds.findIndex(Boolean);
    if (side >= 0) {
      if (!ORDERINGS.includes(name)) return false;
      const isInclusive = (name === "le" || name === "gt") === (side === 1);
      const shape = this.expr(args[1 - side], scope);
      this.thresholds.push({ expr: bounds[side] as Expr, shape, span, isInclusive });
      return true;
    }
    const place = args.findIndex((arg) => isOp(arg, "length") && arg.args[0].kind !== "bind");
    if (place < 0) return false;
    const positions = this.expr((args[place] as ExprOf<"op">).args[0], scope).part(KEY);
    const isWithin = (place === 1 ? ["lt", "ge"] : ["gt", "le"]).includes(name);
    if (!isWithin) this.ends.push({ positions, span });
    this.lengthTests.push({ shape: this.expr(args[1 - place], scope), positions, span });
    return true;
  }

  /** The shape of the elements of a set, or of an array whose order does not matter. */
  private members(domain: Expr, scope: Scope, countsRepeats = false): Shape {
    const { type } = domain;
    if (type.kind !== "seq") return this.expr(domain, scope).part(ELEMENT);
    const inner = (part: Expr, where = scope): Shape => this.members(part, where, countsRepeats);
    return this.at(domain, () => {
      const closed = this.closed(domain, scope);
      if (isOp(domain, "sorted") || isOp(domain, "reverse")) return inner(domain.args[0]);
      if (closed && !countsRepeats)
        return this.constant(op("elements", { kind: "set", of: type.of }, closed)).part(ELEMENT);
      if (closed) return this.constant(tallied(closed, type.of)).part(KEY);
      if (isOp(domain, "concat")) return inner(domain.args[0]).join(inner(domain.args[1]));
      if (domain.kind === "let")
        return inner(domain.body, within(scope, domain.variable, this.held(domain.value, scope)));
      if (domain.kind !== "bind") return this.expr(domain, scope).part(ELEMENT);
      const element = inner(domain.domain);
      const bound = within(scope, domain.variable, element);
      if (domain.binder === "flatMap") return inner(domain.body, bound);
      const image = this.expr(domain.body, bound);
      return domain.binder === "filter" ? element : image;
    });
  }

  private bind({ binder, variable, domain, body, type }: ExprOf<"bind">, scope: Scope): Shape {
    const whole = type.kind === "seq" ? this.expr(domain, scope) : null;
    const element = whole?.part(ELEMENT) ?? this.members(domain, scope);
    const image = this.expr(body, within(scope, variable, element));
    if (binder === "all" || binder === "any") return new Shape();
    if (binder === "sum") return this.broken(CAUSES.arithmetic, image);
    if (binder === "toMap") return mapOf(element, image);
    if (binder === "map") return whole ? arrayOf(image, whole.part(KEY)) : setOf(image);
    const kept = binder === "filter" ? element : image.part(ELEMENT);
    if (!whole) return setOf(kept);
    return arrayOf(kept, this.broken(CAUSES.position, whole.part(KEY), image.part(KEY)));
  }

  private fold(expr: ExprOf<"fold">, scope: Scope): Shape {
    const { accumulator, variable, domain, body } = expr;
    const total = this.expr(expr.initial, scope);
    const whole = isSum(body, accumulator) ? null : this.expr(domain, scope);
    if (whole) this.broken(CAUSES.position, whole.part(KEY));
    const element = whole?.part(ELEMENT) ?? this.members(domain, scope, true);
    return total.join(
      this.expr(body, within(within(scope, accumulator, total), variable, element)),
    );
  }
}
