/**
 * Records one run of a rule as a tree of its tests and loops, from which ../../obstacles.ts tells why
 * it took no step. Only a model that is loaded with `recordsGuards` calls these hooks.
 */
import type { Bindings } from "../choices/wanted.js";
import { snapshot } from "../choices/snapshot.js";

/** A piece of a model's code. */
export interface Code {
  readonly source: string;
  readonly file: string;
  readonly line: number;
}

/** The names of the choices that some yields have; null if a `yield*` hides them. */
export type Ahead = readonly string[] | null;

/** The yields that one outcome of a test skips. */
export interface Skip {
  readonly ahead: Ahead;
  /** Whether the branch that is taken may have a yield of its own. */
  readonly isAlternative: boolean;
  /** The depth of the outermost loop that a `break` or `return` ends. */
  readonly endsLoopAt?: number;
}

export interface TestSite {
  /** How many `for` loops of its function are around it. */
  readonly depth: number;
  readonly whenTrue?: Skip;
  readonly whenFalse?: Skip;
}

export interface LoopSite extends Code {
  readonly depth: number;
  readonly ahead: Ahead;
  /** Its own variables. */
  readonly names: readonly string[];
}

export interface ExpressionSite extends Code {
  /** `&&` and `||` are junctions. An operand is what they join, and a read is a part of one. */
  readonly role: "junction" | "negation" | "operand" | "read";
  /** Present if it calls a function by its name. */
  readonly isCall?: true;
  /** Present if a function returns it. It is then a part of the evaluation that made the call. */
  readonly isResult?: true;
}

export interface Evaluation extends ExpressionSite {
  readonly isTrue: boolean;
  /** Absent if it is no model value. */
  readonly result?: { readonly value: unknown };
  readonly parts: readonly Evaluation[];
}

/** An element that a `filter` left out. */
export interface Rejection {
  readonly element: unknown;
  readonly test: Evaluation;
}

/** A `for` loop, or a `yield*` of an empty collection. */
export interface Loop extends LoopSite {
  readonly kind: "loop";
  readonly iterations: Scope[];
  /** The run of the generator that it loops over, if it does. */
  readonly generator: Scope;
  readonly rejections: Rejection[];
}

export type Event =
  | { readonly kind: "test"; readonly skip?: Skip; readonly test: Evaluation }
  | { readonly kind: "call"; readonly body: Scope }
  | Loop;

/** One run of the body of a generator or a loop, with the variables that it binds. */
export interface Scope {
  readonly variables: Bindings;
  readonly events: Event[];
}

/** For each depth in a running generator, its current scope. */
type Frame = Scope[];

/** How many evaluations and rejections there were at some moment. */
type Mark = readonly [evaluations: number, rejections: number];

const newScope = (variables: Bindings = []): Scope => ({ variables, events: [] });

export const newLoop = (site: LoopSite, iterations: Scope[] = []): Loop => ({
  ...site,
  kind: "loop",
  iterations,
  generator: newScope(),
  rejections: [],
});

/** The scope of the next generator to start. */
let awaited: Scope | null = null;
/** The evaluations that are not yet part of a larger one. */
const evaluations: Evaluation[] = [];
const rejections: Rejection[] = [];
/** The rejections behind each result of `filter`. */
const filtered = new Map<unknown, readonly Rejection[]>();

/** Calls `run`, and gives the record of the first generator that it starts. */
export function recordRun(variables: Bindings, run: () => void): Scope {
  const scope = (awaited = newScope(variables));
  try {
    run();
    return scope;
  } finally {
    awaited = null;
    evaluations.length = rejections.length = 0;
    filtered.clear();
  }
}

function evaluation(site: ExpressionSite, value: unknown, parts: Evaluation[]): Evaluation {
  const copy = snapshot(value);
  const isValue = copy !== undefined || value === undefined;
  return { ...site, isTrue: Boolean(value), parts, ...(isValue && { result: { value: copy } }) };
}

