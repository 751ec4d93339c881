/** Tests that states with one view have the same verdicts and, up to the view, the same steps. */
import type { Instance, Parameters, State } from "../load/instance.js";
import type { LoadedModel } from "../load/model.js";
import type { Predicate } from "../runtime/index.js";
import { idOf } from "../runtime/intern.js";
import { formatCount, type RunControl } from "../support/control.js";
import { Machine } from "./machine.js";
import { inSlices } from "./slices.js";
import { NO_PARENT, StateStore } from "./state-store.js";
import type { Trace } from "./trace.js";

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

function aspectsOf(machine: Machine): Aspect[] {
  const test = (name: string, predicate: unknown): Aspect => ({
    cause: `${name} is true of one and false of the other`,
    of: (state) => String(machine.holds(name, predicate as Predicate<State, Parameters>, state)),
  });
  const { constraint } = machine.model.definition;
  const viewId = (state: State): number => idOf(machine.view(state));
  return [
    ...machine.properties.flatMap(([name, property]) =>
      typeof property === "function"
        ? [test(name, property)]
        : Object.entries(property)
            .filter(([, part]) => typeof part === "function")
            .map(([key, part]) => test(`\`${key}\` of ${name}`, part)),
    ),
    ...(constraint ? [test("the constraint", constraint)] : []),
    ...machine.instance.rules.map((rule, index): Aspect => ({
      cause: `${rule} leads to different views from them`,
      of: (_, successors) => [...new Set(successors[index].map(viewId))].sort().join(),
    })),
  ];
}

/** Looks at the first `limit` states of the instance, without its view. */
export async function checkView(
  model: LoadedModel,
  instance: Instance,
  limit: number,
  control: RunControl = {},
): Promise<ViewCheck> {
  const machine = new Machine(model, { ...instance, view: false });
  const store = new StateStore(machine);
  const aspects = aspectsOf(machine);
  const firstWithView = new Map<number, { index: number; answers: string[] }>();
  let witness: ViewCheck["witness"] = null;
  let head = 0;

  function compareWithFirst(state: State, successors: State[][], index: number): void {
    const answers = aspects.map((aspect) => aspect.of(state, successors));
    const view = idOf(machine.view(state));
    const first = firstWithView.get(view) ?? { index, answers };
    firstWithView.set(view, first);
    const aspect = aspects.find((_, i) => answers[i] !== first.answers[i]);
    if (aspect)
      witness = { runs: [store.pathTo(first.index), store.pathTo(index)], cause: aspect.cause };
  }

  function step(): boolean {
    if (witness || head === store.size || head === limit) return false;
    const index = head++;
    const state = store.state(index);
    const inside = machine.inConstraint(state);
    const successors = instance.rules.map((_, r) => (inside ? machine.successorsBy(r, state) : []));
    compareWithFirst(state, successors, index);
    successors.forEach((states, r) => states.forEach((s) => store.add(machine.idsOf(s), index, r)));
    return true;
  }

  for (const state of machine.initialStates()) store.add(machine.idsOf(state), NO_PARENT, 0);
  const status = (): { states: number; line: string } => ({
    states: head,
    line: `${formatCount(head)} states`,
  });
  await inSlices(machine, step, status, control);
  return { states: head, complete: head === store.size, witness };
}
