/**
 * The control flow of a block, as a tree, and its conversion to pure expressions and steps. This is
 * the first half of SSA construction: an assignment becomes a `let`, and where paths join, a
 * conditional expression is the phi function. Early exits become conditions, so the code after them
 * is not duplicated.
 */
import {
  bool,
  type Definition,
  ifThen,
  item,
  not,
  tupleOf,
  use,
  withLets,
} from "../../ir/build.js";
import { isUseOf, same, sizeOf } from "../../ir/compare.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { NO_STEPS, type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { reads, temporary } from "./variables.js";
import { asCheck, isCheck, stepsAfterChecks } from "../../ir/checks.js";
import { BOOL } from "../../ir/types.js";
import { mayThrow } from "./throws/may-throw.js";
import { evaluationOfSteps, missingChecks } from "./throws/preserve.js";
import { type Callees, trueAfter } from "./throws/slicer.js";

export type Exit =
  /** "caught" leads to the `catch` of the innermost `try`. It never leaves that statement. */
  | { readonly kind: "next" | "continue" | "break" | "return" | "caught" }
  | { readonly kind: "value"; readonly value: Expr };

export type Flow =
  | Exit
  | { readonly kind: "if"; readonly condition: Expr; readonly then: Flow; readonly else: Flow }
  | {
      readonly kind: "let";
      readonly variable: Variable;
      readonly value: Expr;
      readonly body: Flow;
      /** Set for an assignment to an outer variable, which keeps this value afterwards. */
      readonly assigns?: true;
    }
  /** Yields `steps`, and goes on with `body`. */
  | { readonly kind: "emit"; readonly steps: StepsExpr; readonly body: Flow };

export const NEXT: Flow = { kind: "next" };

export const emit = (steps: StepsExpr, body: Flow = NEXT): Flow =>
  yieldsNothing(steps) ? body : { kind: "emit", steps, body };

const isJump = (flow: Flow): boolean =>
  ["next", "continue", "break", "return", "caught"].includes(flow.kind);

export function branch(condition: Expr, then: Flow, otherwise: Flow): Flow {
  if (condition.kind === "literal") return condition.value ? then : otherwise;
  const whole: Flow = { kind: "if", condition, then, else: otherwise };
  const [one, other] = [then, otherwise].map(pastChecks);
  return one.kind === other.kind && isJump(one) ? checking([evaluationOf(whole)], one) : whole;
}

const pastChecks = (flow: Flow): Flow =>
  flow.kind === "let" && isCheck(flow.variable) ? pastChecks(flow.body) : flow;

/**
 * `flow`, preceded by checks of those `parts` that may throw. Only `evaluationOf` keeps these
 * checks; after any other conversion, restore the throws from it (throws/preserve.ts).
 */
export function checking(parts: readonly Expr[], flow: Flow): Flow {
  return defining(parts.filter(mayThrow).map(asCheck), flow);
}

/** Evaluates the flow only for its throws. Omits the yields, and results unless `withResult`. */
export function evaluationOf(flow: Flow, withResult = true): Expr {
  const inner = (part: Flow): Expr => evaluationOf(part, withResult);
  if (flow.kind === "emit") return inner(flow.body);
  if (flow.kind === "let") return withLets([flow], inner(flow.body));
  if (flow.kind === "if")
    return { ...flow, then: inner(flow.then), else: inner(flow.else), type: BOOL };
  return trueAfter(flow.kind === "value" && withResult ? [flow.value] : []);
}

/** The flow with a check in place of each yield, which evaluates what that would. */
export function stepsAsChecks(flow: Flow): Flow {
  if (flow.kind === "emit")
    return checking([evaluationOfSteps(flow.steps)], stepsAsChecks(flow.body));
  if (flow.kind === "let") return { ...flow, body: stepsAsChecks(flow.body) };
  if (flow.kind !== "if") return flow;
  return { ...flow, then: stepsAsChecks(flow.then), else: stepsAsChecks(flow.else) };
}

