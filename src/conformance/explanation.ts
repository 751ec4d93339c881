/** Tells why no run explains a step of a log, from the state that comes nearest to taking it. */
import type { Choices } from "../graph/action.js";
import type { State } from "../graph/instance.js";
import type { StepWithChoices } from "../graph/trace.js";
import { BagOf, MapOf, SetOf } from "../runtime/index.js";
import { inKnownOrder } from "../runtime/intern.js";
import { showValue } from "../runtime/show.js";
import { asOwnCollection } from "../runtime/native-forms.js";
import { kindOfValue } from "../search/plain/load/parameter-text.js";
import { type Obstacle, whyNotEnabled } from "../search/plain/obstacles.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import type { RunControl } from "../support/control.js";
import { isFailure, NoVerdictError } from "../support/errors.js";
import { type JsonObject, valueFromJson } from "../support/json-values.js";
import { inSlices } from "../support/slices.js";
import { agrees, type FieldDifference, nearestTo } from "./observation.js";
import { adviceToHide, type LogRules, rulesToTry } from "./unlogged.js";
import type { Impasse } from "./validate/types.js";

export interface Explanation {
  /** Of the states that explain the steps before, the one that comes nearest. */
  readonly state: State;
  /** The step from there with the log's rule and choices whose state differs least, if any. */
  readonly nearest?: StepWithChoices;
  readonly differences: readonly FieldDifference[];
  /** If there is no such step, what keeps each rule from one. */
  readonly obstacles: readonly (Obstacle & { readonly rule: string })[];
  /** Then also some steps that are enabled: of the log's rule if it has any, and else of the others. */
  readonly enabled: readonly StepWithChoices[];
  /** Advice on values that the log writes in another shape than the model, or on rules to hide. */
  readonly hints: readonly string[];
  /** The limit or error that cut the explanation short, if one did. */
  readonly stopped?: string;
}

/** An explanation with a greater rank comes nearer to the log. */
interface Ranked extends Omit<Explanation, "enabled" | "hints"> {
  readonly rank: readonly number[];
}

const SHOWN_STEPS = 8;
/** A state's steps beyond these are not compared with the log. */
const COMPARED_STEPS = 10_000;

const valuesOf = (json: JsonObject = {}): Choices =>
  Object.fromEntries(
    Object.entries(json).map(([name, value]) => [name, valueFromJson(value, inKnownOrder)]),
  );

function outranks(a: readonly number[], b: readonly number[]): boolean {
  const first = a.findIndex((part, i) => part !== b[i]);
  return first >= 0 && a[first] > b[first];
}

function* firstOf<T>(items: Iterable<T>, count: number, fits = (_: T) => true): Generator<T> {
  for (const item of items) {
    if (!fits(item)) continue;
    yield item;
    if (--count === 0) return;
  }
}

const WRITTEN: Readonly<Record<string, string>> = {
  "a bigint": '{"#big": "…"}',
  "a set": '{"#set": […]}',
  "a bag": '{"#bag": […]}',
  "a map": '{"#map": [[key, value], …]}',
};

/** The corresponding parts of two values of one kind. */
function partsOf(path: string, logged: object, own: object): [string, unknown, unknown][] {
  if (own instanceof MapOf) {
    const [ours, theirs] = [own, logged] as MapOf<unknown, unknown>[];
    const [[key], [other]] = [ours.keys(), theirs.keys()];
    const shared = [...ours.keys().filter((one) => theirs.has(one))];
    return [
      [`a key of ${path}`, other, key],
      ...shared.map((one): [string, unknown, unknown] => [
        `${path}[${showValue(one)}]`,
        theirs.get(one),
        ours.get(one),
      ]),
    ];
  }
  if (own instanceof SetOf || own instanceof BagOf) {
    const [[ours], [theirs]] = [own, logged] as Iterable<unknown>[];
    return [[`an element of ${path}`, theirs, ours]];
  }
  return Object.entries(own).map(([name, part]) => [
    Array.isArray(own) ? `${path}[${name}]` : `${path}.${name}`,
    (logged as Choices)[name],
    part,
  ]);
}

function shapeHints(path: string, logged: unknown, own: unknown): string[] {
  const [given, wanted] = [kindOfValue(logged), kindOfValue(own)];
  if (!given || !wanted) return [];
  if (given === wanted)
    return typeof own === "object"
      ? partsOf(path, logged as object, asOwnCollection(own) as object).flatMap((part) =>
          shapeHints(...part),
        )
      : [];
  const advice = WRITTEN[wanted] ? `; write it as ${WRITTEN[wanted]}` : "";
  return [`${path} is ${wanted} in the model, but ${given} in the log${advice}`];
}

