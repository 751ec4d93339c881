/**
 * The labelled transition system of one instance of a model, run as the JavaScript that it is: its
 * initial states, and from a state its steps. This is the reference semantics. The plain search,
 * simulation, replay and the confirmation of every other tool's counterexamples go through it.
 */
import { constants } from "node:buffer";
import { type Action, type Choices, showAction } from "../../graph/action.js";
import type { Case, Instance, Parameters, State } from "../../graph/instance.js";
import type { StepWithChoices, Successor, Trace, TraceStep } from "../../graph/trace.js";
import type { Predicate, Steps } from "../../runtime/index.js";
import { areAlike, equal } from "../../runtime/intern.js";
import { canonical, ValueError } from "../../runtime/intern.js";
import { showState, showValue } from "../../runtime/show.js";
import { formatCount } from "../../support/control.js";
import { messageOf, OverflowError, StdformError } from "../../support/errors.js";
import { showPlace } from "../../support/source.js";
import { argumentBindings, choicesFrom, resume } from "./load/choices/recorder.js";
import { type Bindings, contradicts, Wanted } from "./load/choices/wanted.js";
import { actionsOf, casesOf, eachIn } from "./load/grounding.js";
import { bareState, recorded } from "./load/history.js";
import type { LoadedModel } from "./load/model.js";
import { modelFailure, isChangeOfFrozen } from "./load/runtime-checks/errors.js";
import { StateCodec } from "./state-codec.js";

export const MAX_YIELDS = 1 << 22;

/** V8's messages when a table cannot grow. That is a memory limit, not an error of the model. */
const OUT_OF_ROOM = /typed array|allocation|Map maximum size/i;
const STRING_TOO_LONG =
  `builds a string beyond ${formatCount(constants.MAX_STRING_LENGTH)} code units, Node's limit; ` +
  "bound its length with a guard or a constraint";

type Test = Predicate<State, Parameters>;

/** How to run one action. */
interface Runner {
  readonly label: string;
  readonly start: (state: State, wanted?: Wanted) => Steps<State>;
  /** The function that was given to `eachOf`, if the rule is from that. */
  readonly each?: object;
  /** What its argument binds, once that is known. */
  argument?: Bindings;
}

function runnerOf({ definition }: LoadedModel, { parameters }: Instance, action: Action): Runner {
  const rule = definition.rules[action.rule];
  const each = eachIn(rule)?.rule;
  const start: Runner["start"] = each
    ? (state, wanted) => each.call(wanted, state, action.argument as never, parameters)
    : (state, wanted) => rule.call(wanted, state, parameters);
  return { label: showAction(action), start, each };
}

/**
 * A state is a frozen record of canonical values, or equally a vector of their ids. Whatever the
 * model throws becomes a ModelError that names the rule or property, and the state; passing 2^53,
 * or the longest string, becomes an OverflowError.
 */
export class TransitionSystem {
  /** The state's fields, in the order in which `init` first gives them. */
  readonly fields: readonly string[];
  /** The actions of one rule are adjacent. Methods refer to an action by its index. */
  readonly actions: readonly Action[];
  readonly cases: readonly Case[];
  private readonly runners: readonly Runner[];
  private readonly actionsByRule: ReadonlyMap<string | null, readonly number[]>;
  private readonly codec: StateCodec;
  /** A record with the value undefined for each optional field of the state. */
  private readonly missing: State;
  private readonly initial: readonly State[];
  /** The model's code that was run last, for the message if it does not terminate. */
  private running: { what: string; state: State | null } = { what: "init", state: null };

  constructor(
    readonly model: LoadedModel,
    readonly instance: Instance,
  ) {
    this.actions = actionsOf(model, instance);
    this.cases = casesOf(model, instance);
    this.runners = this.actions.map((action) => runnerOf(model, instance, action));
    const byRule = new Map(instance.rules.map((rule) => [rule, [] as number[]]));
    this.actions.forEach(({ rule }, index) => byRule.get(rule)?.push(index));
    this.actionsByRule = byRule;
    this.missing = Object.fromEntries(
      (model.optionals?.fields ?? []).map((name) => [name, undefined]),
    );
    [this.codec, this.initial] = this.attempt("init", null, () => this.runInit());
    this.fields = this.codec.fields;
  }

