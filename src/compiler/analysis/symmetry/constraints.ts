/**
 * Sort inference for symmetry: collects the uses that limit how each sort may be permuted. An
 * expression of the parameters alone counts as a constant, which a permutation must preserve.
 */
import { getOrInsert } from "../../../support/maps.js";
import type { Span } from "../../../support/source.js";
import { collection, isOp, literal, op, withLet } from "../../ir/build.js";
import type { Expr, ExprOf, Op, Variable } from "../../ir/expr.js";
import type { ModelIR } from "../../ir/model.js";
import type { Inspection } from "../../ir/signatures.js";
import type { StepsExpr } from "../../ir/steps.js";
import { setType } from "../../ir/types.js";
import { children, freeVariables } from "../../ir/walk.js";
import { type AnalysedCall, SortInference, type SortScope, within } from "../sorts/inference.js";
import { type PlainNode, sortOfNode } from "../sorts/rules.js";
import { ELEMENT, fieldPart, KEY, seqOf, setOf, Sort } from "../sorts/sort.js";
import { stepTestsOf } from "../step-tests.js";
import { usesTextOps } from "../text-use.js";
import { countAsSum, IdLoops, type Loop } from "./ids.js";
import { bodyOf, indexedBy, isAssignment, isSum, multiplicities } from "./idioms.js";

const ORDERINGS: readonly Op[] = ["lt", "le", "gt", "ge"];
const REORDERINGS: readonly Op[] = ["sorted", "sortedTexts", "reverse"];

/** The use of a sort at some line. */
interface Use {
  readonly sort: Sort;
  readonly span: Span;
}

export interface SortedConstant extends Use {
  readonly expr: Expr;
}

/** A comparison with a constant, which splits a sort's values into those below and above it. */
export interface Threshold extends SortedConstant {
  /** Whether the constant's own value goes with those below. */
  readonly isInclusive: boolean;
}

/** A variable has a sort, or else it stands for a constant expression. */
type Value = Sort | Expr;
type Scope = SortScope<Value>;

export class SymmetryConstraints extends SortInference<Value> {
  /** Values in the fast engine's heap do not record which variant a field belongs to. */
  readonly separatesVariants = false;
  protected readonly maxInstances = 200;
  /** The inspections, in the order found. No permutation of an inspected sort is a symmetry. */
  readonly inspections: (Use & { readonly how: Inspection })[] = [];
  readonly constants: SortedConstant[] = [];
  readonly thresholds: Threshold[] = [];
  /** Comparisons with the length of an array. They are harmless for the array's own positions. */
  readonly lengthTests: (Use & { readonly positions: Sort })[] = [];
  /** The position sorts of arrays that grow or whose end is tested. An empty one singles out 0. */
  readonly ends: { readonly positions: Sort; readonly span: Span }[] = [];
  /** Each `items[i] = x`. The analysis assumes that it never appends; with symmetry it must not. */
  readonly assignments: { readonly expr: Expr; readonly positions: Sort }[] = [];
  /** The innermost source position that is known. */
  span: Span;
  private readonly free = new WeakMap<Expr, readonly Variable[]>();
  /** Null for a model that builds no strings. */
  private readonly idLoops: IdLoops | null;

  constructor(ir: ModelIR) {
    super([...stepTestsOf(ir).functions, ...ir.generators]);
    this.span = ir.span;
    this.idLoops = usesTextOps(ir) ? new IdLoops() : null;
  }

  inspect(inspection: Inspection, sorts: readonly Sort[], node?: Expr): void {
    const how = node && isOp(node, "decimal") ? "characters" : inspection;
    this.inspections.push(...sorts.map((sort) => ({ sort, how, span: this.span })));
  }

  override expr(expr: Expr, scope: Scope): Sort {
    return this.at(expr, () => {
      const closed = this.closed(expr, scope);
      return this.sortOf(closed ?? this.special(expr, scope) ?? super.expr(expr, scope));
    });
  }

