/**
 * Compares what a model gives for one query when run as JavaScript and when compiled, and describes
 * a mismatch.
 */
import type { State } from "../../graph/instance.js";
import { idOf } from "../../runtime/intern.js";
import { showState, showValue } from "../../runtime/show.js";
import { ModelError, NoVerdictError } from "../../support/errors.js";
import { type CompiledAnswer, Mistranslation, THROWS, UNKNOWN } from "./translation.js";

/** The plain run's answer: a value, the error that the model threw, or UNKNOWN. */
export type PlainAnswer<T> = T | ModelError | typeof UNKNOWN;

/** A query, and the states that it is about. */
export interface Subject {
  readonly about: string;
  readonly state?: State | null;
  readonly next?: State;
}

export function expected<T>(ask: () => T): PlainAnswer<T> {
  try {
    return ask();
  } catch (error) {
    // The depth of the stack is a limit of the machine, and differs on each side.
    if (error instanceof ModelError) return /call stack size/.test(error.message) ? UNKNOWN : error;
    if (error instanceof NoVerdictError) return UNKNOWN;
    throw error;
  }
}

const MOST_CHARACTERS = 400;

function brief(value: unknown): string {
  if (value === THROWS) return "throws";
  if (value instanceof ModelError) return `throws: ${value.message.split("\n")[0]}`;
  const text = `gives ${showValue(value)}`;
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)} …` : text;
}

function difference(
  { about, state, next }: Subject,
  lines: readonly string[],
  isUndefined = false,
): Mistranslation {
  const where = [
    ...(state ? ["  in the state", showState(state)] : []),
    ...(next ? [state ? "  with the next state" : "  in the initial state", showState(next)] : []),
  ];
  return new Mistranslation(
    about,
    [...where, ...lines.map((line) => `  ${line}`)].join("\n"),
    isUndefined,
  );
}

/** Throws a Mistranslation unless both sides throw, or give equal values. */
export function requireEqual(question: Subject, plain: unknown, compiled: unknown): void {
  if (plain === compiled || plain === UNKNOWN || compiled === UNKNOWN) return;
  const throws = [plain instanceof ModelError, compiled === THROWS];
  if (throws.includes(true) ? !throws.includes(false) : idOf(plain) === idOf(compiled)) return;
  throw difference(
    question,
    [`the plain run ${brief(plain)}`, `the compiled model ${brief(compiled)}`],
    compiled === THROWS,
  );
}

/** As `requireEqual`, for lists compared as sets. */
export function requireSameSet(
  question: Subject,
  plain: PlainAnswer<readonly unknown[]>,
  compiled: CompiledAnswer<readonly unknown[]>,
): void {
  if (!Array.isArray(plain) || !Array.isArray(compiled))
    return requireEqual(question, plain, compiled);
  if (plain.length + compiled.length === 0) return;
  const [ours, theirs] = [plain.map(idOf), compiled.map(idOf)];
  const only = (side: string, values: unknown[], ids: number[], others: number[]): string[] => {
    const known = new Set(others);
    const index = ids.findIndex((id) => !known.has(id));
    return index < 0 ? [] : [`only ${side} ${brief(values[index])}`];
  };
  const lines = [
    ...only("the plain run", plain, ours, theirs),
    ...only("the compiled model", compiled, theirs, ours),
  ];
  if (lines.length > 0) throw difference(question, lines);
}
