/**
 * Tells why a rule takes no step from a state with some choices. It runs the rule once more, in a
 * second load of the model that records its tests and loops, so that a search pays nothing for this.
 */
import { uniqBy } from "es-toolkit";
import type { Choices } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import { areAlike } from "../../runtime/intern.js";
import { showValue } from "../../runtime/show.js";
import { memoised } from "../../support/maps.js";
import { argumentBindings, choicesFrom } from "./load/choices/recorder.js";
import type { Bindings } from "./load/choices/wanted.js";
import { eachIn } from "./load/grounding.js";
import type { Ahead, Code, Evaluation, Event, Loop, Scope } from "./load/guards/recorder.js";
import { newLoop, recordRun } from "./load/guards/recorder.js";
import { withHistory } from "./load/history.js";
import { loadModel } from "./load/model.js";
import { TransitionSystem } from "./transition-system.js";

export type Cause =
  /** A test, or the operand of `&&` or `||` that decided it. `reads` has the values of its parts. */
  | {
      readonly kind: "guard";
      readonly value: unknown;
      readonly reads: readonly { readonly source: string; readonly value: unknown }[];
    }
  /** A loop never gives the choice `name` the `value` that is wanted. */
  | {
      readonly kind: "choice";
      readonly name: string;
      readonly value: unknown;
      readonly offered: readonly unknown[];
    }
  /** A loop, or a `yield*`, has nothing to run over. */
  | { readonly kind: "empty" };

/** Code that keeps a rule from a `yield`, with the `choices` that were made before it. */
export type Obstacle = Code & Cause & { readonly choices: Choices };

export interface Blockage {
  /** Those that the rule met with the most of the wanted choices made, in the order of the run. */
  readonly obstacles: readonly Obstacle[];
  /** How far the rule got: the wanted choices that it made, and then the tests and loops it passed. */
  readonly progress: readonly [choices: number, steps: number];
}

/** A point in a rule's run. */
interface Point {
  readonly bindings: Bindings;
  readonly steps: number;
}

interface Found extends Point {
  readonly obstacle: Obstacle;
}

/** Null if the model's files have changed since it was loaded. */
const recordingSystemOf = memoised(({ model, instance }: TransitionSystem) => {
  const again = loadModel(model.file, model.lemmaFile, { recordsGuards: true });
  if (again.hash !== model.hash) return null;
  const same = model.bare ? withHistory(again) : again;
  return new TransitionSystem(same, { ...instance, properties: [] });
});

/** Whether `choices` has each of the `wanted` ones. */
const hasChoices = (choices: Choices, wanted: Choices): boolean =>
  Object.entries(wanted).every(([name, value]) =>
    areAlike(value, Object.hasOwn(choices, name) ? choices[name] : undefined),
  );

/** The operands that gave a test its outcome. A call of a predicate is followed by its own. */
function decisive(test: Evaluation): Evaluation[] {
  if (test.role === "negation") return test.parts.flatMap(decisive);
  if (test.role === "junction")
    return test.parts.filter(({ isTrue }) => isTrue === test.isTrue).flatMap(decisive);
  const last = test.parts.at(-1);
  const isPredicate = test.isCall && last?.isResult && last.isTrue === test.result?.value;
  const inner = isPredicate ? decisive(last) : [];
  return [test, ...inner.filter(({ source }) => source !== "true" && source !== "false")];
}

const operandCount = ({ role, parts }: Evaluation): number =>
  role === "operand" ? 1 : parts.reduce((sum, part) => sum + operandCount(part), 0);

const readsOf = ({ parts }: Evaluation): Evaluation[] =>
  parts.flatMap((part) => (part.isResult ? [] : [...readsOf(part), part]));

