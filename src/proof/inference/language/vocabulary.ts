/**
 * The language of candidate lemmas is a syntax-guided grammar, whose formulas are enumerated by
 * weight. This is its vocabulary: the sorts, domains, constants and templates of one model.
 */
import { uniqBy } from "es-toolkit";
import { caught } from "../../../support/errors.js";
import { getOrInsert } from "../../../support/maps.js";
import { isOp, op } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import type { ModelIR } from "../../../compiler/ir/model.js";
import { INT, setType } from "../../../compiler/ir/types.js";
import type { Parameters } from "../../../graph/instance.js";
import { SetOf, setFrom } from "../../../runtime/index.js";
import { boundOf, type Relation, type TypeInvariant } from "../../type-invariants/candidates.js";
import { positions } from "../../type-invariants/constants.js";
import { type StatePath, rootOf } from "../../type-invariants/access-paths.js";
import { attempt, Closures } from "../../../compiler/interpreter/closures.js";
import { Printer, type Style, Unprintable } from "../text/expressions.js";
import { keyOf } from "./keys.js";
import { type Template, templatesOf, totalsOf } from "./templates.js";
import { InlinedModel } from "./inlined-model.js";
import { TypedSort } from "./typed-sorts.js";
import { SortUses } from "./sort-uses.js";
import { partsOf } from "../../symbolic/layout.js";

/** A set that a lemma may quantify over, and that is the same in every state. */
export interface SortDomain {
  readonly set: Expr;
  /** The sort of its elements. */
  readonly sort: TypedSort;
}

/** Arrays that hold values of one sort, as a log and its copy do, may agree at each position. */
function alignPositions(state: TypedSort): void {
  const isArray = ({ type }: TypedSort): boolean => type.kind === "seq";
  // An array of servers, each with a log, is no copy of a log.
  const arrays = state.within().filter((one) => isArray(one) && !one.member.within().some(isArray));
  for (const one of arrays)
    for (const other of arrays)
      if (one.member.scalars().some((sort) => other.member.scalars().includes(sort)))
        one.key.root.unify(other.key.root);
}

export class Vocabulary {
  readonly closures: Closures;
  readonly inlined: InlinedModel;
  readonly stateSort: TypedSort;
  readonly sorts: SortUses;
  readonly templates: readonly Template[];
  /** The counts and sums that the model computes. */
  readonly totals: readonly Template[];
  /** The sorts of the numbers in the state that the model adds to or subtracts from. */
  readonly countedSorts: readonly TypedSort[];
  /** Those of them that are serial numbers: they name what a set or map holds, and measure nothing. */
  readonly serialSorts: readonly TypedSort[];
  readonly root: StatePath;
  readonly domains: readonly SortDomain[];
  private readonly values = new Map<string, unknown[]>();

  constructor(
    readonly ir: ModelIR,
    readonly typeInvariants: readonly TypeInvariant[],
    private readonly written: Style["written"],
    private readonly instances: readonly Parameters[],
  ) {
    this.closures = new Closures(ir);
    this.inlined = new InlinedModel(ir, (name) => written(name) !== null);
    this.stateSort = new TypedSort(ir.state, this.inlined.stateSort);
    alignPositions(this.stateSort);
    this.sorts = new SortUses(this.inlined);
    this.countedSorts = uniqBy(this.stateSort.within(), ({ root }) => root).filter(
      (sort) => sort.type.kind === "int" && this.sorts.of(sort).isCounted,
    );
    const naming = this.stateSort
      .within()
      .flatMap((sort) => (["set", "map"].includes(sort.type.kind) ? sort.member.scalars() : []));
    this.serialSorts = this.countedSorts.filter((sort) => {
      const { isBalance, isSize } = this.sorts.of(sort);
      return naming.includes(sort.root) && !isBalance && !isSize;
    });
    this.totals = totalsOf(this.inlined, (expr) => this.canPrint(expr));
    this.templates = templatesOf(this.inlined, (expr) => this.canPrint(expr));
    this.root = rootOf(ir);
    this.domains = [...this.findDomains(), ...this.findTables()];
  }

  canPrint(expr: Expr): boolean {
    const printer = new Printer({ ir: this.ir, written: this.written, name: ({ name }) => name });
    return typeof caught(() => printer.print(expr), Unprintable) === "string";
  }

