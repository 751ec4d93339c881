/** Prints terms in the notation that parse.ts reads. */
import { SetOf } from "../runtime/collections.js";
import type {
  Channel,
  Configuration,
  Expression,
  Network,
  TuplePattern,
  Process,
  Value,
} from "./syntax.js";
import { SET, TUPLE } from "./syntax.js";

/** The binary operators, from lowest to highest precedence. */
export const OPERATORS = [["||"], ["&&"], ["==", "!=", "<", "<="], ["+", "-"]];

const tuple = (items: string[]): string => `(${items.join(", ")}${items.length === 1 ? "," : ""})`;
const bracketed = (text: string, needed: boolean): string => (needed ? `(${text})` : text);

export function showData(value: Value): string {
  if (value === null) return "⊥";
  if (typeof value === "number") return String(value);
  if (value instanceof SetOf) return `{${Array.from(value, showData).join(", ")}}`;
  return tuple(value.map(showData));
}

export function showPattern(pattern: TuplePattern): string {
  return typeof pattern === "string" ? pattern : tuple(pattern.map(showPattern));
}

export function showExpression(expression: Expression, context = 0): string {
  if (expression.kind === "value") return showData(expression.value);
  if (expression.kind === "variable") return expression.name;
  const { name, args } = expression;
  const level = OPERATORS.findIndex((operators) => operators.includes(name));
  if (level >= 0) {
    const text = `${showExpression(args[0], level)} ${name} ${showExpression(args[1], level + 1)}`;
    return bracketed(text, level < context);
  }
  const items = args.map((arg) => showExpression(arg));
  if (name === TUPLE) return tuple(items);
  return name === SET ? `{${items.join(", ")}}` : `${name}(${items.join(", ")})`;
}

export function showChannel({ name, indices }: Channel): string {
  return indices.length === 0 ? name : `${name}[${indices.map((i) => showExpression(i)).join()}]`;
}

const [FORK, SUM, PREFIX] = [0, 1, 2];

function showProcess(process: Process, context = FORK): string {
  const prefix = (head: string, next: Process): string =>
    next.kind === "nil" ? head : `${head}.${showProcess(next, PREFIX)}`;
  switch (process.kind) {
    case "nil":
      return "0";
    case "output": {
      const { channel, message, next } = process;
      return prefix(`${showChannel(channel)}!(${showExpression(message)})`, next);
    }
    case "input": {
      const { channel, pattern, next } = process;
      return prefix(`${showChannel(channel)}?(${showPattern(pattern)})`, next);
    }
    case "susp":
    case "psusp":
      return prefix(`${process.kind}(${showExpression(process.suspect)})`, process.next);
    case "tau":
      return prefix("tau", process.next);
    case "sum": {
      const text = `${showProcess(process.left, SUM)} + ${showProcess(process.right, PREFIX)}`;
      return bracketed(text, context > SUM);
    }
    case "if": {
      const [yes, no] = [process.yes, process.no].map((branch) => showProcess(branch, PREFIX));
      return `if ${showExpression(process.test)} then ${yes} else ${no}`;
    }
    case "call":
      return `${process.name}(${process.args.map((arg) => showExpression(arg)).join(", ")})`;
    case "fork":
      return bracketed(process.parts.map((p) => showProcess(p, SUM)).join(" | "), context > FORK);
  }
}

export function showNetwork(network: Network, nested = false): string {
  switch (network.kind) {
    case "nil":
      return "0";
    case "at":
      return `${network.location}[${showProcess(network.process)}]`;
    case "par":
      return bracketed(network.parts.map((part) => showNetwork(part, true)).join(" | "), nested);
    case "res":
      return `${showNetwork(network.body, true)} \\ {${[...network.names].join(", ")}}`;
  }
}

export function showEnvironment({ live, budget, ti }: Configuration): string {
  return `(${showData(live)}, ${budget}) ▷${showData(ti)}`;
}

export function showConfiguration(configuration: Configuration): string {
  return `${showEnvironment(configuration)} ${showNetwork(configuration.network)}`;
}