/** The last test of a run, if it ended the loop at `depth`. */
function endOfLoop({ events, variables }: Scope, depth: number): [Evaluation, Bindings] | null {
  const last = events.at(-1);
  if (last?.kind === "test")
    return (last.skip?.endsLoopAt ?? Infinity) <= depth ? [last.test, variables] : null;
  const inner = last?.kind === "loop" && last.iterations.at(-1);
  const end = inner && endOfLoop(inner, depth);
  return end ? [end[0], [...variables, ...end[1]]] : null;
}

const membersOf = (value: unknown): unknown[] =>
  typeof value === "object" && value !== null ? Object.values(value) : [];

/** Searches the record of a run, along the iterations that agree with the wanted choices. */
class Finder {
  constructor(
    private readonly wanted: Choices,
    /** The state and the parameters, which are too large to show as values that a test read. */
    private readonly unshown: readonly unknown[],
  ) {}

  /** The wanted names that have a value, and those whose value is not the wanted one. */
  compare(bindings: Bindings): { made: string[]; wrong: string[] } {
    const choices = choicesFrom(bindings);
    const made = Object.keys(this.wanted).filter((name) => Object.hasOwn(choices, name));
    return { made, wrong: made.filter((name) => !areAlike(choices[name], this.wanted[name])) };
  }

  inScope({ variables, events }: Scope, outer: Point): Found[] {
    const bindings = [...outer.bindings, ...variables];
    let { steps } = outer;
    const found = events.map((event) => {
      steps += event.kind === "test" ? operandCount(event.test) : 1;
      return this.inEvent(event, { bindings, steps });
    });
    // A test that only picks a branch is not to blame if something in or after that branch is.
    const last = found.findLastIndex((some) => some.length > 0);
    const isAlternative = (event: Event): boolean =>
      event.kind === "test" && !!event.skip?.isAlternative;
    return found.filter((_, i) => i === last || !isAlternative(events[i])).flat();
  }

  private inEvent(event: Event, point: Point): Found[] {
    switch (event.kind) {
      case "test":
        return event.skip && this.leadsOn(event.skip.ahead, point)
          ? this.guards(event.test, point)
          : [];
      case "call":
        return this.inScope(event.body, point);
      case "loop":
        return this.leadsOn(event.ahead, point) ? this.inLoop(event, point) : [];
    }
  }

  /** The wanted names that have no value yet. */
  private pending({ bindings }: Point): string[] {
    const { made } = this.compare(bindings);
    return Object.keys(this.wanted).filter((name) => !made.includes(name));
  }

  /** Whether the yields ahead could have all the wanted choices. */
  private leadsOn(ahead: Ahead, point: Point): boolean {
    const isAhead = (name: string): boolean =>
      !ahead || ahead.includes(name) || ahead.includes(name.replace(/_\d+$/, ""));
    return this.pending(point).every(isAhead);
  }

  private at({ source, file, line }: Code, cause: Cause, point: Point): Found {
    const choices = choicesFrom(point.bindings);
    return { ...point, obstacle: { ...cause, source, file, line, choices } };
  }

  private guards(test: Evaluation, point: Point): Found[] {
    const isShown = (value: unknown): boolean =>
      !this.unshown.some((whole) => showValue(whole) === showValue(value));
    return decisive(test).map((operand) => {
      const reads = uniqBy(readsOf(operand), ({ source }) => source).flatMap(
        ({ source, result }) =>
          result && isShown(result.value) ? [{ source, value: result.value }] : [],
      );
      const { value } = operand.result ?? { value: operand.isTrue };
      return this.at(operand, { kind: "guard", value, reads }, point);
    });
  }

