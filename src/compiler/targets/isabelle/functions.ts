/**
 * A model's functions. Nobody proves that a recursive one terminates, so it is a least fixed point
 * by `partial_function`: where it does not terminate, its value is unspecified.
 */
import { fail } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import type { Type } from "../../ir/types.js";
import { mapChildren } from "../../ir/walk.js";
import type { TermPrinter } from "./expr.js";
import { Recursion } from "./recursion.js";
import {
  apply,
  atom,
  conditional,
  enclosed,
  infix,
  lambda,
  letIn,
  quoted,
  type HolTerm,
} from "./term.js";
import { symbols, textBlock } from "./text.js";
import { signature, typeText } from "./types.js";

export interface FunctionCommands {
  readonly text: string;
  /** The facts by which it is evaluated. */
  readonly equations: readonly string[];
}

/** `left = right`, or `left ⟷ right` between formulas. */
export function equation(left: HolTerm, right: HolTerm, type: Type): HolTerm {
  return infix(left, type.kind === "bool" ? "⟷" : "=", right);
}

/** Case `index` of a sum of `count` types. */
function injected(term: HolTerm, index: number, count: number): HolTerm {
  if (count === 1) return term;
  return index === 0 ? apply("Inl", term) : apply("Inr", injected(term, index - 1, count - 1));
}

function projected(term: HolTerm, index: number, count: number): HolTerm {
  if (count === 1) return term;
  return index === 0 ? apply("projl", term) : projected(apply("projr", term), index - 1, count - 1);
}

/** `partial_function` defines one function, so those that call each other become one over a sum. */
function mutualCommands(group: readonly FunctionDef[], printer: TermPrinter): FunctionCommands {
  const { names } = printer;
  const count = group.length;
  const run = `${names.callee(group[0].name)}_run`;
  const tupleText = (types: readonly Type[]): string =>
    types.map((type) => `(${typeText(type, names)})`).join(symbols(" × ")) || "unit";
  const sumText = (types: (one: FunctionDef) => readonly Type[]): string =>
    group.map((one) => tupleText(types(one))).join(" + ");
  const called = (index: number, args: readonly HolTerm[]): HolTerm =>
    apply(run, injected(enclosed("(", args, ")"), index, count));
  const then = (first: HolTerm, result: (value: HolTerm) => HolTerm): HolTerm =>
    apply("Option.bind", first, lambda("the'result", apply("Some", result(atom("the'result")))));
  const recursion = new Recursion(group, printer, (callee, args) => {
    const index = group.findIndex(({ name }) => name === callee);
    return then(called(index, args), (value) => projected(value, index, count));
  });
  const call = atom("the'call");
  const cases = group.map(({ parameters, body }, index) => {
    const [variables, locals] = names.locals().bindAll(parameters);
    let rest = projected(call, index, count);
    const args = variables.map((_, i) => {
      const arg = i === variables.length - 1 ? rest : apply("fst", rest);
      rest = apply("snd", rest);
      return arg;
    });
    const result = then(recursion.run(body, locals), (value) => injected(value, index, count));
    return variables.reduceRight((inner, name, i) => letIn(name, args[i], inner), result);
  });
  const chosen = (index: number, rest: HolTerm): HolTerm =>
    index === count - 1
      ? cases[index]
      : conditional(apply("isl", rest), cases[index], chosen(index + 1, apply("projr", rest)));
  const types = [
    sumText(({ parameters }) => parameters.map(({ type }) => type)),
    `(${sumText(({ returns }) => [returns])}) option`,
  ];
  const whole = quoted(infix(apply(run, call), "=", chosen(0, call)));
  const members = group.map(({ name, doc, parameters, returns }, index) => {
    const args = names.locals().bindAll(parameters)[0].map(atom);
    const own = [...parameters.map(({ type }) => type), returns].map((type) =>
      typeText(type, names),
    );
    const value = projected(apply("the", called(index, args)), index, count);
    const text = quoted(equation(apply(names.callee(name), ...args), value, returns));
    return `${textBlock(doc)}${signature("definition", names.callee(name), own)}\n${text}`;
  });
  return {
    text: [`${signature("partial_function (option)", run, types)}\n${whole}`, ...members].join(
      "\n\n",
    ),
    equations: [`${run}.simps`, ...group.map(({ name }) => `${names.callee(name)}_def`)],
  };
}

/** For one function, or for several that call one another. */
export function functionCommands(
  group: readonly FunctionDef[],
  printer: TermPrinter,
): FunctionCommands {
  if (group.length > 1) return mutualCommands(group, printer);
  const [definition] = group;
  const { names } = printer;
  const { parameters, returns, body } = definition;
  const name = names.callee(definition.name);
  const [variables, locals] = names.locals().bindAll(parameters);
  const args = variables.map(atom);
  const command = (keyword: string, constant: string, right: HolTerm, type: Type): string => {
    const types = [...parameters.map((p) => p.type), type].map((part) => typeText(part, names));
    const left = apply(constant, ...args);
    return `${signature(keyword, constant, types)}\n${quoted(equation(left, right, type))}`;
  };
  const text = textBlock(definition.doc);
  if (!definition.recursive) {
    const plain = command("definition", name, printer.print(body, locals), returns);
    return { text: text + plain, equations: [`${name}_def`] };
  }

  const run = `${name}_run`;
  const recursion = new Recursion(group, printer, (_, given) => apply(run, ...given));
  if (parameters.length === 0) {
    // With nothing to tell one call from the next, a call that recurses at all never returns.
    const once = (expr: Expr): Expr =>
      expr.kind === "call" && expr.callee === definition.name
        ? fail("endless recursion", expr.type)
        : mapChildren(expr, once);
    return functionCommands([{ ...definition, body: once(body), recursive: false }], printer);
  }
  if (recursion.onlyTailCalls(body)) {
    const loop = command("partial_function (tailrec)", name, printer.print(body, locals), returns);
    return { text: text + loop, equations: [`${name}.simps`] };
  }
  const commands = [
    command("partial_function (option)", run, recursion.run(body, locals), {
      kind: "option",
      of: returns,
    }),
    command("definition", name, apply("the", apply(run, ...args)), returns),
  ];
  return { text: text + commands.join("\n\n"), equations: [`${run}.simps`, `${name}_def`] };
}