  override steps(steps: StepsExpr, scope: Scope): void {
    super.steps(steps.kind === "each" ? this.overIds(steps, scope) : steps, scope);
  }

  protected sortOf(value: Value): Sort {
    return value instanceof Sort ? value : this.constant(value);
  }

  protected variable(_: Variable, sort: Sort): Sort {
    return sort;
  }

  protected called(_: Expr, { result }: AnalysedCall<Value>): Sort {
    return result;
  }

  protected override named(expr: Expr, scope: Scope): Value {
    return this.closed(expr, scope) ?? this.expr(expr, scope);
  }

  /** A loop whose result does not depend on iteration order is analysed as one over a set. */
  protected override domainOf(loop: ExprOf<"bind" | "fold">, scope: Scope): Sort {
    const isFold = loop.kind === "fold";
    const isOrdered = isFold ? !isSum(loop.body, loop.accumulator) : loop.type.kind === "seq";
    const countsRepeats = isFold || loop.binder === "sum";
    return isOrdered
      ? this.expr(loop.domain, scope)
      : setOf(this.members(loop.domain, scope, countsRepeats));
  }

  protected node(node: PlainNode, values: readonly Value[]): Sort {
    const operands = values.map((value) => this.sortOf(value));
    if (node.kind === "op" || node.kind === "field" || node.kind === "isVariant")
      children(node).forEach((child, i) => this.protectTag(child, operands[i]));
    const result = sortOfNode(node, operands, this);
    const { type } = node;
    if (node.kind === "variant") this.protectTag(node, result);
    if (isOp(node, "append")) this.ends.push({ positions: result.part(KEY), span: this.span });
    // `convert` throws on a string outside the enum, so permutations must preserve the members.
    if (isOp(node, "convert") && type.kind === "enum") {
      const members = collection(
        setType(type),
        type.members.map((one) => literal(one, type)),
      );
      this.constant(members).part(ELEMENT).unify(result);
    }
    return result;
  }

  /** A union's discriminant may share its sort with a record's field of that name. */
  private protectTag({ type }: Expr, sort: Sort): void {
    if (type.kind === "union") this.inspect("tag", [sort.part(fieldPart(type.discriminant))]);
  }

  private at<T>(expr: Expr, analyse: () => T): T {
    const outer = this.span;
    this.span = expr.span ?? outer;
    const result = analyse();
    this.span = outer;
    return result;
  }

  /** `expr` under `let`s for its free variables, if they all stand for constants; or else null. */
  private closed(expr: Expr, scope: Scope): Expr | null {
    const free = getOrInsert(this.free, expr, () => [...freeVariables(expr)]);
    if (free.some((variable) => scope.get(variable) instanceof Sort)) return null;
    return free.reduce((body, one) => withLet(one, scope.get(one) as Expr, body), expr);
  }

  private overIds<L extends Loop>(loop: L, scope: Scope): L {
    const isConstant = (one: Variable): boolean =>
      scope.has(one) && !(scope.get(one) instanceof Sort);
    return this.idLoops?.overIds(loop, isConstant) ?? loop;
  }

  private constant(expr: Expr): Sort {
    const sort = new Sort();
    if (expr.type.kind !== "bool") this.constants.push({ expr, sort, span: this.span });
    // In `upTo(k)` each element equals its position, so the two share a sort.
    if (isOp(bodyOf(expr), "upTo")) sort.part(KEY).unify(sort.part(ELEMENT));
    return sort;
  }

  /** The sort of an expression that needs a special rule; null for any other. */
  private special(expr: Expr, scope: Scope): Sort | null {
    if (expr.kind === "op") return this.idiom(expr, scope);
    if (expr.kind === "update") return this.update(expr, scope);
    if (expr.kind === "bind" || expr.kind === "fold")
      return this.sortOf(super.expr(this.overIds(expr, scope), scope));
    if (expr.kind !== "if" || !isAssignment(expr)) return null;
    const array = this.expr(expr.else, scope);
    this.assignments.push({
      expr: this.idLoops?.originOf(expr) ?? expr,
      positions: array.part(KEY),
    });
    return array;
  }

