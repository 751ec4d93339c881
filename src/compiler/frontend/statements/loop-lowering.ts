/**
 * A loop, given one pass of it. In a generator it is a choice of an element, and in a function a
 * search for one. If it assigns variables it is a fold, or over a set a sum, a union or the like.
 */
import { ts } from "ts-morph";
import {
  at,
  bind,
  bool,
  type Definition,
  ifThen,
  int,
  isOp,
  item,
  op,
  shared,
  use,
  withLets,
} from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { NO_STEPS, type Steps, yieldsNothing } from "../../ir/steps.js";
import { BOOL } from "../../ir/types.js";
import { refuseOrder } from "../expressions/collections.js";
import type { Scope } from "../scope/scope.js";
import { Carrier, goesOn, isThrow } from "../terms/loop-state.js";
import {
  assignedIn,
  assigningAll,
  branch,
  checking,
  defining,
  emit,
  endValue,
  evaluationOf,
  type Exit,
  exitsOf,
  type Flow,
} from "../terms/control-flow.js";
import {
  mapExits,
  NEXT,
  reaches,
  restricted,
  sequence,
  toExpr,
  toSteps,
} from "../terms/control-flow.js";
import { expanded } from "../terms/comprehensions.js";
import { checksOfPass, closedForms } from "../terms/commutativity/closed-form.js";
import { OrderMatters } from "../terms/commutativity/unfold.js";
import { firstIndex, indicesOf } from "../terms/first-index.js";
import {
  declarationOfVariable,
  reads,
  readsAny,
  readsOfSteps,
  temporary,
} from "../terms/variables.js";
import { unordered } from "../terms/generator-queries.js";
import type { Iteration } from "./loop-domains.js";
import type { Body } from "./statements.js";
import { keeping, missingChecks } from "../terms/throws/preserve.js";
import { passing } from "../terms/throws/slicer.js";
import { afterChecks } from "../../ir/checks.js";

function firstJump(node: ts.Node, kind: "break" | "return"): ts.Node | undefined {
  if (kind === "break" ? ts.isBreakStatement(node) : ts.isReturnStatement(node)) return node;
  const ownsBreak = ts.isSwitchStatement(node) || ts.isIterationStatement(node, false);
  if (ts.isFunctionLike(node) || (kind === "break" && ownsBreak)) return undefined;
  return ts.forEachChild(node, (child) => firstJump(child, kind));
}

/** A statement by which the loop's body cuts the other passes short, other than with a value. */
export function jumpIn(statement: ts.Node, body: Body): ts.Node | undefined {
  return (
    firstJump(statement, "break") ??
    (body.yielding || body.isStatement ? firstJump(statement, "return") : undefined)
  );
}

const isValue = (exit: Exit): exit is Exit & { kind: "value" } => exit.kind === "value";
const leaves = (exit: Exit): boolean => !goesOn(exit);

class Loop {
  private readonly scope: Scope;
  private readonly variables: readonly Variable[];
  private readonly steps: Steps;
  private readonly canLeave: boolean;

  constructor(
    private readonly node: ts.Node,
    private readonly statement: ts.Node | null,
    private readonly variable: Variable,
    private readonly domain: Expr,
    private readonly pass: Flow,
    private readonly body: Body,
  ) {
    this.scope = body.scope;
    this.variables = assignedIn(pass);
    this.steps = body.yielding ? toSteps(pass) : NO_STEPS;
    this.canLeave = exitsOf(pass).some(leaves);
  }

  flow(): Flow {
    const { variables, pass, steps } = this;
    if (variables.length === 0 && !this.canLeave)
      return this.inEachPass([evaluationOf(pass)], emit(this.each(steps)));
    if (variables.length === 0 && exitsOf(pass).filter(leaves).every(isValue)) return this.search();
    const stepsAreFree = !variables.some((one) => readsOfSteps(steps).has(one));
    if (this.domain.type.kind === "set") return this.overSet(stepsAreFree);
    const counts = isOp(this.domain, "sorted") || isOp(this.domain, "upTo");
    const closed = counts && !this.canLeave && stepsAreFree && this.closed(pass, true);
    const checks = closed && !(closed instanceof OrderMatters) && this.checks(pass);
    return checks
      ? this.inEachPass(checks, emit(this.each(steps), closed))
      : this.fold(stepsAreFree);
  }

  /** `flow`, after the checks have been made for every element. */
  private inEachPass(checks: readonly Expr[], flow: Flow): Flow {
    return checking([bind("all", this.variable, this.domain, passing(checks))], flow);
  }

