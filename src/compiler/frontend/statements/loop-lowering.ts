/**
 * Lowers a bounded loop, given the control flow of one iteration.
 *
 * - If it assigns nothing, it becomes a nondeterministic choice, or a search if it returns.
 * - If it assigns variables and ranges over a sequence, it becomes a fold or a closed form.
 * - If it assigns variables and ranges over a set, it must have a closed form
 *   (terms/commutativity/).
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
import { NO_STEPS, type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { BOOL, INT } from "../../ir/types.js";
import { refuseOrder } from "../expressions/collections.js";
import type { Scope } from "../scope/scope.js";
import { SORTED_LOOP } from "../source/rewrites.js";
import { continuesLoop, isThrow, LoopState } from "../terms/loop-state.js";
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
  NEXT,
  reaches,
  restricted,
  resumingAt,
  toExpr,
  toSteps,
} from "../terms/control-flow.js";
import { expanded } from "../terms/comprehensions.js";
import { closedForms, hoistedChecks } from "../terms/commutativity/closed-form.js";
import { OrderMatters } from "../terms/commutativity/unfold.js";
import { firstIndex, indicesOf } from "../terms/first-index.js";
import {
  declarationOfVariable,
  reads,
  readsAny,
  readsOfSteps,
  temporary,
} from "../terms/variables.js";
import { domainAsSet } from "../terms/generator-queries.js";
import type { LoopDomain } from "./loop-domains.js";
import type { BodyContext } from "./statements.js";
import { missingChecks, preserveThrows } from "../terms/throws/preserve.js";
import { trueAfter } from "../terms/throws/slicer.js";
import { afterChecks } from "../../ir/checks.js";
import { caught } from "../../../support/errors.js";

function firstJump(node: ts.Node, kind: "break" | "return"): ts.Node | undefined {
  if (kind === "break" ? ts.isBreakStatement(node) : ts.isReturnStatement(node)) return node;
  const ownsBreak = ts.isSwitchStatement(node) || ts.isIterationStatement(node, false);
  if (ts.isFunctionLike(node) || (kind === "break" && ownsBreak)) return undefined;
  return ts.forEachChild(node, (child) => firstJump(child, kind));
}

/** The first jump of this kind out of a loop statement. A call of `forEach` has none. */
const jumpFrom = (loop: ts.Node, kind: "break" | "return"): ts.Node | undefined =>
  ts.isIterationStatement(loop, false) ? firstJump(loop.statement, kind) : undefined;

/** Whether a `break`, or a `return`, ends a generator's loop before its last iteration. */
export const skipsIterations = (loop: ts.Node): boolean =>
  !!(jumpFrom(loop, "break") ?? jumpFrom(loop, "return"));

/** Yields `steps` for each element. The domain's order is kept only if the yields are collected. */
export function forEachElement(
  variable: Variable,
  domain: Expr,
  steps: StepsExpr,
  { yielding }: BodyContext,
): StepsExpr {
  if (yieldsNothing(steps)) return steps;
  return {
    kind: "each",
    variable,
    domain: yielding?.collects ? domain : domainAsSet(domain),
    body: steps,
  };
}

const isValue = (exit: Exit): exit is Exit & { kind: "value" } => exit.kind === "value";
const leaves = (exit: Exit): boolean => !continuesLoop(exit);

class LoopLowering {
  private readonly scope: Scope;
  private readonly variables: readonly Variable[];
  private readonly steps: StepsExpr;
  private readonly canLeave: boolean;
  /** The yields of all iterations. Valid only if no yield depends on an earlier iteration. */
  private readonly allSteps: StepsExpr;

  constructor(
    private readonly node: ts.Node,
    private readonly variable: Variable,
    private readonly domain: Expr,
    private readonly iteration: Flow,
    private readonly body: BodyContext,
  ) {
    this.scope = body.scope;
    this.variables = assignedIn(iteration);
    this.steps = body.yielding ? toSteps(iteration) : NO_STEPS;
    this.allSteps = forEachElement(variable, domain, this.steps, body);
    this.canLeave = exitsOf(iteration).some(leaves);
  }