/** The steps that the flow yields, preceded by checks for its other throws. */
export function checkedSteps(flow: Flow, callees: Callees): StepsExpr {
  const steps = toSteps(flow);
  const checks = missingChecks([evaluationOf(flow)], [evaluationOfSteps(steps)], callees);
  return stepsAfterChecks(checks, steps);
}

export function defining(lets: readonly Definition[], flow: Flow): Flow {
  return lets.reduceRight<Flow>((body, definition) => ({ kind: "let", ...definition, body }), flow);
}

export function assigning(variable: Variable, value: Expr, body: Flow = NEXT): Flow {
  return { kind: "let", variable, value, body, assigns: true };
}

/** A parallel assignment: all values are computed before any variable changes. */
export function assigningAll(
  variables: readonly Variable[],
  values: readonly Expr[],
  body: Flow,
): Flow {
  if (variables.length === 1) return assigning(variables[0], values[0], body);
  const lets = variables.map(({ name, type }, i) => ({
    variable: temporary(name, type),
    value: values[i],
  }));
  return defining(
    lets,
    variables.reduceRight(
      (rest, variable, i) => assigning(variable, use(lets[i].variable), rest),
      body,
    ),
  );
}

/** The outer variables that `flow` assigns. */
export function assignedIn(flow: Flow): Variable[] {
  if (flow.kind === "emit") return assignedIn(flow.body);
  if (flow.kind === "if") return [...new Set([...assignedIn(flow.then), ...assignedIn(flow.else)])];
  if (flow.kind !== "let") return [];
  const later = assignedIn(flow.body).filter((variable) => variable !== flow.variable);
  return flow.assigns ? [flow.variable, ...later] : later;
}

export function exitsOf(flow: Flow, found: Exit[] = []): Exit[] {
  if (flow.kind === "if") return exitsOf(flow.else, exitsOf(flow.then, found));
  if (flow.kind === "let" || flow.kind === "emit") return exitsOf(flow.body, found);
  found.push(flow);
  return found;
}

export function mapExits(flow: Flow, change: (exit: Exit) => Flow): Flow {
  if (flow.kind === "if")
    return branch(flow.condition, mapExits(flow.then, change), mapExits(flow.else, change));
  if (flow.kind === "let" || flow.kind === "emit")
    return { ...flow, body: mapExits(flow.body, change) };
  return change(flow);
}

/** The flow without yields, specialised to the paths whose exit is `kept`; null if none is. */
export function restricted(flow: Flow, kept: (exit: Exit) => boolean): Flow | null {
  if (flow.kind === "emit") return restricted(flow.body, kept);
  if (flow.kind === "let") {
    const body = restricted(flow.body, kept);
    const isNeeded = body && (flow.assigns || !isJump(body)) && !isCheck(flow.variable);
    return isNeeded ? { ...flow, body } : body;
  }
  if (flow.kind !== "if") return kept(flow) ? flow : null;
  const [then, otherwise] = [restricted(flow.then, kept), restricted(flow.else, kept)];
  return then && otherwise
    ? pastChecks(branch(flow.condition, then, otherwise))
    : (then ?? otherwise);
}

/** Converts `flow` to an expression, with `result(exit)` as the value at each exit. */
export function toExpr(flow: Flow, result: (exit: Exit) => Expr): Expr {
  if (flow.kind === "emit") return toExpr(flow.body, result);
  if (flow.kind === "if")
    return ifThen(flow.condition, toExpr(flow.then, result), toExpr(flow.else, result));
  if (flow.kind !== "let") return result(flow);
  const body = toExpr(flow.body, result);
  return body.kind === "literal" || isCheck(flow.variable) ? body : withLets([flow], body);
}

