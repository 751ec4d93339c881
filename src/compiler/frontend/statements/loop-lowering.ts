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
import { BOOL } from "../../ir/types.js";
import { refuseOrder } from "../expressions/collections.js";
import type { Scope } from "../scope/scope.js";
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
  sequence,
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

function firstJump(node: ts.Node, kind: "break" | "return"): ts.Node | undefined {
  if (kind === "break" ? ts.isBreakStatement(node) : ts.isReturnStatement(node)) return node;
  const ownsBreak = ts.isSwitchStatement(node) || ts.isIterationStatement(node, false);
  if (ts.isFunctionLike(node) || (kind === "break" && ownsBreak)) return undefined;
  return ts.forEachChild(node, (child) => firstJump(child, kind));
}

/** A `break`, or a `return` with no value, by which the body skips the remaining iterations. */
export function jumpIn(statement: ts.Node, body: BodyContext): ts.Node | undefined {
  return (
    firstJump(statement, "break") ??
    (body.yielding || body.isStatement ? firstJump(statement, "return") : undefined)
  );
}

const isValue = (exit: Exit): exit is Exit & { kind: "value" } => exit.kind === "value";
const leaves = (exit: Exit): boolean => !continuesLoop(exit);

class LoopLowering {
  private readonly scope: Scope;
  private readonly variables: readonly Variable[];
  private readonly steps: StepsExpr;
  private readonly canLeave: boolean;

  constructor(
    private readonly node: ts.Node,
    private readonly statement: ts.Node | null,
    private readonly variable: Variable,
    private readonly domain: Expr,
    private readonly iteration: Flow,
    private readonly body: BodyContext,
  ) {
    this.scope = body.scope;
    this.variables = assignedIn(iteration);
    this.steps = body.yielding ? toSteps(iteration) : NO_STEPS;
    this.canLeave = exitsOf(iteration).some(leaves);
  }

  flow(): Flow {
    const { variables, iteration, steps } = this;
    if (variables.length === 0 && !this.canLeave)
      return this.checkedForAll([evaluationOf(iteration)], emit(this.each(steps)));
    if (variables.length === 0 && exitsOf(iteration).filter(leaves).every(isValue))
      return this.search();
    const stepsAreFree = !variables.some((one) => readsOfSteps(steps).has(one));
    if (this.domain.type.kind === "set") return this.overSet(stepsAreFree);
    const counts = isOp(this.domain, "sorted") || isOp(this.domain, "upTo");
    const closed = counts && !this.canLeave && stepsAreFree && this.closed(iteration, true);
    const checks = closed && !(closed instanceof OrderMatters) && this.checks(iteration);
    return checks
      ? this.checkedForAll(checks, emit(this.each(steps), closed))
      : this.fold(stepsAreFree);
  }

  /** Where to report a jump of the first of these kinds that the loop has. */
  private jumpSite(...kinds: ("break" | "return")[]): ts.Node {
    const { statement, node } = this;
    return kinds.map((kind) => statement && firstJump(statement, kind)).find(Boolean) ?? node;
  }

  /** `flow`, after the checks have been made for every element. */
  private checkedForAll(checks: readonly Expr[], flow: Flow): Flow {
    return checking([bind("all", this.variable, this.domain, trueAfter(checks))], flow);
  }

  /** One iteration's checks, hoisted for a closed form of `staying`. Null if the order matters. */
  private checks(staying: Flow | null): Expr[] | null {
    const { definitions } = this.scope.compilation;
    const variables = staying ? assignedIn(staying) : [];
    const nexts = variables.map((variable) => endValue(staying as Flow, () => use(variable)));
    const isOrdered = this.domain.type.kind === "seq";
    const loop = { element: this.variable, isOrdered, variables, nexts };
    return hoistedChecks(loop, evaluationOf(this.iteration, false), definitions);
  }

  private each(steps: StepsExpr, variable = this.variable, domain = this.domain): StepsExpr {
    if (yieldsNothing(steps)) return steps;
    return {
      kind: "each",
      variable,
      domain: this.body.yielding?.collects ? domain : domainAsSet(domain),
      body: steps,
    };
  }

