import { type Action, showAction } from "../../graph/action.js";
import type { Case, Instance, Parameters, State } from "../../graph/instance.js";
import type { Successor } from "../../graph/trace.js";
import { checkedOn } from "../../properties/core.js";
import type { Predicate, Steps } from "../../runtime/index.js";
import { idOf, ValueError, valueOf } from "../../runtime/intern.js";
import { showState, showValue } from "../../runtime/show.js";
import { messageOf, StdformError } from "../../support/errors.js";
import { showPlace } from "../../support/source.js";
import { directFormOf, directTo, MAX_YIELDS, tooManyYields } from "./load/direct.js";
import { actionsOf, casesOf, eachIn } from "./load/grounding.js";
import { failure } from "./load/runtime-checks/errors.js";
import type { LoadedModel } from "./load/model.js";
import { isChangeOfFrozen } from "./load/runtime-checks/errors.js";
import { StateCodec } from "./state-codec.js";

type Test = Predicate<State, Parameters>;
type Rule = (state: State, ...rest: never[]) => Steps<State>;

interface Move {
  readonly what: string;
  readonly rule: Rule;
  readonly direct: Rule | undefined;
  readonly isGenerator: boolean;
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
  private readonly initial: State[] = [];
  /** What was last asked of the model, for the message if it never answers. */
  private running: { what: string; state: State | null } = { what: "init", state: null };

  constructor(
    readonly model: LoadedModel,
    readonly instance: Instance,
  ) {
    const { init, rules } = model.definition;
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
        direct: directFormOf(rule),
        isGenerator: Object.getPrototypeOf(rule) === Object.getPrototypeOf(delegated),
        isOfEach: each !== undefined,
        argument: action.argument,
      };
    });
    this.actionsByRule = [...byRule.values()];
    this.missing = Object.fromEntries((model.gaps?.fields ?? []).map((name) => [name, undefined]));
    try {
      const requireUnchanged = model.lasting.watch();
      const steps = delegated(init(instance.parameters));
      let step = steps.next();
      if (step.done) throw new ValueError("it yields no state, so nothing is checked");
      this.fields = [...new Set([...Object.keys(step.value ?? {}), ...(model.gaps?.fields ?? [])])];
      this.codec = new StateCodec(this.fields, model.gaps);
      const seen = new Set<string>();
      // A state counts as it is when it is yielded, whatever `init` does to it afterwards.
      for (let count = 1; !step.done; count++, step = steps.next()) {
        if (count > MAX_YIELDS) throw tooManyYields();
        const ids = this.idsOf(step.value);
        if (seen.size < seen.add(ids.join()).size) this.initial.push(this.decode(ids, 0));
      }
      requireUnchanged?.();
    } catch (error) {
      throw this.fault("init", null, error);
    }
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
    const ids = new Int32Array(this.fields.length);
    const take = (next: State): void => {
      this.encode(next, ids);
      found.set(ids.join(), this.decode(ids, 0));
    };
    for (const action of actions) this.run(this.moves[action], undefined, state, take);
    return [...found.values()];
  }

  /** Gives `take` what an action yields, as it is. `take` must not expand another state. */
  expand(action: number, state: State, take: (next: State) => void): void {
    const move = this.moves[action];
    directTo(take);
    this.run(move, move.direct, state, take);
  }

  private run(
    { what, rule, isGenerator, isOfEach, argument }: Move,
    direct: Rule | undefined,
    state: State,
    take: (next: State) => void,
  ): void {
    const parameters = this.instance.parameters as never;
    const form = direct ?? rule;
    this.running.what = what;
    this.running.state = state;
    try {
      const requireUnchanged = this.model.lasting.watch();
      const steps = isOfEach ? form(state, argument as never, parameters) : form(state, parameters);
      if (direct) return requireUnchanged?.();
      const generator = isGenerator ? steps : delegated(steps);
      for (let count = 1, step; !(step = resume.call(generator)).done; count++) {
        if (count > MAX_YIELDS) throw tooManyYields();
        take(step.value);
      }
      requireUnchanged?.();
    } catch (error) {
      throw this.fault(`rule ${what}`, state, error);
    }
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
    this.running.what = name;
    this.running.state = state;
    try {
      const requireUnchanged = this.model.lasting.watch();
      const answer: unknown = predicate(state, this.instance.parameters);
      requireUnchanged?.();
      if (typeof answer === "boolean") return answer;
      throw new ValueError(`it gave ${showValue(answer)}, which is neither true nor false`);
    } catch (error) {
      throw this.fault(name, state, error);
    }
  }

  /** Runs some of the model's code on a state. */
  attempt<T>(what: string, state: State | null, work: () => T): T {
    this.running = { what, state };
    try {
      const requireUnchanged = this.model.lasting.watch();
      const result = work();
      requireUnchanged?.();
      return result;
    } catch (error) {
      throw this.fault(what, state, error);
    }
  }

  /** The model's view of a state, as a canonical value; the state itself if it has no view. */
  view(state: State): unknown {
    return this.withView(state, (view) => valueOf(idOf(view)));
  }

  /** Lets `use` take a view apart without making a canonical value of the whole. */
  withView<T>(state: State, use: (view: unknown) => T): T {
    const { view } = this.model.definition;
    try {
      const requireUnchanged = this.model.lasting.watch();
      const seen = view ? view(state, this.instance.parameters) : state;
      requireUnchanged?.();
      return use(seen);
    } catch (error) {
      throw this.fault("the view", state, error);
    }
  }

  /** The fields that `state` has or may leave out. */
  fieldsOf(state: State): string[] {
    return Object.keys({ ...state, ...this.missing });
  }

  /** Throws a ValueError if `state` is not a record of this model's fields. */
  idsOf(state: State): Int32Array {
    const ids = new Int32Array(this.fields.length);
    this.encode(state, ids);
    return ids;
  }

  encode(state: State, ids: Int32Array): void {
    this.codec.encode(state, ids);
  }

  decode(ids: Int32Array, from: number): State {
    return this.codec.decode(ids, from);
  }

  decodeSource(ids: Int32Array, from: number): State {
    return this.codec.decodeSource(ids, from);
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

function iterable(steps: Iterable<State> | undefined): Iterable<State> {
  if (steps?.[Symbol.iterator]) return steps;
  throw new ValueError("it must be a generator: write function*, and yield each state");
}

function* delegated(steps: Iterable<State>): Generator<State> {
  yield* iterable(steps);
}

/** Each generator function has a prototype of its own, which makes `next` slow to find. */
const resume = delegated([]).next as (this: Iterable<State>) => IteratorResult<State>;