  /**
   * Creates each field's sort before the sorts in its value. The order of sorts decides which state
   * represents an orbit, and checkpoints depend on that.
   */
  private update(expr: ExprOf<"update">, scope: Scope): Sort {
    const base = this.expr(expr.base, scope);
    for (const { name, value } of expr.fields)
      base.part(fieldPart(name)).unify(this.expr(value, scope));
    return base;
  }

  /** Operations that are symmetric as a whole, although their signatures inspect their operands. */
  private idiom(expr: ExprOf<"op">, scope: Scope): Sort | null {
    const { op: name, args } = expr;
    const indexed = indexedBy(expr);
    if (indexed) {
      const positions = this.expr(indexed, scope).part(KEY);
      return name === "upTo" ? seqOf(positions, positions) : setOf(positions);
    }
    const isComparison = name === "eq" || name === "ne" || ORDERINGS.includes(name);
    if (isComparison && this.recordsBound(expr, scope)) return new Sort();
    const sum = countAsSum(expr);
    if (sum && this.overIds(sum, scope) !== sum) return this.expr(sum, scope);
    if (name === "elements") return setOf(this.members(args[0], scope));
    if (name !== "length" && name !== "isEmpty") return null;
    return sortOfNode(expr, [setOf(this.members(args[0], scope, name === "length"))], this);
  }

  /** Records a comparison with a length, or an ordering against a constant. False otherwise. */
  private recordsBound({ op: name, args }: ExprOf<"op">, scope: Scope): boolean {
    const { span } = this;
    const bounds = args.map((arg) => this.closed(arg, scope));
    const side = bounds.findIndex(Boolean);
    if (side >= 0) {
      if (!ORDERINGS.includes(name)) return false;
      const isInclusive = (name === "le" || name === "gt") === (side === 1);
      const sort = this.expr(args[1 - side], scope);
      this.thresholds.push({ expr: bounds[side] as Expr, sort, span, isInclusive });
      return true;
    }
    const place = args.findIndex((arg) => isOp(arg, "length") && arg.args[0].kind !== "bind");
    if (place < 0) return false;
    const positions = this.expr((args[place] as ExprOf<"op">).args[0], scope).part(KEY);
    const isWithin = (place === 1 ? ["lt", "ge"] : ["gt", "le"]).includes(name);
    if (!isWithin) this.ends.push({ positions, span });
    this.lengthTests.push({ sort: this.expr(args[1 - place], scope), positions, span });
    return true;
  }

  /** The sort of the elements of a set, or of a sequence that is used without regard to order. */
  private members(domain: Expr, scope: Scope, countsRepeats = false): Sort {
    const { type } = domain;
    if (type.kind !== "seq") return this.expr(domain, scope).part(ELEMENT);
    const inner = (part: Expr, where = scope): Sort => this.members(part, where, countsRepeats);
    return this.at(domain, () => {
      const closed = this.closed(domain, scope);
      if (domain.kind === "op" && REORDERINGS.includes(domain.op)) return inner(domain.args[0]);
      if (closed && !countsRepeats)
        return this.constant(op("elements", setType(type.of), closed)).part(ELEMENT);
      if (closed) return this.constant(multiplicities(closed, type.of)).part(KEY);
      if (isOp(domain, "concat")) return inner(domain.args[0]).unify(inner(domain.args[1]));
      if (domain.kind === "let")
        return inner(domain.body, within(scope, domain.variable, this.named(domain.value, scope)));
      if (domain.kind !== "bind") return this.expr(domain, scope).part(ELEMENT);
      const loop = this.overIds(domain, scope);
      const element = inner(loop.domain);
      const bound = within(scope, loop.variable, element);
      if (loop.binder === "flatMap") return inner(loop.body, bound);
      const image = this.expr(loop.body, bound);
      return loop.binder === "filter" ? element : image;
    });
  }
}
