/** The fast engine's compiled code, state by state, with no reference run to confirm it. */
import type { EntryPoint, PropertyEntries } from "../../../src/compiler/targets/fast/interface.js";
import type { State } from "../../../src/graph/instance.js";
import { requireModelFault } from "../../../src/search/fast/errors.js";
import { Target } from "../../../src/search/fast/offsets.js";
import { Program } from "../../../src/search/fast/program.js";
import { collectSharedGarbage, noteGarbage } from "../../../src/support/memory.js";
import { labelOf, walk } from "../bare/walk.js";
import { type Behaviour, crashed, type System } from "../behaviour.js";
import type { Job, Judge } from "./judge.js";

/** About what a small program's heap has touched. */
const HEAP_BYTES = 1 << 20;

class Partial extends Error {}

function systemOf({ ir, instance, actions }: Job): System {
  const program = new Program(ir, instance);
  const { expander, entries, properties } = program;
  program.heap.endConstants();
  const holds = (entry: EntryPoint | null, state: State, next?: State): boolean =>
    entry === null || program.holds(entry, program.rowOf(state), 0, next && program.rowOf(next));
  const failing = (keeps: (own: PropertyEntries) => boolean): string[] =>
    properties.filter((_, i) => !keeps(entries.properties[i])).map(({ name }) => name);
  return {
    steps(state) {
      const batch = state ? expander.expand(program.rowOf(state), 0, 1) : expander.start();
      const label = (action: number): string => (state ? labelOf(actions[action]) : "init");
      if (batch.failedRule >= 0) throw new Partial(`${label(batch.failedRule)} has no value`);
      return [...Array(batch.steps).keys()].flatMap((step): [string, State][] => {
        if (batch.target(step) === Target.beyond) return [];
        if (batch.target(step) !== Target.inside) throw new Partial("the constraint has no value");
        return [[label(batch.action(step)), program.state(batch.words, batch.stateAt(step))]];
      });
    },
    broken: (state) => failing(({ predicates }) => predicates.every((one) => holds(one, state))),
    brokenByStep: (before, after) =>
      failing(({ initially, step }) =>
        before ? holds(step, before, after) : holds(initially, after),
      ),
    failure(error) {
      if (!(error instanceof Partial)) requireModelFault(error);
      return { throws: String(error) };
    },
  };
}

function behaviourOf(job: Job): Behaviour {
  try {
    return walk(systemOf(job), job.limit);
  } catch (error) {
    return crashed(error);
  } finally {
    noteGarbage(HEAP_BYTES);
  }
}

export const byFastEngine: Judge = {
  async run(jobs) {
    const behaviours: Behaviour[] = [];
    for (const job of jobs) {
      await collectSharedGarbage();
      behaviours.push(behaviourOf(job));
    }
    return behaviours;
  },
};
