import { type Action, showAction } from "../../graph/action.js";
import type { Case, Instance, Parameters, State } from "../../graph/instance.js";
import type { Successor } from "../../graph/trace.js";
import { checkedOn } from "../../properties/core.js";
import type { Predicate, Steps } from "../../runtime/index.js";
import { idOf, ValueError, valueOf } from "../../runtime/intern.js";
import { showState, showValue } from "../../runtime/show.js";
import { messageOf, StdformError } from "../../support/errors.js";
import { showPlace } from "../../support/source.js";
import { actionsOf, casesOf, eachIn } from "./load/grounding.js";
import { failure } from "./load/runtime-checks/errors.js";
import type { LoadedModel } from "./load/model.js";
import { isChangeOfFrozen } from "./load/runtime-checks/errors.js";
import { StateCodec } from "./state-codec.js";

export const MAX_YIELDS = 1 << 22;

type Test = Predicate<State, Parameters>;
type Rule = (state: State, ...rest: never[]) => Steps<State>;

interface Move {
  readonly what: string;
  readonly rule: Rule;
  /** Whether `argument` comes before the parameters. */
  readonly isOfEach: boolean;
  readonly argument: unknown;
}

/**
 * One instance of a model, run as the JavaScript that it is. A state is a frozen record of
 * canonical values, or equally a vector of their ids. Whatever the model throws becomes a
 * ModelError that names the rule or property, and the state; passing 2^53 becomes an OverflowError.
 */
export class TransitionSystem {
  /** The state's fields, in the order in which `init` first gives them. */
  readonly fields: readonly string[];
  /** What labels a step. The actions of one rule stand together. */
  readonly actions: readonly Action[];
  readonly cases: readonly Case[];
  /** For each action. */
  private readonly moves: readonly Move[];
  /** For each of the instance's rules, the numbers of its actions. */
  private readonly actionsByRule: readonly (readonly number[])[];
  private readonly codec: StateCodec;
  /** Undefined for each field that a state may leave out. */
  private readonly missing: State;
  private readonly initial: readonly State[];
  /** What was last asked of the model, for the message if it never answers. */
  private running: { what: string; state: State | null } = { what: "init", state: null };

  constructor(
    readonly model: LoadedModel,
    readonly instance: Instance,
  ) {
    const { rules } = model.definition;
    this.actions = actionsOf(model, instance);
    this.cases = casesOf(model, instance);
    const byRule = new Map(instance.rules.map((rule) => [rule, [] as number[]]));
    this.moves = this.actions.map((action, index) => {
      byRule.get(action.rule)?.push(index);
      const each = eachIn(rules[action.rule])?.rule;
      const rule = (each ?? rules[action.rule]) as Rule;
      return {
        what: showAction(action),
        rule,
        isOfEach: each !== undefined,
        argument: action.argument,
      };
    });
    this.actionsByRule = [...byRule.values()];
    this.missing = Object.fromEntries((model.gaps?.fields ?? []).map((name) => [name, undefined]));
    [this.codec, this.initial] = this.attempt("init", null, () => this.runInit());
    this.fields = this.codec.fields;
  }

  /** The first initial state tells which fields a state has. */
  private runInit(): [StateCodec, State[]] {
    const { definition, gaps } = this.model;
    let codec: StateCodec | undefined;
    const states = new Map<string, State>();
    eachYield(definition.init(this.instance.parameters), (state) => {
      codec ??= new StateCodec(this.fieldsOf(state), gaps);
      const ids = codec.encode(state);
      states.set(ids.join(), codec.decode(ids));
    });
    if (!codec) throw new ValueError("it yields no state, so nothing is checked");
    return [codec, [...states.values()]];
  }

  /** Without repeats. */
  initialStates(): readonly State[] {
    return this.initial;
  }

  /** The numbers of the actions of one of the instance's rules. */
  actionsOf(rule: number): readonly number[] {
    return this.actionsByRule[rule];
  }