  flow(): Flow {
    const { variables, iteration, steps } = this;
    if (variables.length === 0 && !this.canLeave)
      return this.checkedForAll([evaluationOf(iteration)], emit(this.allSteps));
    if (variables.length === 0 && exitsOf(iteration).filter(leaves).every(isValue))
      return this.search();
    const stepsAreFree = !variables.some((one) => readsOfSteps(steps).has(one));
    if (this.domain.type.kind === "set") return this.overSet(stepsAreFree);
    const counts = isOp(this.domain, "sorted") || isOp(this.domain, "upTo");
    const closed = counts && !this.canLeave && stepsAreFree && this.closed(iteration, true);
    const checks = closed && !(closed instanceof OrderMatters) && this.checks(iteration);
    return checks
      ? this.checkedForAll(checks, emit(this.allSteps, closed))
      : this.fold(stepsAreFree);
  }

  /** `flow`, preceded by `checks` for every element of the domain. */
  private checkedForAll(checks: readonly Expr[], flow: Flow): Flow {
    return checking([bind("all", this.variable, this.domain, trueAfter(checks))], flow);
  }

  /** One iteration's hoisted checks; `staying` has the continuing paths. Null if order matters. */
  private checks(staying: Flow | null): Expr[] | null {
    const { definitions } = this.scope.compilation;
    const variables = staying ? assignedIn(staying) : [];
    const nexts = variables.map((variable) => endValue(staying as Flow, () => use(variable)));
    const isOrdered = this.domain.type.kind === "seq";
    const loop = { element: this.variable, isOrdered, variables, nexts };
    return hoistedChecks(loop, evaluationOf(this.iteration, false), definitions);
  }

