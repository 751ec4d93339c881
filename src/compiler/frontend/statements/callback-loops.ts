/**
 * Compiles `map`, `filter`, `reduce` and the like to a loop, if the callback changes a variable of
 * its caller or its own accumulator.
 */
import { bool, collection, type Definition, int, not, op, use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { INT, seqType } from "../../ir/types.js";
import { snapshot } from "../expressions/access-paths.js";
import { asSequence } from "../expressions/collections.js";
import { foreignIn, noteEscape } from "../expressions/escape-analysis.js";
import { asCondition, compileExpr, compileInteger } from "../expressions/expressions.js";
import { declaredType } from "../expressions/mutable-variables.js";
import { nameFor } from "../expressions/patterns.js";
import type { Root } from "../scope/aliases.js";
import { type Binding, type Callable, type Scope, valued } from "../scope/scope.js";
import type { CallbackLoop } from "../source/callbacks.js";
import { bare } from "../source/syntax.js";
import { coerce, unify } from "../terms/coerce.js";
import {
  assignedIn,
  assigning,
  branch,
  defining,
  type Flow,
  NEXT,
  sequence,
} from "../terms/control-flow.js";
import { undefinedValue } from "../terms/placeholders.js";
import { mutableVariable } from "../terms/variables.js";
import { isArray } from "../types/basic.js";
import type { Continuation } from "./assignments.js";
import { compileIteration, valueOf } from "./for-loops.js";
import { expandStatement } from "./functions.js";
import { type LoopDomain, loopDomainOf, type Namer, plainDomain } from "./loop-domains.js";
import { lowerLoop } from "./loop-lowering.js";
import { inlinedCall, inlineExits } from "./side-effects.js";
import type { BodyContext } from "./statements.js";

const [BREAK, CONTINUE]: Flow[] = [{ kind: "break" }, { kind: "continue" }];

/** The variable that collects the result, with its first value, and one iteration's update of it. */
interface Pass extends Definition {
  readonly flow: Flow;
}

/** What the method does with `answer`, the callback's result for one element. */
function passOf(
  { method, source }: CallbackLoop,
  answer: Expr,
  element: () => Expr,
  index: Expr | undefined,
  scope: Scope,
): Pass {
  const starting = (value: Expr, flow: (variable: Variable) => Flow): Pass => {
    const variable = mutableVariable("result", value.type, null);
    return { variable, value, flow: flow(variable) };
  };
  const collecting = (items: Expr, test = bool(true)): Pass =>
    starting(collection(items.type, []), (all) =>
      branch(test, assigning(all, op("concat", items.type, use(all), items), CONTINUE), CONTINUE),
    );
  const only = (item: Expr): Expr => collection(seqType(item.type), [item]);
  const searching = (test: Expr, ...values: [found: Expr, otherwise: Expr]): Pass => {
    const [found, otherwise] = unify(scope.types, values);
    return starting(otherwise, (result) => branch(test, assigning(result, found, BREAK), CONTINUE));
  };
  if (method === "flatMap" && isArray(answer.type)) return collecting(asSequence(answer, scope));
  if (method === "map" || method === "flatMap") return collecting(only(answer));
  const test = asCondition(answer, source);
  if (method === "filter") return collecting(only(element()), test);
  if (method === "some") return searching(test, bool(true), bool(false));
  if (method === "every") return searching(not(test), bool(false), bool(true));
  if (method === "find") return searching(test, element(), undefinedValue());
  return searching(test, index as Expr, int(-1));
}

function domainOf(form: CallbackLoop, outer: Definition[], scope: Scope): LoopDomain {
  const { method, source, isLength, callback } = form;
  const [item, index] = callback.parameters.slice(method === "reduce" ? 1 : 0);
  const name: Namer = (type, isKey) =>
    isKey && !index ? "i" : nameFor(isKey ? index : item, type);
  const view = index || method === "findIndex" ? "entries" : "values";
  if (!isLength) return loopDomainOf(bare(source), view, name, outer, scope, true)[0];
  const length = snapshot(compileInteger(source, scope), "length", outer);
  const loop = plainDomain(op("upTo", seqType(INT), length), (type) => name(type, true));
  return { ...loop, key: use(loop.variable), element: () => valued(undefinedValue()) };
}

/** The accumulator of `reduce`, as a variable that the callback may change in place. */
function accumulatorOf(form: CallbackLoop, outer: Definition[], scope: Scope): Root {
  const { aliases, frame } = scope.compilation;
  const [parameter] = form.callback.parameters;
  const written = form.call.arguments[1];
  const given = compileExpr(written, scope);
  const type = scope.types.toNamed(declaredType(parameter, scope) ?? given.type);
  const variable = mutableVariable(nameFor(parameter, type), type, null);
  outer.push({ variable, value: coerce(given, type) });
  noteEscape(written, type, scope);
  const root: Root = {
    name: variable.name,
    variable,
    frame,
    whole: use(variable),
    declaredAt: aliases.now(),
    isDraft: false,
    isMutated: true,
    isTypeInferred: false,
  };
  aliases.replace({ root, selectors: [] }, foreignIn(written, scope), written);
  return root;
}

/** Null if the callback turns out to assign nothing, so that the call is an ordinary value. */
export function callbackLoop(
  form: CallbackLoop,
  body: BodyContext,
  rest: Continuation,
): Flow | null {
  const { scope } = body;
  const { call: at, method, keepsAccumulator } = form;
  const callee = scope.resolve(form.written) as Callable;
  const outer: Definition[] = [];
  const loop = domainOf(form, outer, scope);
  const root = method === "reduce" ? accumulatorOf(form, outer, scope) : null;
  let result: Definition | undefined;
  const iteration = compileIteration(scope, (lets) => {
    const element = loop.element(lets);
    const args: Binding[] = [element, ...(loop.key ? [valued(loop.key)] : [])];
    if (root && keepsAccumulator) {
      args.unshift({ kind: "path", root, steps: [] });
      const flow = expandStatement({ callee, args, at }, "alone", { accumulator: root });
      return inlineExits(flow, body, () => CONTINUE);
    }
    if (root) args.unshift(valued(snapshot(root.whole, root.name, lets)));
    return inlinedCall({ callee, args, at }, body, (answer) => {
      if (root)
        return assigning(root.variable as Variable, coerce(answer, root.whole.type), CONTINUE);
      const pass = passOf(form, answer, () => valueOf(element, at, scope), loop.key, scope);
      result = { variable: pass.variable, value: pass.value };
      return pass.flow;
    });
  });
  const variable = result?.variable ?? (root?.variable as Variable);
  if (!keepsAccumulator && assignedIn(iteration).every((one) => one === variable)) return null;
  if (result) outer.push(result);
  const lowered = lowerLoop(at, loop, iteration, body);
  const lets: Definition[] = [];
  const after = rest ? defining(lets, rest(snapshot(use(variable), "result", lets))) : NEXT;
  return defining(outer, sequence(lowered, after));
}