  private inLoop(loop: Loop, point: Point): Found[] {
    const tried = loop.iterations.map((scope) => {
      const bindings = [...point.bindings, ...scope.variables];
      return { scope, bindings, wrong: this.compare(bindings).wrong };
    });
    const agreeing = tried.filter(({ wrong }) => wrong.length === 0);
    if (agreeing.length > 0) return agreeing.flatMap(({ scope }) => this.inScope(scope, point));
    const last = loop.iterations.at(-1);
    const end = last && endOfLoop(last, loop.depth);
    const fewest = tried.reduce((least, { wrong }) => Math.min(least, wrong.length), Infinity);
    const nearest = tried.filter(({ wrong }) => wrong.length === fewest);
    // Of a pattern such as `[key, value]`, blame the value if the key is there.
    const name =
      nearest[0]?.wrong[0] ?? this.pending(point).find((one) => loop.names.includes(one));
    if (name === undefined)
      return [this.at(loop, { kind: "empty" }, point), ...this.leftOut(loop, point)];
    const value = this.wanted[name];
    const offers = nearest.map(({ bindings }) => choicesFrom(bindings)[name]);
    const offered = uniqBy(offers, showValue);
    const ended = end
      ? this.guards(end[0], { ...point, bindings: [...point.bindings, ...end[1]] })
      : [];
    return [
      this.at(loop, { kind: "choice", name, value, offered }, point),
      ...ended.map((found) => ({ ...found, ...point })),
      ...this.leftOut(loop, point, { value }),
    ];
  }

  /** The tests by which a filter or a generator kept some value, or any, from a loop. */
  private leftOut(loop: Loop, point: Point, sought?: { value: unknown }): Found[] {
    const inner = new Finder({}, this.unshown).inScope(loop.generator, { ...point, bindings: [] });
    const tests = [
      ...loop.rejections.map(({ element, test }) => ({
        values: [element],
        found: () => this.guards(test, point),
      })),
      ...inner.map(({ bindings, obstacle }) => ({
        values: bindings.map(([, value]) => value),
        found: () => [{ ...point, obstacle }],
      })),
    ];
    const isSought = (value: unknown): boolean => !sought || areAlike(value, sought.value);
    const exact = tests.filter(({ values }) => !sought || values.some(isSought));
    const within = tests.filter(({ values }) => values.flatMap(membersOf).some(isSought));
    return (exact.length > 0 ? exact : within).flatMap(({ found }) => found());
  }
}

/** Runs each of a rule's actions. The domain of an `eachOf` counts as the outermost loop. */
function recordRule(system: TransitionSystem, state: State, rule: string): Scope {
  const { model, actions } = system;
  const each = eachIn(model.definition.rules[rule]);
  const runs = system.actionsNamed({ rule }).map((action) => {
    const variables = each ? argumentBindings(each.rule, actions[action].argument) : [];
    return recordRun(variables, () => system.expand(action, state, () => {}));
  });
  if (!each) return runs[0] ?? { variables: [], events: [] };
  const { file, line } = model.spanOf(each.domain) ??
    model.spanOf(each.rule) ?? { ...model, line: 1 };
  const site = { source: `the domain of ${rule}`, file, line, depth: -1, ahead: null, names: [] };
  return { variables: [], events: [newLoop(site, runs)] };
}

/**
 * Why `rule` has no step from `state` with the `wanted` choices; null if it has one. There may be
 * no obstacle, as when the rule's yields have other choices than these.
 */
export function whyNotEnabled(
  system: TransitionSystem,
  state: State,
  rule: string,
  wanted: Choices = {},
): Blockage | null {
  for (const { choices } of system.steps(state, system.actionsNamed({ rule })))
    if (hasChoices(choices, wanted)) return null;
  const recording = recordingSystemOf(system);
  if (!recording) return { obstacles: [], progress: [0, 0] };
  const finder = new Finder(wanted, [state, system.instance.parameters]);
  const found = finder.inScope(recordRule(recording, state, rule), { bindings: [], steps: 0 });
  const made = found.map(({ bindings }) => finder.compare(bindings).made.length);
  const most = made.reduce((a, b) => Math.max(a, b), 0);
  const furthest = found.filter((_, i) => made[i] === most);
  return {
    obstacles: uniqBy(
      furthest.map(({ obstacle }) => obstacle),
      showValue,
    ),
    progress: [most, furthest.reduce((far, { steps }) => Math.max(far, steps), 0)],
  };
}
