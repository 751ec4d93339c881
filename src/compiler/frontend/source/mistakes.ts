/** The compile errors, each with its code and hint, that several passes and the lint share. */
import type { ts } from "ts-morph";
import type { Mistake } from "./refusals.js";

/** Mistakes, each with the node to report it at. */
export type Found = [ts.Node, Mistake][];

const RANDOMNESS: Mistake = [
  "unsupported",
  "a model has no chance in it",
  "Yield each outcome, as in for (const n of range(1, 6)) yield { ...s, n }; the search tries all.",
];

export const CLOCK: Mistake = [
  "unsupported",
  "a model cannot read the clock",
  "Keep the time in the state, and let a rule advance it.",
];

export const NOT_DELEGATED: Mistake = [
  "unsupported",
  "calling a generator yields nothing",
  "Put yield* before the call.",
];

export const IN_CALLBACK: Mistake = [
  "unsupported",
  "calling a generator yields nothing",
  "A callback cannot yield. Write for (const x of xs) yield* g(s, x).",
];

export const YIELDED_WHOLE: Mistake = [
  "unsupported",
  "this yields a generator, and not its states",
  "Write yield* before each call of a generator.",
];

export const RETURNED: Mistake = [
  "unsupported",
  "what a generator returns is lost",
  "Yield it, with yield* if it is a call of a generator, and then return.",
];

export const DROPPED: Mistake = [
  "unsupported",
  "the result of this statement is not used",
  "Name the result with const, or remove the statement.",
];

export const NEVER_FOUND: Mistake = [
  "record-identity",
  "a new record or array is never found, as the search compares identities",
  "Write xs.some((x) => equal(x, y)), or the same with findIndex.",
];

export const ALWAYS_TRUE: Mistake = [
  "truthiness",
  "a collection counts as true even when it is empty",
  "Use some or every, or compare its size.",
];

export const UNCALLED: Mistake = [
  "truthiness",
  "isEmpty is a method, and counts as true until it is called",
  "Write isEmpty().",
];

export const mutatesGlobal = (name: string): Mistake => [
  "mutation",
  `this changes ${name}, which is no part of the state`,
  "Make it a field of the state, or a variable inside the rule.",
];

export const sharedInClone = (sharing: string, change: string): Mistake => [
  "mutation",
  `one object may stand at two places (${sharing}), and structuredClone keeps it one, so a change (${change}) would show at both`,
  "Write update(s, (draft) => { … }) in place of the clone. Or give each place its own object, as in structuredClone(x) or Array.from({ length }, () => …).",
];

export const CLONE_OF_DRAFT: Mistake = [
  "unsupported",
  "this may be given a draft of update(), on which structuredClone throws",
  "Make the clone before update() is called, or copy with { ...r } or [...xs].",
];

export const usedUp = (name: string): Mistake => [
  "mutation",
  `${name} holds an iterator, which the first step that reads it uses up`,
  "Call the generator where it is needed, or keep its values in an array.",
];

/** The refusal for a nondeterministic global such as "Math.random". Null for any other name. */
export function nondeterminismOf(name: string): Mistake | null {
  if (/^(Math\.random|crypto\.\w+|process\.(pid|memoryUsage))$/.test(name)) return RANDOMNESS;
  const clocks = /^(Date\.now|performance\.\w+|Temporal\.Now|process\.(hrtime|uptime|cpuUsage))$/;
  return clocks.test(name) ? CLOCK : null;
}

export const SPREAD_ARGUMENT: Mistake = [
  "unsupported",
  "arguments cannot be spread here",
  "Pass each one, or pass the array to a function that takes an array.",
];

export const FUNCTION_AS_VALUE: Mistake = [
  "function-value",
  "a function is used as a value",
  "Call it, or pass it straight to a function or method.",
];

export const STORED_FUNCTION: Mistake = [
  "function-value",
  "a function cannot be part of a value",
  "Store a string that says what to do, and switch on it in a function at the top of the file.",
];

export const CAPTURES_MUTABLE: Mistake = [
  "mutation",
  "a function is made from a variable that changes",
  "Copy the variable to a const first, and use that in the function.",
];