  /** The first initial state tells which fields a state has. */
  private runInit(): [StateCodec, State[]] {
    const { definition, optionals } = this.model;
    let codec: StateCodec | undefined;
    const states = new Map<string, State>();
    const next = yieldsOf(definition.init(this.instance.parameters));
    for (let result; !(result = next()).done;) {
      const state = this.completed(null, result.value);
      codec ??= new StateCodec(this.fieldsOf(state), optionals);
      const ids = codec.encode(state);
      states.set(ids.join(), codec.decode(ids));
    }
    if (!codec) throw new ValueError("it yields no state, so nothing is checked");
    return [codec, [...states.values()]];
  }

  /** What the model's rules see of a state: in an augmented model, all but the history. */
  private visible(state: State): State {
    return this.model.bare ? bareState(state) : state;
  }

  /** What `init` or a rule has yielded. In an augmented model, it gets its history. */
  private completed(before: State | null, yielded: State): State {
    const { bare, definition } = this.model;
    if (!bare) return yielded;
    const { running } = this;
    const state = this.attempt(`the history after ${running.what}`, before, () =>
      recorded(definition, before, yielded, this.instance.parameters),
    );
    this.running = running;
    return state;
  }

  /** The distinct initial states. */
  initialStates(): readonly State[] {
    return this.initial;
  }

  /** A rule's actions, or only the one with `argument` if given. Empty for an unknown rule. */
  actionsNamed({ rule, argument }: Omit<TraceStep, "state">): readonly number[] {
    const actions = this.actionsByRule.get(rule) ?? [];
    if (argument === undefined) return actions;
    return actions.filter((action) => areAlike(this.actions[action].argument ?? null, argument));
  }

  /** False if the action's argument rules out a step with these choices. */
  mayChoose(action: number, choices: Choices): boolean {
    return !contradicts(choices, this.boundBy(action));
  }

  private boundBy(action: number): Bindings {
    const runner = this.runners[action];
    const { each } = runner;
    return (runner.argument ??= each ? argumentBindings(each, this.actions[action].argument) : []);
  }

  /**
   * Lazily gives each `yield` of the actions, with its choices. Two may give the same state. It may
   * leave out steps that lack one of the `wanted` choices, whose values must be canonical.
   */
  *steps(
    state: State,
    actions: Iterable<number> = this.actions.keys(),
    wanted?: Choices,
  ): Generator<StepWithChoices> {
    for (const index of actions) {
      const action = this.actions[index];
      const argument = this.boundBy(index);
      const visible = this.visible(state);
      const filter = wanted && new Wanted(wanted, argument, [visible, this.instance.parameters]);
      const { start } = this.runners[index];
      const next = this.attemptAction(index, state, () => yieldsOf(start(visible, filter)));
      const take = (): StepWithChoices | null => {
        for (;;) {
          const [result, own] = resume(next);
          if (result.done) return null;
          const bindings = argument.length > 0 ? [...argument, ...own] : own;
          if (wanted && contradicts(wanted, bindings)) continue;
          const ids = this.idsOf(this.completed(state, result.value));
          return Object.assign({}, action, {
            choices: choicesFrom(bindings),
            state: this.decode(ids),
          });
        }
      };
      for (let step; (step = this.attemptAction(index, state, take));) yield step;
    }
  }

  /** As `steps`, but records no choices. `take` is called with the ids of each successor. */
  expand(action: number, state: State, take: (ids: readonly number[]) => void): void {
    this.attemptAction(action, state, () => {
      const next = yieldsOf(this.runners[action].start(this.visible(state)));
      for (let result; !(result = next()).done;)
        take(this.idsOf(this.completed(state, result.value)));
    });
  }

  /** The distinct states that the actions lead to. */
  reachedBy(actions: Iterable<number>, state: State): State[] {
    const found = new Map<string, State>();
    for (const action of actions)
      this.expand(action, state, (ids) => found.set(ids.join(), this.decode(ids)));
    return [...found.values()];
  }

  /** The distinct transitions, in the order of the actions. For null, the initial states. */
  successors(state: State, actions?: Iterable<number>): Successor[];
  successors(state: State | null, actions?: Iterable<number>): TraceStep[];
  successors(state: State | null, actions: Iterable<number> = this.actions.keys()): TraceStep[] {
    if (!state) return this.initial.map((first) => ({ rule: null, state: first }));
    return [...actions].flatMap((action) =>
      this.reachedBy([action], state).map((next) => ({ ...this.actions[action], state: next })),
    );
  }

