/** Tests the check of a rank against the verdicts of the search, on random models. */
import { EdgeList } from "../../src/graph/edges.js";
import { components } from "../../src/graph/liveness/components.js";
import { fairActions } from "../../src/graph/liveness/fairness.js";
import { checkRank } from "../../src/graph/liveness/ranks.js";
import { Waiting } from "../../src/graph/liveness/waiting.js";
import { search } from "../../src/search/plain/explore.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { Random } from "./random.js";

function graphOf(system: TransitionSystem) {
  const [states, list] = [[...system.initialStates()], new EdgeList()];
  const keys = states.map((state) => system.idsOf(state).join());
  for (const state of states) {
    for (const action of system.actions.keys())
      for (const next of system.reachedBy([action], state)) {
        const key = system.idsOf(next).join();
        if (!keys.includes(key)) states[keys.push(key) - 1] = next;
        list.add(action, keys.indexOf(key));
      }
    list.endState();
  }
  return { states, graph: list.arrays(system.initialStates().length) };
}

/**
 * For a model with the property Live: whether it holds, whether some rank is accepted for each of
 * its cases, and whether one must be, since the components' order is a rank under weak fairness.
 * Null if Live is a refinement, which takes no rank.
 */
export async function judgeRanks(file: string, seed: number) {
  const [model, random] = [loadModel(file), new Random(seed)];
  const instance = resolveInstance(model, { properties: ["Live"] });
  const system = new TransitionSystem(model, instance);
  const cases = system.cases.filter((one) => one.form === "temporal");
  if (cases.length === 0) return null;
  const { states, graph } = graphOf(system);
  const holds = (await search(model, instance)).violation === null;
  let [isAccepted, isComputedAccepted, mustAccept] = [true, true, holds];
  for (const one of cases) {
    const test = (predicate: typeof one.goal) => (i: number) =>
      system.holds(one.name, predicate, states[i]);
    const { trigger: given, stable } = one;
    const trigger = given === "start" ? given : given === "anywhere" ? () => true : test(given);
    const [goal, fair] = [test(one.goal), fairActions(system, one.fairness)];
    const accepts = (ranks: number[][]) =>
      !checkRank(graph, { trigger, goal, stable, fair, rank: (i) => ranks[i] }).fault;

    const computed = states.map(() => [0]);
    let count = 0;
    const inside = stable ? () => true : new Waiting(graph, trigger, goal).has;
    components(graph, inside, (members) => {
      count++;
      for (const state of members) computed[state] = [count];
      // The rule has no rank for a cycle through the goal of eventuallyAlways and out of it.
      if (stable && members.some(goal) && !members.every(goal)) mustAccept = false;
    });
    mustAccept &&= fair.strong.length === 0;
    isComputedAccepted &&= accepts(computed);
    const guess = () => {
      const [length, top] = [random.int(1, 2), random.int(0, 3)];
      return states.map(() => random.times(length, length, () => random.int(-1, top)));
    };
    isAccepted &&= accepts(computed) || random.times(60, 60, guess).some(accepts);
  }
  return { holds, isAccepted, isComputedAccepted, mustAccept };
}