/** Undefined for a generator. */
function sizeOf(iterable: unknown): number | undefined {
  const { size, length } = Object(iterable) as { size?: number; length?: number };
  return size ?? length;
}

function addLoop(frame: Frame, site: LoopSite, mark: Mark, iterable: unknown): Loop {
  const loop = newLoop(site);
  for (const one of filtered.get(iterable) ?? rejections.slice(mark[1])) loop.rejections.push(one);
  frame[site.depth].events.push(loop);
  return loop;
}

type Callback = (...given: unknown[]) => unknown;

/** A site comes as the JSON of its other fields, since the code of a file does not know its name. */
export interface GuardHooks {
  /** Called first in a generator. */
  frame(): Frame;
  mark(): Mark;
  /** Wraps an expression, whose parts were evaluated since `mark`. */
  evaluated(site: string, mark: Mark, value: unknown): unknown;
  /** Wraps a test that `evaluated` has wrapped. */
  tested(frame: Frame, site: string, value: unknown): unknown;
  /** Wraps what a loop runs over. A counted loop has nothing. */
  looping(frame: Frame, site: string, mark: Mark, iterable?: unknown): unknown;
  iterating(frame: Frame, depth: number, variables: Bindings): void;
  /** Wraps the operand of a `yield*`. */
  delegating(frame: Frame, site: string, mark: Mark, iterable: unknown): unknown;
  /** Wraps the callback of a `filter`. */
  filterTest(site: string, callback: Callback): Callback;
  /** Wraps a call of `filter`. */
  filtered(mark: Mark, result: unknown): unknown;
}

export function guardHooks(file: string): GuardHooks {
  const sites = new Map<string, unknown>();
  function parsed<Site>(json: string): Site {
    if (!sites.has(json)) sites.set(json, { ...(JSON.parse(json) as object), file });
    return sites.get(json) as Site;
  }
  const mark = (): Mark => [evaluations.length, rejections.length];
  return {
    mark,
    frame() {
      const scope = awaited ?? newScope();
      awaited = null;
      return [scope];
    },
    evaluated(site, [since], value) {
      const parts = evaluations.splice(since);
      evaluations.push(evaluation(parsed(site), value, parts));
      return value;
    },
    tested(frame, site, value) {
      const { depth, whenTrue, whenFalse } = parsed<TestSite>(site);
      const test = evaluations.pop() as Evaluation;
      frame[depth].events.push({ kind: "test", skip: value ? whenTrue : whenFalse, test });
      return value;
    },
    looping(frame, site, since, iterable) {
      const { generator } = addLoop(frame, parsed(site), since, iterable);
      awaited = iterable && sizeOf(iterable) === undefined ? generator : null;
      return iterable;
    },
    iterating(frame, depth, variables) {
      awaited = null;
      frame[depth + 1] = newScope(variables.map(([name, value]) => [name, snapshot(value)]));
      (frame[depth].events.at(-1) as Loop).iterations.push(frame[depth + 1]);
    },
    delegating(frame, json, since, iterable) {
      const [site, size] = [parsed<LoopSite>(json), sizeOf(iterable)];
      if (size === 0) addLoop(frame, site, since, iterable);
      if (size === undefined)
        frame[site.depth].events.push({ kind: "call", body: (awaited = newScope()) });
      return iterable;
    },
    filterTest(site, callback) {
      // The model may have a `filter` of its own.
      if (typeof callback !== "function") return callback;
      return function (this: unknown, ...given) {
        const [evaluated, rejected] = mark();
        const answer = callback.apply(this, given);
        const test = evaluations.splice(evaluated).at(-1) ?? evaluation(parsed(site), answer, []);
        rejections.length = rejected;
        // An array also passes an index and itself, and a map passes the key.
        const element = given.length === 2 ? [given[1], given[0]] : given[0];
        if (!answer) rejections.push({ element: snapshot(element), test });
        return answer;
      };
    },
    filtered([, since], result) {
      filtered.set(result, rejections.slice(since));
      return result;
    },
  };
}
