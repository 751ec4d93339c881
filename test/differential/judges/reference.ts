/** The reference run, state by state, in the form that its search uses. */
import type { Case, Instance, State } from "../../../src/graph/instance.js";
import { checkedOn } from "../../../src/properties/core.js";
import { ValueError } from "../../../src/runtime/intern.js";
import type { LoadedModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { Safety } from "../../../src/search/plain/safety.js";
import { messageOf } from "../../../src/support/errors.js";
import { labelOf, START, walk } from "../bare/walk.js";
import type { Behaviour, Failure, System } from "../behaviour.js";

const FROZEN = "changes a value in place";

function systemOf(system: TransitionSystem, failure: System["failure"]): System {
  const safety = new Safety(system);
  const failing = (cases: readonly Case[], before: State | null, after: State): string[] =>
    cases.filter((one) => !safety.keeps(one, before, after)).map(({ name }) => name);
  const successors = (state: State): [string, State][] => {
    const steps: [string, State][] = [];
    system.actions.forEach((action, i) =>
      system.expand(i, state, (ids) => steps.push([labelOf(action), system.decode(ids)])),
    );
    return steps;
  };
  const initial = system.initialStates().map((state): [string, State] => ["init", state]);
  return {
    steps: (state) =>
      (state ? successors(state) : initial).filter(([, next]) => system.inConstraint(next, state)),
    broken: (state) => failing(checkedOn("state", system.cases), null, state),
    brokenByStep: (before, after) => failing(safety.ofSteps, before, after),
    failure,
  };
}

export function inReference(model: LoadedModel, instance: Instance, limit: number): Behaviour {
  // The system wraps what a model throws, after it has asked for the place.
  let cause: unknown;
  const placeOf: LoadedModel["placeOf"] = (error) => model.placeOf((cause = error));
  const failure = (error: unknown): Failure => {
    const throws = messageOf(error).split("\n")[0];
    const isStrict = cause instanceof ValueError || throws.includes(FROZEN);
    cause = undefined;
    return { throws, isStrict };
  };
  try {
    return walk(systemOf(new TransitionSystem({ ...model, placeOf }, instance), failure), limit);
  } catch (error) {
    return new Map([[START, failure(error)]]);
  }
}