  /** The value of an expression that reads no state, in each instance. */
  valuesOf(expr: Expr): unknown[] {
    const { closures, values } = this;
    const inInstance = (parameters: Parameters): unknown => {
      closures.parameters = parameters;
      return attempt(closures.of(expr));
    };
    return getOrInsert(values, keyOf(expr), () => this.instances.map(inInstance));
  }

  /** Whether in each instance the first set or array lies within the second. */
  isWithin(inner: Expr | null | undefined, outer: Expr | undefined): boolean {
    if (!inner || !outer) return false;
    const [parts, wholes] = [inner, outer].map((one) =>
      this.valuesOf(one).map((value) => (Array.isArray(value) ? setFrom(value) : value)),
    );
    return parts.every((part, i) => {
      const whole = wholes[i];
      return part instanceof SetOf && whole instanceof SetOf && part.isSubsetOf(whole);
    });
  }

  private bound(path: StatePath | undefined, relation: Relation): Expr | undefined {
    return boundOf(this.typeInvariants, path, relation);
  }

  /** The set in which the type invariants keep the values of an access path. */
  rangeAt(path: StatePath | undefined): Expr | undefined {
    const [low, high] = [this.bound(path, "atLeast"), this.bound(path, "atMost")];
    return this.bound(path, "within") ?? (low && high && op("range", setType(INT), low, high));
  }

  /** The keys of a map or the positions of an array, if they never change. */
  fixedKeysAt(path: StatePath | undefined): Expr | undefined {
    const length = this.bound(path, "lengthIs");
    return length ? positions(length) : this.bound(path, "keysAre");
  }

  keyRangeAt(path: StatePath | undefined): Expr | undefined {
    return this.fixedKeysAt(path) ?? this.bound(path, "keysWithin") ?? this.rangeAt(path?.member);
  }

  /** The constant lists of records that the model loops over, such as the orders to fill. */
  private findTables(): SortDomain[] {
    const { inlined } = this;
    const tables = inlined.loops.flatMap(({ domain }) => {
      const set = isOp(domain, "elements") ? domain.args[0] : domain;
      const { sort, isOpen } = inlined.of(set);
      const isNamed = set.kind === "parameter" || (set.kind === "call" && set.type.kind === "seq");
      return isNamed && !isOpen && sort.member.layout.size > 0 ? [{ set, sort: sort.member }] : [];
    });
    return uniqBy(tables, ({ set }) => keyOf(set)).filter(({ set }) => this.canPrint(set));
  }

  /** The maximal domains of each sort in the state. Sets that the model names are preferred. */
  private findDomains(): SortDomain[] {
    const found: SortDomain[] = [];
    const offer = (sort: TypedSort, known: Expr | undefined): void => {
      if (!sort.isScalar) return;
      const sets = [...this.sorts.of(sort).domains, ...(known ? [known] : [])];
      found.push(...sets.map((set) => ({ set, sort })));
    };
    const visit = (path: StatePath, sort: TypedSort): void => {
      const { type, member, image, parts } = path;
      if (type.kind === "map" || type.kind === "seq") offer(sort.key, this.fixedKeysAt(path));
      if (member && image) visit(image, sort.value);
      if (member) visit(member, sort.member);
      if (type.kind !== "enum") offer(sort, undefined);
      if (member && type.kind === "set") offer(sort.member, undefined);
      for (const [tag, row] of parts)
        row.forEach((part, i) => visit(part, sort.component(tag, partsOf(type, tag)[i])));
    };
    visit(this.root, this.stateSort);
    const rank = ({ set }: SortDomain): number =>
      (set.kind === "call" || set.kind === "parameter" ? 0 : 1) + (set.type.kind === "set" ? 0 : 2);
    const usable = found
      .filter(({ set }) => this.canPrint(set) && this.isWithin(set, set))
      .sort((a, b) => rank(a) - rank(b));
    return usable.filter(
      (one, i) =>
        !usable.some(
          (other, j) =>
            other.sort.root === one.sort.root &&
            this.isWithin(one.set, other.set) &&
            (j < i || !this.isWithin(other.set, one.set)),
        ),
    );
  }
}