  /** Lowers a loop that returns at the first element that passes a test. */
  private search(): Flow {
    const { variable, domain, iteration } = this;
    const found = restricted(iteration, isValue) as Flow;
    const { definitions } = this.scope.compilation;
    const isFound = reaches(iteration, isValue);
    /** `then` is what is evaluated for the element that is found. */
    const stops = (then: Expr): Expr => {
      const evaluated = op("and", BOOL, isFound, then);
      return afterChecks(
        missingChecks([evaluationOf(iteration, false)], [evaluated], definitions),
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
        this.jumpSite("return"),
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
    try {
      const [domain, nexts] = [domainAsSet(this.domain), variables.map(nextOf)];
      const loop = { element: this.variable, domain, isOrdered, variables, nexts };
      return assigningAll(variables, closedForms(loop, definitions), NEXT);
    } catch (error) {
      if (error instanceof OrderMatters) return error;
      throw error;
    }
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
      : this.checkedForAll(checks, emit(this.each(this.steps), closed));
  }

  /** An early exit from a set must depend neither on the element nor on earlier iterations. */
  private leavingSet(changed: readonly Variable[], closed: Flow, checks: readonly Expr[]): Flow {
    const { iteration, variable, body } = this;
    const stops = reaches(iteration, leaves);
    const found = restricted(iteration, leaves) as Flow;
    const exits = exitsOf(found);
    const endsAll = (exit: Exit): boolean =>
      body.isStatement ? isThrow(exit) : exit.kind !== "break";
    const loopState = new LoopState(
      exits.every(endsAll) ? [] : assignedIn(found),
      found,
      this.scope.types,
      true,
    );
    const outcome = endValue(found, (exit) => loopState.packed(exit));
    const isFree =
      yieldsNothing(this.steps) &&
      (changed.length === 0 || exits.every(endsAll)) &&
      !readsAny(stops, changed) &&
      !readsAny(outcome, [variable, ...changed]);
    if (!isFree)
      refuseOrder(
        this.jumpSite("break", "return"),
        "what a loop does that is left early",
        "Use continue to skip one element, or choose the element first with filter and min.",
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
    const over = (domain: Expr): Expr => ({
      ...{ kind: "fold", accumulator, variable, domain, body },
      ...{ initial: loopState.packed({ kind: "next" }), type: loopState.type },
    });
    if (yieldsNothing(steps) || (stepsAreFree && !this.canLeave))
      return emit(this.each(steps), loopState.after(over(this.domain)));
    // Iteration i yields from the variables as the fold over the first i elements leaves them.
    const lets: Definition[] = [];
    const items = shared(this.domain, "items", lets);
    const index = { name: "pass", type: int(0).type };
    const restored = loopState.restoring(
      over(op("take", items.type, items, use(index))),
      (before) => branch(loopState.isRunning(before), emit(steps), NEXT),
    );
    const oneIteration = toSteps(defining([{ variable, value: at(items, use(index)) }], restored));
    return defining(
      lets,
      sequence(
        emit(this.each(oneIteration, index, indicesOf(items))),
        loopState.after(over(items)),
      ),
    );
  }
}

/** `statement` is the loop's body, unless that is a callback. */
export function lowerLoop(
  node: ts.Node,
  statement: ts.Node | null,
  loop: LoopDomain,
  given: Flow,
  body: BodyContext,
): Flow {
  loop.check?.();
  const { variable, domain, copies } = loop;
  // In a generator a `throw` is compiled as a failure and a return, and that return is no real
  // exit.
  const onlyThrows = body.yielding && !(statement && jumpIn(statement, body));
  const iteration = onlyThrows ? resumingAt("return", given) : given;
  if (!copies || (assignedIn(iteration).length === 0 && !body.yielding?.collects))
    return new LoopLowering(node, statement, variable, domain, iteration, body).flow();
  const each = expanded({ lets: [], variable, domain, copies, element: use(variable) });
  const named = defining([{ variable, value: item(use(each.variable), 0) }], iteration);
  return new LoopLowering(node, statement, each.variable, each.domain, named, body).flow();
}