  /** Without repeats, in the order of the actions. */
  successors(state: State, actions: Iterable<number> = this.actions.keys()): Successor[] {
    return [...actions].flatMap((action) =>
      this.reachedBy([action], state).map((next) => ({ ...this.actions[action], state: next })),
    );
  }

  /** The successors by one of the instance's rules, without repeats. */
  successorsBy(rule: number, state: State): State[] {
    return this.reachedBy(this.actionsByRule[rule], state);
  }

  /** Without repeats. */
  reachedBy(actions: Iterable<number>, state: State): State[] {
    const found = new Map<string, State>();
    for (const action of actions)
      this.expand(action, state, (ids) => found.set(ids.join(), this.decode(ids)));
    return [...found.values()];
  }

  /** Gives `take` each state that an action yields, as it is then, whatever the rule does to it later. */
  expand(action: number, state: State, take: (ids: readonly number[]) => void): void {
    const { what, rule, isOfEach, argument } = this.moves[action];
    const parameters = this.instance.parameters as never;
    const run = (): void => {
      const steps = isOfEach ? rule(state, argument as never, parameters) : rule(state, parameters);
      eachYield(steps, (next) => take(this.idsOf(next)));
    };
    this.attempt(what, state, run, "rule ");
  }

  /** The first of the instance's invariants that is false of `state`. */
  brokenInvariant(state: State): string | null {
    for (const { name, holds } of checkedOn("state", this.cases))
      if (!this.holds(name, holds, state)) return name;
    return null;
  }

  inConstraint(state: State): boolean {
    const { constraint } = this.model.definition;
    return !constraint || this.holds("the constraint", constraint, state);
  }

  holds(name: string, predicate: Test, state: State): boolean {
    return this.attempt(name, state, () => {
      const answer: unknown = predicate(state, this.instance.parameters);
      if (typeof answer === "boolean") return answer;
      throw new ValueError(`it gave ${showValue(answer)}, which is neither true nor false`);
    });
  }

  /** Runs some of the model's code on a state. */
  attempt<T>(what: string, state: State | null, work: () => T, prefix = ""): T {
    this.running = { what, state };
    try {
      const requireUnchanged = this.model.lasting.watch();
      const result = work();
      requireUnchanged?.();
      return result;
    } catch (error) {
      throw this.fault(prefix + what, state, error);
    }
  }

  /** The model's view of a state, as a canonical value; the state itself if it has no view. */
  view(state: State): unknown {
    return this.withView(state, (view) => valueOf(idOf(view)));
  }

  /** Lets `use` take a view apart without making a canonical value of the whole. */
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

  /** "SR1, in the state …": what the model was last asked to do. */
  whereabouts(): string {
    const { what, state } = this.running;
    return state ? `${what}, in the state\n${showState(state)}` : what;
  }

  private fault(what: string, state: State | null, error: unknown): unknown {
    if (error instanceof StdformError) return error;
    const message = messageOf(error);
    if (error instanceof RangeError && /typed array|allocation/i.test(message)) return error;
    const cause = isChangeOfFrozen(error)
      ? `changes a value in place; build a new one, as in { ...s, f: e } or with update() (${message})`
      : `failed: ${message}`;
    const place = this.model.placeOf(error);
    return failure(
      error,
      `${place ? `${showPlace(place)}: ` : ""}${what} ${cause}` +
        (state ? `\n  in the state\n${showState(state)}` : ""),
    );
  }
}

function eachYield(steps: Iterable<State> | undefined, take: (state: State) => void): void {
  if (!steps?.[Symbol.iterator])
    throw new ValueError("it must be a generator: write function*, and yield each state");
  // No for-of: if `take` threw, that would run the generator's `finally` blocks.
  const iterator = steps[Symbol.iterator]();
  for (let count = 1, step; !(step = iterator.next()).done; count++) {
    if (count > MAX_YIELDS)
      throw new ValueError(`it yields more than ${MAX_YIELDS} states at once`);
    take(step.value);
  }
}
