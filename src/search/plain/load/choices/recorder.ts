/**
 * Records the values of a rule's loop variables at each `yield`, so that a trace can show what a
 * step chose. instrumentation/choices.ts inserts the calls of these hooks. Outside `resume` they do
 * nothing, so a search pays only a test of one flag.
 */
import type { Choices } from "../../../../graph/action.js";
import { eachOf } from "../../../../runtime/model.js";
import { showValue } from "../../../../runtime/show.js";
import { destructureArgument } from "./argument.js";
import { snapshot, withField } from "./snapshot.js";
import { type Bindings, Wanted } from "./wanted.js";

/** The bindings in scope in instrumented code; false or undefined if nothing was bound. */
type Scope = Bindings | false | undefined;

let isRecording = false;
let lastYield: { readonly value: unknown; readonly bindings: Bindings } | null = null;

/** Advances an iterator, and gives its result with the bindings in scope at the `yield`. */
export function resume<T>(next: () => IteratorResult<T>): [IteratorResult<T>, Bindings] {
  const wasRecording = isRecording;
  isRecording = true;
  lastYield = null as typeof lastYield;
  try {
    const result = next();
    // A hand-written iterator may have run an unrelated generator, so compare the yielded value.
    return [result, lastYield && lastYield.value === result.value ? lastYield.bindings : []];
  } finally {
    isRecording = wasRecording;
  }
}

function delegated<T>(iterable: Iterable<T>, scope?: Scope): Iterable<T> {
  // V8's own message would name the inserted call.
  if (!iterable?.[Symbol.iterator]) throw new TypeError(`${showValue(iterable)} is not iterable`);
  if (!isRecording) return iterable;
  const inner = iterable[Symbol.iterator]();
  const forward =
    (method: "next" | "return" | "throw") =>
    (given?: unknown): IteratorResult<T> => {
      const [result, bindings] = resume(() => inner[method]?.(given) as IteratorResult<T>);
      lastYield = { value: result.value, bindings: [...(scope || []), ...bindings] };
      return result;
    };
  const iterator: Iterator<T> = {
    next: forward("next"),
    return: inner.return && forward("return"),
    throw: inner.throw && forward("throw"),
  };
  return { [Symbol.iterator]: () => iterator };
}

const snapshots = (bindings: Bindings): Bindings =>
  bindings.map(([name, value]) => [name, snapshot(value)]);

export const CHOICE_HOOKS = {
  isRecording: (): boolean => isRecording,
  /** Whether to skip an iteration. `self` is the generator's `this`. */
  skips: (self: unknown, variables: Bindings, used: readonly unknown[], outer?: Scope): boolean =>
    self instanceof Wanted && self.skips(variables, used, outer || []),
  /** Called at the start of an iteration. Gives the scope of the loop's body. */
  bind: (variables: Bindings, outer?: Scope): Bindings => [
    ...(outer || []),
    ...snapshots(variables),
  ],
  /** Wraps the operand of a `yield`. */
  yielded(value: unknown, scope?: Scope): unknown {
    if (isRecording) lastYield = { value, bindings: scope || [] };
    return value;
  },
  /** Wraps the operand of a `yield*`. */
  delegated,
};

/** What the second parameter of a rule from `eachOf` binds. */
export const argumentBindings = (rule: object, argument: unknown): Bindings =>
  snapshots(destructureArgument(rule, argument));

/** The `eachOf` that a model gets. It records the argument even under another rule's `yield*`. */
export const recordingEachOf: typeof eachOf = (domain, rule) => {
  const recording: typeof rule = (state, argument, parameters) =>
    delegated(
      rule(state, argument, parameters),
      isRecording && argumentBindings(rule, argument),
    ) as ReturnType<typeof rule>;
  return Object.assign(eachOf(domain, recording), { each: { domain, rule } });
};

/** Renames inner variables with a repeated name to `x_2`, `x_3`, … */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && names.includes(`${name}_${count}`)) count++;
    counts.set(name, count);
    return count === 1 ? name : `${name}_${count}`;
  });
}

/** The bindings under distinct names, without those that are undefined. */
export function choicesFrom(bindings: Bindings): Choices {
  let choices: Record<string, unknown> = {};
  for (const [name, value] of bindings) {
    if (value === undefined || Object.hasOwn(choices, name)) return renamed(bindings);
    choices = withField(choices, name, value);
  }
  return choices;
}

function renamed(bindings: Bindings): Choices {
  const names = distinctNames(bindings.map(([name]) => name));
  const entries = bindings.map(([, value], i) => [names[i], value] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
