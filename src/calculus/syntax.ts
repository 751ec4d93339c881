/** The abstract syntax of the process calculus of the paper, "States in Process Calculi". */
import { setFrom, type SetOf } from "../runtime/collections.js";
import { canonical } from "../runtime/intern.js";
import { ModelError } from "../support/errors.js";

/** ⊥, a number, a tuple or a set. Values are interned, so `===` compares contents. */
export type Value = null | number | readonly Value[] | SetOf<Value>;

export type TuplePattern = string | readonly TuplePattern[];

/** Operators and the tuple and set constructors are ordinary function applications. */
export type Expression =
  | { readonly kind: "value"; readonly value: Value }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "apply"; readonly name: string; readonly args: readonly Expression[] };

export const TUPLE = "()";
export const SET = "{}";

/** `a[1,2]` is one channel of the family `a`. */
export interface Channel {
  readonly name: string;
  readonly indices: readonly Expression[];
}

export type Process =
  | { readonly kind: "nil" }
  | {
      readonly kind: "output";
      readonly channel: Channel;
      readonly message: Expression;
      readonly next: Process;
    }
  | {
      readonly kind: "input";
      readonly channel: Channel;
      readonly pattern: TuplePattern;
      readonly next: Process;
    }
  | { readonly kind: "susp" | "psusp"; readonly suspect: Expression; readonly next: Process }
  | { readonly kind: "tau"; readonly next: Process }
  | { readonly kind: "sum"; readonly left: Process; readonly right: Process }
  | { readonly kind: "if"; readonly test: Expression; readonly yes: Process; readonly no: Process }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: "fork"; readonly parts: readonly Process[] };

/** The location that is always live. */
export const STAR = "⋆";
export type LocationName = number | typeof STAR;

/** A process at a location. Build it with `at`, which interns it so that it can be a memo key. */
export interface Located {
  readonly kind: "at";
  readonly location: LocationName;
  readonly process: Process;
}

export type Network =
  | { readonly kind: "nil" }
  | Located
  | { readonly kind: "par"; readonly parts: readonly Network[] }
  /** Hides whole families of channels. */
  | { readonly kind: "res"; readonly names: SetOf<string>; readonly body: Network };

export interface Configuration {
  readonly live: SetOf<number>;
  /** How many locations may still crash. */
  readonly budget: number;
  /** The trusted immortal, or null until rule TI has chosen it. */
  readonly ti: number | null;
  readonly network: Network;
}

export interface Equation {
  readonly parameters: readonly TuplePattern[];
  readonly body: Process;
}

export type DataFunctions = ReadonlyMap<string, (...args: Value[]) => Value>;

/** The definitions of the process constants and data functions that a term uses. */
export interface ProcessDefinitions {
  readonly equations: ReadonlyMap<string, Equation>;
  readonly functions: DataFunctions;
}

/** Thrown when a term cannot be parsed or evaluated. */
export class TermError extends ModelError {
  override name = "TermError";
}

export const NIL = canonical({ kind: "nil" } as const);

export function literal(value: Value): Expression {
  return { kind: "value", value: canonical(value) };
}

/** Builds an application. A tuple or set whose arguments are all values is folded to a value. */
export function apply(name: string, args: readonly Expression[]): Expression {
  const values = args.flatMap((arg) => (arg.kind === "value" ? [arg.value] : []));
  if (values.length < args.length || (name !== TUPLE && name !== SET))
    return { kind: "apply", name, args };
  return literal(name === SET ? setFrom(values) : values);
}

export function call(name: string, values: readonly Value[]): Process {
  return { kind: "call", name, args: values.map(literal) };
}

export function at(location: LocationName, process: Process): Located {
  return canonical({ kind: "at", location, process });
}

export function parallel(parts: readonly Network[]): Network {
  return parts.length > 1 ? { kind: "par", parts } : (parts[0] ?? NIL);
}

export function restrict(names: SetOf<string>, body: Network): Network {
  return { kind: "res", names, body };
}

/** Flattens nested parallel compositions, and drops each 0. */
export function partsOf(network: Network, found: Network[] = []): Network[] {
  if (network.kind === "par") for (const part of network.parts) partsOf(part, found);
  else if (network.kind !== "nil") found.push(network);
  return found;
}

export function isLive(location: Value | LocationName, { live }: Configuration): boolean {
  return location === STAR || (typeof location === "number" && live.has(location));
}