  /** Lowers a loop that returns at the first element that passes a test. */
  private search(): Flow {
    const { variable, domain, iteration } = this;
    const found = restricted(iteration, isValue) as Flow;
    const { definitions } = this.scope.compilation;
    const isFound = reaches(iteration, isValue);
    /** The search's test, with checks restored. `then` is evaluated for the element found. */
    const stops = (then: Expr): Expr => {
      const evaluated = op("and", BOOL, isFound, then);
      const checks = missingChecks([evaluationOf(iteration, false)], [evaluated], definitions);
      return afterChecks(checks, isFound);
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
        jumpFrom(this.node, "return") ?? this.node,
        "what this loop returns",
        `On a SetOf, use filter, and then min, max, minBy or only. ${SORTED_LOOP}`,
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

  /** The closed form of a loop whose `iteration` has no early exit, as assignments. */
  private closed(iteration: Flow, isOrdered: boolean): Flow | OrderMatters {
    const { mutations, definitions } = this.scope.compilation;
    const all = assignedIn(iteration);
    const nextOf = (variable: Variable): Expr => endValue(iteration, () => use(variable));
    // A privatisable variable: declared outside the loop, but dead at the start of each iteration
    // and after the loop.
    const isScratch = (variable: Variable): boolean => {
      const declaration = declarationOfVariable(variable);
      return (
        !!declaration &&
        !mutations.isUsedOutside(declaration, this.node) &&
        !all.some((one) => reads(nextOf(one)).has(variable))
      );
    };
    const variables = all.filter((variable) => !isScratch(variable));
    if (variables.length === 0) return NEXT;
    const [domain, nexts] = [domainAsSet(this.domain), variables.map(nextOf)];
    const loop = { element: this.variable, domain, isOrdered, variables, nexts };
    return caught(
      () => assigningAll(variables, closedForms(loop, definitions), NEXT),
      OrderMatters,
    );
  }

  private overSet(stepsAreFree: boolean): Flow {
    const { iteration, node } = this;
    if (!stepsAreFree)
      refuseOrder(
        node,
        "what this loop yields",
        "Yield after the loop, or give each pass a variable of its own.",
      );
    const staying = restricted(iteration, continuesLoop);
    const closed = staying && assignedIn(staying).length > 0 ? this.closed(staying, false) : NEXT;
    if (closed instanceof OrderMatters)
      refuseOrder(
        node,
        `what this loop leaves in ${closed.variable?.name ?? "its variables"}`,
        `Keep to sums, counts, maxima, flags, sets and an entry for each element. ${SORTED_LOOP}`,
      );
    const checks =
      this.checks(staying) ??
      refuseOrder(
        node,
        "whether this loop throws",
        `Test what the loop has computed after it. ${SORTED_LOOP}`,
      );
    return this.canLeave
      ? this.leavingSet(staying ? assignedIn(staying) : [], closed, checks)
      : this.checkedForAll(checks, emit(this.allSteps, closed));
  }

  /** Lowers a set loop with an early exit, whose outcome must not depend on the iteration order. */
  private leavingSet(changed: readonly Variable[], closed: Flow, checks: readonly Expr[]): Flow {
    const { node, iteration, variable, body } = this;
    const stops = reaches(iteration, leaves);
    const found = restricted(iteration, leaves) as Flow;
    const exits = exitsOf(found);
    const endsAll = (exit: Exit): boolean =>
      body.isStatement ? isThrow(exit) : exit.kind !== "break";
    const live = exits.every(endsAll) ? [] : assignedIn(found);
    const loopState = new LoopState(live, found, this.scope.types, true);
    const outcome = endValue(found, (exit) => loopState.packed(exit));
    const isFree =
      yieldsNothing(this.steps) &&
      (changed.length === 0 || exits.every(endsAll)) &&
      !readsAny(stops, changed) &&
      !readsAny(outcome, [variable, ...changed]);
    if (!isFree)
      refuseOrder(
        jumpFrom(node, "break") ?? jumpFrom(node, "return") ?? node,
        "what a loop does that is left early",
        `Use continue to skip one element. ${SORTED_LOOP}`,
      );
    const taken = exits.length === 1 ? resumingAt("break", found) : loopState.after(outcome);
    const test = preserveThrows(trueAfter(checks), stops, this.scope.compilation.definitions);
    return branch(bind("any", variable, this.domain, test), taken, closed);
  }

  private fold(stepsAreFree: boolean): Flow {
    const { variable, iteration, steps } = this;
    const loopState = new LoopState(this.variables, iteration, this.scope.types, true);
    const [only] = this.variables;
    const accumulator =
      this.variables.length === 1 && !loopState.canStop
        ? only
        : temporary("passed", loopState.type);
    const soFar = use(accumulator);
    const next = preserveThrows(
      evaluationOf(iteration, false),
      toExpr(iteration, (exit) => loopState.packed(exit)),
      this.scope.compilation.definitions,
    );
    const body =
      accumulator === only
        ? next
        : ifThen(loopState.isRunning(soFar), loopState.unpacked(soFar, next), soFar);
    const [initial, { type }] = [loopState.packed({ kind: "next" }), loopState];
    const fold = { kind: "fold", accumulator, variable, initial, body, type } as const;
    const over = (domain: Expr): Expr => ({ ...fold, domain });
    if (yieldsNothing(steps) || (stepsAreFree && !this.canLeave))
      return emit(this.allSteps, loopState.after(over(this.domain)));
    // Iteration i yields with the variables restored from the fold over the first i elements.
    const lets: Definition[] = [];
    const items = shared(this.domain, "items", lets);
    const index = { name: "pass", type: INT };
    const restored = loopState.restoring(
      over(op("take", items.type, items, use(index))),
      (before) => branch(loopState.isRunning(before), emit(steps), NEXT),
    );
    const oneIteration = toSteps(defining([{ variable, value: at(items, use(index)) }], restored));
    const all = forEachElement(index, indicesOf(items), oneIteration, this.body);
    return defining(lets, emit(all, loopState.after(over(items))));
  }
}

/** `node` is a loop statement, or a call of `forEach`. */
export function lowerLoop(node: ts.Node, loop: LoopDomain, given: Flow, body: BodyContext): Flow {
  loop.check?.();
  const { variable, domain, copies } = loop;
  // A `throw` in a generator compiles to a failure and a return. That return is no early exit.
  const onlyThrows = body.yielding && !skipsIterations(node);
  const iteration = onlyThrows ? resumingAt("return", given) : given;
  if (!copies || (assignedIn(iteration).length === 0 && !body.yielding?.collects))
    return new LoopLowering(node, variable, domain, iteration, body).flow();
  const each = expanded({ lets: [], variable, domain, copies, element: use(variable) });
  const named = defining([{ variable, value: item(use(each.variable), 0) }], iteration);
  return new LoopLowering(node, each.variable, each.domain, named, body).flow();
}