  /** The checks of one pass, where `staying` gets a closed form. Null if they depend on the order. */
  private checks(staying: Flow | null): Expr[] | null {
    const { definitions } = this.scope.compilation;
    const variables = staying ? assignedIn(staying) : [];
    const nexts = variables.map((variable) => endValue(staying as Flow, () => use(variable)));
    const passes = {
      element: this.variable,
      isOrdered: this.domain.type.kind === "seq",
      variables,
      nexts,
    };
    return checksOfPass(passes, evaluationOf(this.pass, false), definitions);
  }

  private each(steps: Steps, variable = this.variable, domain = this.domain): Steps {
    if (yieldsNothing(steps)) return steps;
    return {
      kind: "each",
      variable,
      domain: this.body.yielding?.collects ? domain : unordered(domain),
      body: steps,
    };
  }

  /** A loop that returns from its function at the first element that makes it. */
  private search(): Flow {
    const { variable, domain, pass } = this;
    const found = restricted(pass, isValue) as Flow;
    const { definitions } = this.scope.compilation;
    const isFound = reaches(pass, isValue);
    /** `then` is what is evaluated for the element that is found. */
    const stops = (then: Expr): Expr => {
      const evaluated = op("and", BOOL, isFound, then);
      return afterChecks(
        missingChecks([evaluationOf(pass, false)], [evaluated], definitions),
        isFound,
      );
    };
    const results = exitsOf(found).filter(isValue);
    const local = new Set([variable]);
    for (let inner = found; inner.kind === "let"; inner = inner.body) local.add(inner.variable);
    const [{ value }] = results;
    const isUniform =
      results.length === 1
        ? !readsAny(value, [...local])
        : results.every(isThrow) ||
          results.every(
            ({ value: other }) =>
              other.kind === "literal" && value.kind === "literal" && other.value === value.value,
          );
    if (
      isUniform &&
      (domain.type.kind === "set" || results.length === 1 || !results.every(isThrow))
    )
      return branch(bind("any", variable, domain, stops(bool(true))), results[0], NEXT);
    if (domain.type.kind === "set")
      refuseOrder(
        (this.statement && firstJump(this.statement, "return")) ?? this.node,
        "what this loop returns",
        "Use filter, and then min, max, minBy or only.",
      );
    const lets: Definition[] = [];
    const items = shared(domain, "items", lets);
    const named = (index: Expr): Definition => ({
      variable,
      value: op("at", variable.type, items, index),
    });
    const test = (index: Expr): Expr => withLets([named(index)], stops(evaluationOf(found)));
    const index = shared(firstIndex(items, test), "first", lets);
    return defining(
      lets,
      branch(op("ge", BOOL, index, int(0)), defining([named(index)], found), NEXT),
    );
  }

  /** The assignments that stand for all passes of `pass`, which never leaves the loop. */
  private closed(pass: Flow, isOrdered: boolean): Flow | OrderMatters {
    const { changes, definitions } = this.scope.compilation;
    const all = assignedIn(pass);
    const nextOf = (variable: Variable): Expr => endValue(pass, () => use(variable));
    // Such a variable is declared outside the loop, but is only a local one of each pass.
    const isScratch = (variable: Variable): boolean => {
      const declaration = declarationOfVariable(variable);
      return (
        !!declaration &&
        !changes.isUsedOutside(declaration, this.node) &&
        !all.some((one) => reads(nextOf(one)).has(variable))
      );
    };
    const variables = all.filter((variable) => !isScratch(variable));
    if (variables.length === 0) return NEXT;
    try {
      const passes = {
        element: this.variable,
        domain: unordered(this.domain),
        isOrdered,
        variables,
        nexts: variables.map(nextOf),
      };
      return assigningAll(
        variables,
        closedForms(passes, (id) => definitions.expandable(id)),
        NEXT,
      );
    } catch (error) {
      if (error instanceof OrderMatters) return error;
      throw error;
    }
  }

  private overSet(stepsAreFree: boolean): Flow {
    const { pass, node } = this;
    if (!stepsAreFree)
      refuseOrder(
        node,
        "what this loop yields",
        "Yield after the loop, or give each pass a variable of its own.",
      );
    const staying = restricted(pass, goesOn);
    const closed = staying && assignedIn(staying).length > 0 ? this.closed(staying, false) : NEXT;
    if (closed instanceof OrderMatters)
      refuseOrder(
        node,
        `what this loop leaves in ${closed.variable?.name ?? "its variables"}`,
        "Keep to sums, counts, maxima, flags, sets and an entry for each element; or use minBy, or sorted() on numbers.",
      );
    const checks =
      this.checks(staying) ??
      refuseOrder(
        node,
        "whether this loop throws",
        "Test what the loop has computed after it, or use sorted() on numbers.",
      );
    return this.canLeave
      ? this.leavingSet(staying ? assignedIn(staying) : [], closed, checks)
      : this.inEachPass(checks, emit(this.each(this.steps), closed));
  }