/** As `toExpr`, but sliced: without the statements that the result does not depend on. */
export function endValue(flow: Flow, result: (exit: Exit) => Expr): Expr {
  if (flow.kind === "emit") return endValue(flow.body, result);
  if (flow.kind === "if") {
    const [then, otherwise] = [endValue(flow.then, result), endValue(flow.else, result)];
    return same(then, otherwise) ? then : ifThen(flow.condition, then, otherwise);
  }
  if (flow.kind !== "let") return result(flow);
  const body = endValue(flow.body, result);
  if (isUseOf(flow.variable, body)) return flow.value;
  return reads(body).has(flow.variable) ? withLets([flow], body) : body;
}

export function reaches(flow: Flow, wanted: (exit: Exit) => boolean): Expr {
  return toExpr(flow, (exit) => bool(wanted(exit)));
}

export function choice(all: readonly StepsExpr[]): StepsExpr {
  const options = all.flatMap((steps) => (steps.kind === "choice" ? steps.options : [steps]));
  return options.length === 1 ? options[0] : { kind: "choice", options };
}

export function toSteps(flow: Flow): StepsExpr {
  if (flow.kind === "emit") {
    const all: StepsExpr[] = [];
    let rest: Flow = flow;
    for (; rest.kind === "emit"; rest = rest.body) all.push(rest.steps);
    return choice([...all, toSteps(rest)]);
  }
  if (flow.kind === "let") {
    const body = toSteps(flow.body);
    return yieldsNothing(body) || isCheck(flow.variable)
      ? body
      : { kind: "let", variable: flow.variable, value: flow.value, body };
  }
  if (flow.kind !== "if") return NO_STEPS;
  const [then, otherwise] = [toSteps(flow.then), toSteps(flow.else)];
  if (!yieldsNothing(then)) return { ...flow, then, else: otherwise };
  if (yieldsNothing(otherwise)) return NO_STEPS;
  return { kind: "if", condition: not(flow.condition), then: otherwise, else: NO_STEPS };
}

const isNext = (exit: Exit): boolean => exit.kind === "next";

/** Use one phi function per variable, unless that is this many times larger than one of a tuple. */
const READABLE_GROWTH = 2;

/** Assigns each variable its phi function over `paths`, and continues with `rest`. */
function mergeAssignments(paths: Flow, rest: Flow): Flow {
  const variables = assignedIn(paths);
  const values = variables.map((variable) => endValue(paths, () => use(variable)));
  if (variables.length < 2) return assigningAll(variables, values, rest);
  const value = endValue(paths, () => tupleOf(variables.map(use)));
  if (sizeOf(tupleOf(values)) <= READABLE_GROWTH * sizeOf(value))
    return assigningAll(variables, values, rest);
  const variable = { name: "changed", type: value.type };
  const items = variables.map((_, i) => item(use(variable), i));
  return defining([{ variable, value }], assigningAll(variables, items, rest));
}

/** `first`, and then `rest` if `first` runs to its end. */
export function sequence(first: Flow, rest: Flow): Flow {
  if (rest === NEXT) return first;
  const hasOneEnd = (flow: Flow): boolean => exitsOf(flow).filter(isNext).length <= 1;
  const grafted = (flow: Flow): Flow => mapExits(flow, (exit) => (isNext(exit) ? rest : exit));
  if (hasOneEnd(first)) return grafted(first);
  const control = restricted(first, () => true) as Flow;
  const afterFirst = (flow: Flow): Flow =>
    checking([evaluationOf(first)], emit(toSteps(first), flow));
  if (hasOneEnd(control)) return afterFirst(grafted(control));
  const early = restricted(control, (exit) => !isNext(exit));
  const leaves = reaches(control, (exit) => !isNext(exit));
  const later = mergeAssignments(restricted(control, isNext) as Flow, rest);
  return afterFirst(early ? branch(leaves, early, later) : later);
}

export const inSequence = (flows: readonly Flow[]): Flow =>
  flows.reduceRight((rest, first) => sequence(first, rest), NEXT);

/** Replaces each exit of this kind by falling through, for use at the target of those jumps. */
export const resumingAt = (kind: Exit["kind"], flow: Flow): Flow =>
  mapExits(flow, (exit) => (exit.kind === kind ? NEXT : exit));
