/** What a generator yields, as a value: a list, a set, whether there is any, or how often one comes. */
import {
  at,
  below,
  bind,
  bool,
  collection,
  elementType,
  fail,
  ifThen,
  int,
  isOp,
  lengthOf,
  op,
  or,
  use,
  withLets,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Steps } from "../../ir/steps.js";
import { BOOL, INT, seqType, setType, type Type } from "../../ir/types.js";
import { visitSteps } from "../../ir/walk.js";
import { insteadOf } from "./throws/may-throw.js";
import { evaluationOfSteps } from "./throws/preserve.js";

export type Question = "list" | "set" | "any" | "count";

/** The function that answers a question about a generator has this id. */
export const answerId = (generator: string, question: Question): string =>
  `${generator}#${question}`;

export function askedBy(id: string): [generator: string, question: Question] | null {
  const [, generator, question] = /^(.*)#(list|set|any|count)$/s.exec(id) ?? [];
  return generator ? [generator, question as Question] : null;
}

/** The generator, if `domain` is the set of what a call of one yields. */
const sourceOf = (domain: Expr): string | undefined =>
  domain.kind === "call" ? askedBy(domain.callee)?.[0] : undefined;

export function answerType(question: Question, yielded: Type): Type {
  return { list: seqType(yielded), set: setType(yielded), any: BOOL, count: INT }[question];
}

/** Whether the steps come in one order. `isOrdered` says so of the generators that they call. */
export function hasOrder(steps: Steps, isOrdered: (generator: string) => boolean): boolean {
  let result = true;
  visitSteps(
    steps,
    () => {},
    (node) => {
      if (node.kind !== "each" || node.domain.type.kind === "seq") return;
      const source = sourceOf(node.domain);
      result &&= source !== undefined && isOrdered(source);
    },
  );
  return result;
}

export function unordered(domain: Expr): Expr {
  if (domain.kind === "cast" && domain.allowed.kind === "elements") {
    const value = unordered(domain.value);
    return { ...domain, value, type: value.type };
  }
  if (domain.type.kind === "set") return domain;
  if (isOp(domain, "sorted")) return domain.args[0];
  if (isOp(domain, "upTo")) return below(domain.args[0]);
  const type = setType(elementType(domain));
  return domain.kind === "collection"
    ? collection(type, domain.items)
    : op("elements", type, domain);
}

function ofLoop(
  { variable, domain }: Steps & { kind: "each" },
  question: Question,
  body: Expr,
): Expr {
  if (question === "any") return bind("any", variable, unordered(domain), body);
  const source = sourceOf(domain);
  const asked = (other: Question, ...more: Expr[]): Expr =>
    domain.kind === "call" && source
      ? {
          ...domain,
          callee: answerId(source, other),
          args: [...domain.args, ...more],
          type: answerType(other, variable.type),
        }
      : domain;
  if (question !== "count") {
    const whole = question === "set" ? unordered(domain) : asked("list");
    const isSingle = body.kind === "collection" && body.items.length === 1;
    return isSingle
      ? bind("map", variable, whole, body.items[0])
      : bind("flatMap", variable, whole, body);
  }
  if (source)
    return bind("sum", variable, domain, op("mul", INT, asked("count", use(variable)), body));
  if (domain.type.kind === "set") return bind("sum", variable, domain, body);
  const index = { name: "i", type: INT };
  return bind(
    "sum",
    index,
    below(lengthOf(domain)),
    withLets([{ variable, value: at(domain, use(index)) }], body),
  );
}

/** Whether the steps yield, with all that JavaScript evaluates up to the first value. */
function untilFirst(steps: Steps): Expr {
  switch (steps.kind) {
    case "choice":
      return or(...steps.options.map(untilFirst));
    case "if":
      return { ...steps, then: untilFirst(steps.then), else: untilFirst(steps.else), type: BOOL };
    case "let":
      return withLets([steps], untilFirst(steps.body));
    case "each":
      return bind("any", steps.variable, steps.domain, untilFirst(steps.body));
    default:
      return evaluationOfSteps(steps);
  }
}

/** For "count", `wanted` is the value that is counted. The steps may loop over arrays. */
export function answer(steps: Steps, question: Question, yielded: Type, wanted?: Expr): Expr {
  const value = plainAnswer(steps, question, yielded, wanted);
  return question === "any" ? insteadOf(untilFirst(steps), value) : value;
}

function plainAnswer(steps: Steps, question: Question, yielded: Type, wanted?: Expr): Expr {
  const type = answerType(question, yielded);
  const inner = (part: Steps): Expr => plainAnswer(part, question, yielded, wanted);
  switch (steps.kind) {
    case "yield":
      if (wanted) return ifThen(op("eq", BOOL, steps.state, wanted), int(1), int(0));
      return question === "any" ? bool(true) : collection(type, [steps.state]);
    case "choice": {
      const options = steps.options.map(inner);
      if (question === "any") return or(...options);
      if (options.length === 0) return question === "count" ? int(0) : collection(type, []);
      const both = ({ list: "concat", set: "union", count: "add" } as const)[question];
      return options.reduce((front, back) => op(both, type, front, back));
    }
    case "if":
      return ifThen(steps.condition, inner(steps.then), inner(steps.else));
    case "let":
      return withLets([steps], inner(steps.body));
    case "each":
      return ofLoop(steps, question, inner(steps.body));
    default:
      return fail(steps.kind === "fail" ? steps.message : "unreachable", type);
  }
}
