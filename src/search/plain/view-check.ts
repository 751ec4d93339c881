/**
 * Tests that a model's view (a state abstraction, like TLC's VIEW) induces a bisimulation: states
 * with equal views must agree on every predicate, and on the views of each action's successors.
 * The states come from a bounded breadth-first search or from random runs.
 */
import { showAction } from "../../graph/action.js";
import { NO_PARENT } from "../../graph/edges.js";
import type { Instance, State, StatePredicate } from "../../graph/instance.js";
import type { Trace } from "../../graph/trace.js";
import { predicatesOf } from "../../properties/core.js";
import { idOf } from "../../runtime/intern.js";
import { formatCount, type RunControl } from "../../support/control.js";
import { inSlices } from "../../support/slices.js";
import type { LoadedModel } from "./load/model.js";
import { TransitionSystem } from "./transition-system.js";
import { walk } from "./simulate/walk.js";
import { StateStore } from "./state-store.js";

const SAMPLED_STEPS = 200;

export interface ViewCheck {
  /** How many states were checked, and whether they are all of the instance's states. */
  readonly states: number;
  readonly complete: boolean;
  /** Runs to two states with one view, and what tells them apart. */
  readonly witness: { readonly runs: readonly [Trace, Trace]; readonly cause: string } | null;
}

/** An observation that must depend only on the view, and the message if it does not. */
interface Observation {
  readonly cause: string;
  readonly of: (state: State, successors: readonly State[][]) => string;
}

function stateObservations(system: TransitionSystem): Observation[] {
  const test = (name: string, predicate: StatePredicate): Observation => ({
    cause: `${name} is true of one and false of the other`,
    of: (state) => String(system.holds(name, predicate, state)),
  });
  const { constraint, properties = {} } = system.model.definition;
  const titleOf = (name: string, predicate: StatePredicate): string => {
    const argument = Object.entries(properties[name]).find(([, part]) => part === predicate);
    return argument ? `\`${argument[0]}\` of ${name}` : name;
  };
  return [
    ...system.cases.flatMap((one) =>
      predicatesOf(one).map((predicate) => test(titleOf(one.name, predicate), predicate)),
    ),
    ...(constraint ? [test("the constraint", constraint)] : []),
  ];
}

function stepObservations(system: TransitionSystem): Observation[] {
  const viewsOf = (states: readonly State[]): string =>
    [...new Set(states.map((state) => idOf(system.view(state))))].sort().join();
  const { stepConstraint } = system.model.definition;
  return system.actions.flatMap((action, index): Observation[] => {
    const views: Observation = {
      cause: `${showAction(action)} leads to different views from them`,
      of: (_, successors) => viewsOf(successors[index]),
    };
    const kept: Observation = {
      cause: `the step constraint cuts different steps of ${showAction(action)} from them`,
      of: (state, successors) =>
        viewsOf(successors[index].filter((next) => system.inConstraint(next, state))),
    };
    return stepConstraint ? [views, kept] : [views];
  });
}

/** Some observations, with their answers in the first state that had each view. */
interface Observer {
  readonly observations: readonly Observation[];
  readonly firsts: Map<number, { run: () => Trace; answers: string[] }>;
}

/** Compares each state with the first that had its view. */
class ViewChecker {
  witness: ViewCheck["witness"] = null;
  private readonly ofStates: Observer;
  private readonly ofSteps: Observer;

  constructor(private readonly system: TransitionSystem) {
    this.ofStates = { observations: stateObservations(system), firsts: new Map() };
    this.ofSteps = { observations: stepObservations(system), firsts: new Map() };
  }

  /**
   * Checks a state, and gives its successors by action, but for those of steps that the step
   * constraint cuts. `run` lazily gives a run to the state.
   */
  check(state: State, run: () => Trace): State[][] {
    const { system } = this;
    const inside = system.inConstraint(state);
    const successors = system.actions.map((_, action) =>
      inside ? system.reachedBy([action], state) : [],
    );
    this.compare(this.ofStates, state, successors, run);
    this.compare(this.ofSteps, state, successors, run);
    if (!system.model.definition.stepConstraint) return successors;
    return successors.map((states, action) =>
      states.filter((next) => {
        if (system.inConstraint(next, state)) return true;
        const longer = (): Trace => [...run(), { ...system.actions[action], state: next }];
        this.compare(this.ofStates, next, [], longer);
        return false;
      }),
    );
  }

  private compare(
    { observations, firsts }: Observer,
    state: State,
    successors: readonly State[][],
    run: () => Trace,
  ): void {
    const answers = observations.map((observation) => observation.of(state, successors));
    const view = idOf(this.system.view(state));
    const first = firsts.get(view) ?? { run, answers };
    firsts.set(view, first);
    const observation = observations.find((_, i) => answers[i] !== first.answers[i]);
    if (observation) this.witness ??= { runs: [first.run(), run()], cause: observation.cause };
  }
}

/** Checks the view on the first `limit` states of the instance, explored without the view. */
export async function checkView(
  model: LoadedModel,
  instance: Instance,
  limit: number,
  control: RunControl = {},
): Promise<ViewCheck> {
  const system = new TransitionSystem(model, { ...instance, view: false });
  const store = new StateStore(system);
  const checker = new ViewChecker(system);
  let head = 0;

  function step(): boolean {
    if (checker.witness || head === store.size || head === limit) return false;
    const index = head++;
    const successors = checker.check(store.state(index), () => store.pathTo(index));
    successors.forEach((states, r) => states.forEach((s) => store.add(system.idsOf(s), index, r)));
    return true;
  }

  for (const state of system.initialStates()) store.add(system.idsOf(state), NO_PARENT, 0);
  const status = (): { states: number; line: string } => ({
    states: head,
    line: `${formatCount(head)} states`,
  });
  await inSlices(system, step, status, control);
  return { states: head, complete: head === store.size, witness: checker.witness };
}

/** Checks the view along random runs, which reach deep states of an instance too large to list. */
export async function sampleView(
  model: LoadedModel,
  instance: Instance,
  runs: number,
  control: RunControl = {},
): Promise<ViewCheck> {
  const checker = new ViewChecker(new TransitionSystem(model, { ...instance, view: false }));
  const system = new TransitionSystem(model, { ...instance, view: false, properties: [] });
  const seen = new Set<string>();
  const onRun = (run: Trace): void =>
    run.forEach(({ state }, i) => {
      // The state after a step that is cut is checked along with the state before it.
      if (i > 0 && system.inConstraint(state) && !system.inStepConstraint(run[i - 1].state, state))
        return;
      if (!checker.witness && seen.size < seen.add(system.idsOf(state).join()).size)
        checker.check(state, () => run.slice(0, i + 1));
    });
  await walk(system, { runs, seed: 1, maxSteps: SAMPLED_STEPS, onRun }, control);
  return { states: seen.size, complete: false, witness: checker.witness };
}