class Explainer {
  private readonly choices: Choices;
  private readonly seen: Choices;
  private readonly rules: readonly string[];
  private readonly actions: readonly number[];

  constructor(
    private readonly system: TransitionSystem,
    { step }: Impasse,
  ) {
    this.choices = valuesOf(step.choices);
    this.seen = valuesOf(step.state);
    this.rules = step.rule === undefined ? system.instance.rules : [step.rule];
    this.actions = this.rules.flatMap((rule) => system.actionsNamed({ rule }));
  }

  /** Null if no step from `state` has the log's rule and choices. */
  byDifferences(state: State): Ranked | null {
    const fits = ({ choices }: StepWithChoices): boolean => agrees(this.choices, choices);
    const steps = firstOf(
      this.system.steps(state, this.actions, this.choices),
      COMPARED_STEPS,
      fits,
    );
    const found = nearestTo(this.seen, steps);
    return found ? { state, ...found, obstacles: [], rank: [-found.differences.length] } : null;
  }

  byObstacles(state: State): Ranked {
    const all = this.rules.flatMap((rule) => {
      const { obstacles = [], progress = [0, 0] } =
        whyNotEnabled(this.system, state, rule, this.choices) ?? {};
      return { obstacles: obstacles.map((obstacle) => ({ ...obstacle, rule })), progress };
    });
    const { progress: rank } = all.reduce((a, b) => (outranks(b.progress, a.progress) ? b : a));
    const furthest = all.filter(({ progress }) => progress[0] === rank[0]);
    return {
      state,
      differences: [],
      obstacles: furthest.flatMap(({ obstacles }) => obstacles),
      rank,
    };
  }

  enabled(state: State): StepWithChoices[] {
    const own = [...firstOf(this.system.steps(state, this.actions), SHOWN_STEPS)];
    return own.length > 0 ? own : [...firstOf(this.system.steps(state), SHOWN_STEPS)];
  }

  hints({ nearest, obstacles }: Ranked): string[] {
    const ofFields = Object.entries(nearest ? this.seen : {}).flatMap(([field, value]) =>
      shapeHints(field, value, nearest?.state[field]),
    );
    const ofChoices = obstacles.flatMap((one) =>
      one.kind === "choice" ? shapeHints(one.name, one.value, one.offered[0]) : [],
    );
    return [...new Set([...ofFields, ...ofChoices])];
  }
}

/** The verdict is known by now, so a limit or an error of the model only makes this say less. */
export async function explain(
  system: TransitionSystem,
  impasse: Impasse,
  rules: LogRules,
  control: RunControl,
): Promise<Explanation> {
  const { states } = impasse;
  const explainer = new Explainer(system, impasse);
  let best = null as Ranked | null;
  let stopped: string | undefined;
  let enabled: StepWithChoices[] = [];
  async function forEach<T>(some: readonly T[], visit: (item: T) => void): Promise<void> {
    if (some.length === 0) return;
    let index = 0;
    const status = (): { states: number; line: string } => ({ states: index, line: "explaining" });
    const next = (): boolean => (visit(some[index]), ++index < some.length);
    await inSlices(system, next, status, control).catch((error: unknown) => {
      if (!(error instanceof NoVerdictError || isFailure(error))) throw error;
      stopped ??= error.message.split("\n")[0];
    });
  }
  function consider(found: Ranked | null): void {
    if (found && (!best || outranks(found.rank, best.rank))) best = found;
  }
  control.progress?.("explaining");
  await forEach(states, (state) => consider(explainer.byDifferences(state)));
  if (!best && !stopped) await forEach(states, (state) => consider(explainer.byObstacles(state)));
  const found = best ?? { state: states[0], differences: [], obstacles: [], rank: [] };
  if (!found.nearest && !stopped)
    await forEach([found.state], (state) => (enabled = explainer.enabled(state)));
  const hints = explainer.hints(found);
  if (!stopped)
    await forEach(rulesToTry(system, rules), (more) => {
      if (hints.length > 0) return;
      const advice = adviceToHide(system, found.state, impasse.step, rules.hidden, more);
      if (advice) hints.push(advice);
    });
  return { ...found, enabled, hints, stopped };
}
