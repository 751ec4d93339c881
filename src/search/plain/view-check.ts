/** Tests that states with one view have the same verdicts and, up to the view, the same steps. */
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
  /** How many states were looked at, and whether those are all. */
  readonly states: number;
  readonly complete: boolean;
  /** Runs to two states with one view, and what tells them apart. */
  readonly witness: { readonly runs: readonly [Trace, Trace]; readonly cause: string } | null;
}

/** Something that must be a function of the view, and how to say that it is not. */
interface Aspect {
  readonly cause: string;
  readonly of: (state: State, successors: readonly State[][]) => string;
}

function aspectsOf(machine: TransitionSystem): Aspect[] {
  const test = (name: string, predicate: StatePredicate): Aspect => ({
    cause: `${name} is true of one and false of the other`,
    of: (state) => String(machine.holds(name, predicate, state)),
  });
  const { constraint, properties = {} } = machine.model.definition;
  const titleOf = (name: string, predicate: StatePredicate): string => {
    const argument = Object.entries(properties[name]).find(([, part]) => part === predicate);
    return argument ? `\`${argument[0]}\` of ${name}` : name;
  };
  const viewId = (state: State): number => idOf(machine.view(state));
  return [
    ...machine.cases.flatMap((one) =>
      predicatesOf(one).map((predicate) => test(titleOf(one.name, predicate), predicate)),
    ),
    ...(constraint ? [test("the constraint", constraint)] : []),
    ...machine.actions.map((action, index): Aspect => ({
      cause: `${showAction(action)} leads to different views from them`,
      of: (_, successors) => [...new Set(successors[index].map(viewId))].sort().join(),
    })),
  ];
}

/** Holds each state against the first that had its view. */
class ViewJudge {
  witness: ViewCheck["witness"] = null;
  private readonly aspects: Aspect[];
  private readonly firsts = new Map<number, { run: () => Trace; answers: string[] }>();

  constructor(private readonly machine: TransitionSystem) {
    this.aspects = aspectsOf(machine);
  }

  /** Gives the state's successors, action by action. `run` gives a run to it, should one be needed. */
  look(state: State, run: () => Trace): State[][] {
    const { machine, aspects } = this;
    const inside = machine.inConstraint(state);
    const successors = machine.actions.map((_, action) =>
      inside ? machine.reachedBy([action], state) : [],
    );
    const answers = aspects.map((aspect) => aspect.of(state, successors));
    const view = idOf(machine.view(state));
    const first = this.firsts.get(view) ?? { run, answers };
    this.firsts.set(view, first);
    const aspect = aspects.find((_, i) => answers[i] !== first.answers[i]);
    if (aspect) this.witness ??= { runs: [first.run(), run()], cause: aspect.cause };
    return successors;
  }
}

/** Looks at the first `limit` states of the instance, without its view. */
export async function checkView(
  model: LoadedModel,
  instance: Instance,
  limit: number,
  control: RunControl = {},
): Promise<ViewCheck> {
  const machine = new TransitionSystem(model, { ...instance, view: false });
  const store = new StateStore(machine);
  const judge = new ViewJudge(machine);
  let head = 0;

  function step(): boolean {
    if (judge.witness || head === store.size || head === limit) return false;
    const index = head++;
    const successors = judge.look(store.state(index), () => store.pathTo(index));
    successors.forEach((states, r) => states.forEach((s) => store.add(machine.idsOf(s), index, r)));
    return true;
  }

  for (const state of machine.initialStates()) store.add(machine.idsOf(state), NO_PARENT, 0);
  const status = (): { states: number; line: string } => ({
    states: head,
    line: `${formatCount(head)} states`,
  });
  await inSlices(machine, step, status, control);
  return { states: head, complete: head === store.size, witness: judge.witness };
}

/** Looks along random runs, which reach the late states of an instance too large to list. */
export async function sampleView(
  model: LoadedModel,
  instance: Instance,
  runs: number,
  control: RunControl = {},
): Promise<ViewCheck> {
  const judge = new ViewJudge(new TransitionSystem(model, { ...instance, view: false }));
  const machine = new TransitionSystem(model, { ...instance, view: false, properties: [] });
  const seen = new Set<string>();
  const onRun = (run: Trace): void =>
    run.forEach(({ state }, i) => {
      if (!judge.witness && seen.size < seen.add(machine.idsOf(state).join()).size)
        judge.look(state, () => run.slice(0, i + 1));
    });
  await walk(machine, { runs, seed: 1, maxSteps: SAMPLED_STEPS, onRun }, control);
  return { states: seen.size, complete: false, witness: judge.witness };
}