  /** A loop over a set may be left if it does not matter at which element, nor what came before. */
  private leavingSet(changed: readonly Variable[], closed: Flow, checks: readonly Expr[]): Flow {
    const { pass, variable, body } = this;
    const stops = reaches(pass, leaves);
    const found = restricted(pass, leaves) as Flow;
    const exits = exitsOf(found);
    const endsAll = (exit: Exit): boolean =>
      body.isStatement ? isThrow(exit) : exit.kind !== "break";
    const carrier = new Carrier(
      exits.every(endsAll) ? [] : assignedIn(found),
      found,
      this.scope.types,
      true,
    );
    const outcome = endValue(found, (exit) => carrier.packed(exit));
    const isFree =
      yieldsNothing(this.steps) &&
      (changed.length === 0 || exits.every(endsAll)) &&
      !readsAny(stops, changed) &&
      !readsAny(outcome, [variable, ...changed]);
    if (!isFree)
      refuseOrder(
        (this.statement &&
          (firstJump(this.statement, "break") ?? firstJump(this.statement, "return"))) ??
          this.node,
        "what a loop does that is left early",
        "Use continue to skip one element, or choose the element first with filter and min.",
      );
    const taken =
      exits.length === 1
        ? mapExits(found, (exit) => (exit.kind === "break" ? NEXT : exit))
        : carrier.after(outcome);
    const test = keeping(passing(checks), stops, this.scope.compilation.definitions);
    return branch(bind("any", variable, this.domain, test), taken, closed);
  }

  private fold(stepsAreFree: boolean): Flow {
    const { variable, pass, steps } = this;
    const carrier = new Carrier(this.variables, pass, this.scope.types, true);
    const [only] = this.variables;
    const accumulator =
      this.variables.length === 1 && !carrier.canStop ? only : temporary("passed", carrier.type);
    const soFar = use(accumulator);
    const next = keeping(
      evaluationOf(pass, false),
      toExpr(pass, (exit) => carrier.packed(exit)),
      this.scope.compilation.definitions,
    );
    const body =
      accumulator === only
        ? next
        : ifThen(carrier.isRunning(soFar), carrier.unpacked(soFar, next), soFar);
    const over = (domain: Expr): Expr => ({
      ...{ kind: "fold", accumulator, variable, domain, body },
      ...{ initial: carrier.packed({ kind: "next" }), type: carrier.type },
    });
    if (yieldsNothing(steps) || (stepsAreFree && !this.canLeave))
      return emit(this.each(steps), carrier.after(over(this.domain)));
    // Each pass yields from the variables as the passes before it have left them.
    const lets: Definition[] = [];
    const items = shared(this.domain, "items", lets);
    const index = { name: "pass", type: int(0).type };
    const restored = carrier.restoring(over(op("take", items.type, items, use(index))), (before) =>
      branch(carrier.isRunning(before), emit(steps), NEXT),
    );
    const onePass = toSteps(defining([{ variable, value: at(items, use(index)) }], restored));
    return defining(
      lets,
      sequence(emit(this.each(onePass, index, indicesOf(items))), carrier.after(over(items))),
    );
  }
}

/** `statement` is the loop's body, unless that is a callback. */
export function passes(
  node: ts.Node,
  statement: ts.Node | null,
  iteration: Iteration,
  given: Flow,
  body: Body,
): Flow {
  iteration.check?.();
  const { variable, domain, copies } = iteration;
  // In a generator a `throw` ends with a return, which matters to nothing.
  const onlyThrows = body.yielding && !(statement && jumpIn(statement, body));
  const pass = onlyThrows
    ? mapExits(given, (exit) => (exit.kind === "return" ? NEXT : exit))
    : given;
  if (!copies || (assignedIn(pass).length === 0 && !body.yielding?.collects))
    return new Loop(node, statement, variable, domain, pass, body).flow();
  const each = expanded({ lets: [], variable, domain, copies, element: use(variable) });
  const named = defining([{ variable, value: item(use(each.variable), 0) }], pass);
  return new Loop(node, statement, each.variable, each.domain, named, body).flow();
}