  /** The first transition that extends a trace to a wanted state. Later actions are not run. */
  extension(
    trace: Trace,
    isWanted: (state: State) => boolean,
    actions: Iterable<number> = this.actions.keys(),
  ): TraceStep | undefined {
    const leadsThere = ({ state }: TraceStep): boolean => isWanted(state);
    const last = trace.at(-1);
    if (!last) return this.successors(null).find(leadsThere);
    for (const action of actions) {
      const step = this.successors(last.state, [action]).find(leadsThere);
      if (step) return step;
    }
    return undefined;
  }

  /** Whether a search keeps a state and, if `before` is given, the step from there to it. */
  inConstraint(state: State, before?: State | null): boolean {
    const { constraint } = this.model.definition;
    if (constraint && !this.holds("the constraint", constraint, this.visible(state))) return false;
    return !before || this.inStepConstraint(before, state);
  }

  /** A step that changes nothing is never cut. */
  inStepConstraint(before: State, after: State): boolean {
    const { stepConstraint } = this.model.definition;
    if (!stepConstraint) return true;
    const [from, to] = [this.visible(before), this.visible(after)];
    const allows: Test = (state, parameters) => stepConstraint(state, to, parameters);
    return equal(from, to) || this.holds("the step constraint", allows, from);
  }

  holds(name: string, predicate: Test, state: State): boolean {
    return this.attempt(name, state, () => {
      const answer: unknown = predicate(state, this.instance.parameters);
      if (typeof answer === "boolean") return answer;
      throw new ValueError(`it gave ${showValue(answer)}, which is neither true nor false`);
    });
  }

  /** Runs some of the model's code on a state. An error is attributed to `prefix + what`. */
  attempt<T>(what: string, state: State | null, work: () => T, prefix = ""): T {
    this.running = { what, state };
    try {
      const requireUnchanged = this.model.deepFreeze.watch();
      const result = work();
      requireUnchanged?.();
      return result;
    } catch (error) {
      throw this.fault(prefix + what, state, error);
    }
  }

  /** The model's view of a state, as a canonical value; the state itself if it has no view. */
  view(state: State): unknown {
    return this.withView(state, canonical);
  }

  /** Calls `use` with the state's view, without interning the view. */
  withView<T>(state: State, use: (view: unknown) => T): T {
    const { view } = this.model.definition;
    const { parameters } = this.instance;
    return this.attempt("the view", state, () => use(view ? view(state, parameters) : state));
  }

  /** The fields that `state` has or may leave out. */
  fieldsOf(state: State): string[] {
    return Object.keys({ ...state, ...this.missing });
  }

  /** Throws a ValueError if `state` is not a record of this model's fields. */
  idsOf(state: State): number[] {
    return this.codec.encode(state);
  }

  decode(ids: ArrayLike<number>, from = 0): State {
    return this.codec.decode(ids, from);
  }

  /** "SR1, in the state …": the model's code that was run last. */
  whereabouts(): string {
    const { what, state } = this.running;
    return state ? `${what}, in the state\n${showState(state)}` : what;
  }

  private attemptAction<T>(action: number, state: State, work: () => T): T {
    return this.attempt(this.runners[action].label, state, work, "rule ");
  }

  private fault(what: string, state: State | null, error: unknown): unknown {
    if (error instanceof StdformError) return error;
    const message = messageOf(error);
    if (error instanceof RangeError && OUT_OF_ROOM.test(message)) return error;
    const cause = isChangeOfFrozen(error)
      ? `changes a value in place; build a new one, as in { ...s, f: e } or with update() (${message})`
      : `failed: ${message}`;
    const place = this.model.placeOf(error);
    const where = `${place ? `${showPlace(place)}: ` : ""}${what}`;
    // The state is left out, as its strings may be nearly as long.
    if (error instanceof RangeError && message === "Invalid string length")
      return new OverflowError(`${where} ${STRING_TOO_LONG}`);
    return modelFailure(
      error,
      `${where} ${cause}` + (state ? `\n  in the state\n${showState(state)}` : ""),
    );
  }
}

/** A `next` function for a rule. Unlike for-of, it runs no `finally` block if the caller throws. */
function yieldsOf(steps: Iterable<State> | undefined): () => IteratorResult<State> {
  if (!steps?.[Symbol.iterator])
    throw new ValueError("it must be a generator: write function*, and yield each state");
  const iterator = steps[Symbol.iterator]();
  let count = 0;
  return () => {
    const result = iterator.next();
    if (result.done || ++count <= MAX_YIELDS) return result;
    throw new ValueError(`it yields more than ${MAX_YIELDS} states at once`);
  };
}
