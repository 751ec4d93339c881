/** The generators whose yields are used as a value. Each question about one becomes a function. */
import type { ts } from "ts-morph";
import { use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import type { Steps } from "../../ir/steps.js";
import type { Named, Type } from "../../ir/types.js";
import { refuseOrder } from "../expressions/collections.js";
import { answer, askedBy, hasOrder, type Question } from "../terms/generator-queries.js";
import { evaluationOfSteps } from "../terms/throws/preserve.js";

interface Producer extends Named {
  readonly parameters: readonly Variable[];
  /** Of what it yields. */
  readonly type: Type;
  /** Not there while it is being compiled. */
  steps?: Steps;
  /** Where it was taken to have an order before that was known. */
  assumedAt?: ts.Node;
}

const SUFFIXES: Record<Question, string> = {
  list: "List",
  set: "Yields",
  any: "Enabled",
  count: "Count",
};

export class Producers {
  private readonly all = new Map<string, Producer>();

  has(id: string): boolean {
    return this.all.has(id);
  }

  define(id: string, head: Producer, compile: () => Steps): void {
    const producer = { ...head };
    this.all.set(id, producer);
    producer.steps = compile();
    const { assumedAt } = producer;
    if (assumedAt && !this.isOrdered(id, assumedAt))
      refuseOrder(
        assumedAt,
        "this array",
        "Within a generator that loops over a set, use its own call only in for … of or yield*.",
      );
  }

  isOrdered(id: string, at: ts.Node, seen = new Set<string>()): boolean {
    const producer = this.all.get(id) as Producer;
    if (seen.size === seen.add(id).size) return true;
    if (producer.steps) return hasOrder(producer.steps, (other) => this.isOrdered(other, at, seen));
    producer.assumedAt ??= at;
    return true;
  }

  /** All that the generator evaluates, if it has been compiled. */
  evaluation(id: string): Expr | undefined {
    const steps = this.all.get(id)?.steps;
    return steps && evaluationOfSteps(steps);
  }

  answering(id: string): FunctionDef {
    const [generator, question] = askedBy(id) as [string, Question];
    const { name, span, parameters, type, steps } = this.all.get(generator) as Required<Producer>;
    const wanted = question === "count" ? [{ name: "wanted", type }] : [];
    const body = answer(steps, question, type, wanted.map(use)[0]);
    return {
      name: name + SUFFIXES[question],
      span,
      parameters: [...parameters, ...wanted],
      returns: body.type,
      body,
      recursive: false,
    };
  }
}
