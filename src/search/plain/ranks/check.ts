/**
 * Checks the ranks of an instance on the graph of a finished search, by either engine. The ranks
 * are always run as JavaScript. No outcome here changes the verdict on a property.
 */
import { showAction } from "../../../graph/action.js";
import { argumentsOf, type Case, type State } from "../../../graph/instance.js";
import {
  type ActionUnit,
  type FairActions,
  fairActions,
} from "../../../graph/liveness/fairness.js";
import type { StateTest } from "../../../graph/liveness/lassos.js";
import {
  checkRank,
  checkTerminationRank,
  type GraphRankFault,
} from "../../../graph/liveness/ranks.js";
import { decideRuns, runAlong, type SearchedGraph } from "../../../graph/liveness/temporal.js";
import type { Outcomes, RankCheck, RankFault } from "../../../graph/trace.js";
import { predicatesOf } from "../../../properties/core.js";
import { formatCount, type RunControl } from "../../../support/control.js";
import { NoVerdictError } from "../../../support/errors.js";
import { TransitionSystem } from "../transition-system.js";
import { isRanked, orReason, pendingIn, type RankedCase, rankIn } from "./hints.js";

export interface RankControl extends RunControl {
  /** Whether to check the ranks too, once the properties are decided. */
  readonly checksRanks?: boolean;
}

/** The ranks of all states are held in memory, so a larger graph is left unchecked. */
const MAX_STATES = 5_000_000;

/** Ends the check of the ranks, and says why. */
class Unchecked extends Error {}

/** A case of another property, and where it has its trigger and not its goal. */
interface Support {
  readonly name: string;
  readonly fair: FairActions;
  readonly waits: StateTest;
}

function implies(own: FairActions, other: FairActions): boolean {
  const among = (units: readonly ActionUnit[], wanted: readonly ActionUnit[]): boolean => {
    const known = new Set(units.map(String));
    return wanted.every((unit) => known.has(String(unit)));
  };
  return among(own.strong, other.strong) && among([...own.weak, ...own.strong], other.weak);
}

const namesOf = (cases: readonly Pick<Case, "name">[]): string[] => [
  ...new Set(cases.map(({ name }) => name)),
];

class RankChecker {
  constructor(
    private readonly system: TransitionSystem,
    private readonly source: SearchedGraph,
    private readonly control: RunControl,
  ) {}

  /** If several cases of a `forAll` fail, the one with the shortest run is given. */
  check(property: string, supports: readonly Support[] = []): RankCheck {
    const used = new Set<Support>();
    const cases = this.system.cases.filter(isRanked).filter(({ name }) => name === property);
    const faults = cases.flatMap((one) => {
      const found = this.faultOf(one, supports, used);
      return found ? [{ one, found }] : [];
    });
    const [first] = faults.sort((a, b) => a.found.run.edges.length - b.found.run.edges.length);
    if (first) return { property, status: "faulty", fault: this.traced(first.one, first.found) };
    return { property, status: "accepted", ...(used.size > 0 && { buildsOn: namesOf([...used]) }) };
  }

  /** The cases of a property that holds, as far as another can build on them. */
  supportsOf(property: string): Support[] {
    const { system, source } = this;
    return system.cases.flatMap((one) => {
      if (one.name !== property || one.form !== "temporal" || one.trigger === "start") return [];
      const goal = source.test(one, 0);
      const trigger = one.trigger === "anywhere" ? null : source.test(one, 1);
      const waits: StateTest = (state) => (trigger?.(state) ?? true) && !goal(state);
      return [{ name: property, fair: fairActions(system, one.fairness), waits }];
    });
  }

  private faultOf(
    one: RankedCase,
    supports: readonly Support[],
    used: Set<Support>,
  ): GraphRankFault | null {
    const { system, source } = this;
    const hint =
      <T>(read: (system: TransitionSystem, one: RankedCase, state: State) => T) =>
      (state: number): T | string => {
        if (performance.now() > (this.control.deadline ?? Infinity))
          throw new Unchecked("the time ran out");
        return orReason(() => read(system, one, source.state(state)));
      };
    if (one.form === "progress") return checkTerminationRank(source.graph, hint(rankIn));
    const { trigger, stable } = one;
    const fair = fairActions(system, one.fairness);
    const others = supports.filter((other) => implies(fair, other.fair));
    const verdict = checkRank(source.graph, {
      trigger:
        trigger === "start" ? trigger : trigger === "anywhere" ? () => true : source.test(one, 1),
      goal: source.test(one, 0),
      stable,
      fair,
      rank: hint(rankIn),
      ...(one.ranking.pending && { pending: hint(pendingIn) }),
      others: others.map(({ waits }) => waits),
    });
    if (verdict.fault) return verdict.fault;
    const units = fair.weak.length + fair.strong.length;
    for (const helper of verdict.helpers.helper)
      if (helper >= units) used.add(others[helper - units]);
    return null;
  }

  private traced(one: RankedCase, { run, effects, ...rest }: GraphRankFault): RankFault {
    const trace = runAlong(this.source, run.start, run.edges);
    const fault = { ...argumentsOf(one), ...rest, trace };
    if (!effects || one.form === "progress") return fault;
    const { weak, strong } = fairActions(this.system, one.fairness);
    const fair = [...weak, ...strong].map((unit, i) => ({
      name: this.nameOf(unit),
      effect: effects[i],
    }));
    // A rule may be listed as both weakly and strongly fair.
    return { ...fault, fair: [...new Map(fair.map((unit) => [unit.name, unit])).values()] };
  }

  private nameOf(unit: ActionUnit): string {
    const actions = unit.map((index) => this.system.actions[index]);
    if (actions.length === 1) return showAction(actions[0]);
    return `[${[...new Set(actions.map(({ rule }) => rule))].join(", ")}]`;
  }
}

/**
 * Checks all the model's ranks again, and lets each build on the properties that hold here: those
 * with no rank, and those whose ranks are accepted already. So none builds on itself.
 */
function checksWithSupport(
  { model, instance }: TransitionSystem,
  searched: SearchedGraph,
  control: RunControl,
): Map<string, RankCheck> {
  const properties = Object.keys(model.definition.properties ?? {});
  const system = new TransitionSystem(model, { ...instance, properties });
  const source: SearchedGraph = {
    ...searched,
    test: (one, part) => (state) =>
      system.holds(one.name, predicatesOf(one)[part], searched.state(state)),
  };
  const checker = new RankChecker(system, source, control);
  const temporal = system.cases.filter(({ form }) => form === "temporal");
  const ranked = namesOf(temporal.filter(isRanked));
  const supports = namesOf(temporal)
    .filter((name) => !ranked.includes(name) && !decideRuns(system, source, name).violation)
    .flatMap((name) => checker.supportsOf(name));
  const checks = new Map<string, RankCheck>();
  for (let known = -1; known < supports.length;) {
    known = supports.length;
    for (const name of ranked.filter((one) => checks.get(one)?.status !== "accepted")) {
      const check = checker.check(name, supports);
      checks.set(name, check);
      if (check.status === "accepted") supports.push(...checker.supportsOf(name));
    }
  }
  return checks;
}

function graphFor(
  { instance }: TransitionSystem,
  states: number,
  graph: () => SearchedGraph,
): SearchedGraph {
  if (instance.view) throw new Unchecked("states with one view may differ in their ranks");
  if (states > MAX_STATES)
    throw new Unchecked(`the graph has more than ${formatCount(MAX_STATES)} states`);
  try {
    return graph();
  } catch (error) {
    throw error instanceof NoVerdictError
      ? new Unchecked("the graph does not fit in memory")
      : error;
  }
}

/** The field `ranks` of a search's result. A violated property's rank is not checked. */
export function checkRanks(
  system: TransitionSystem,
  { states, violations = [], exhausted }: Outcomes & { readonly states: number },
  graph: () => SearchedGraph,
  control: RankControl,
): Pick<Outcomes, "ranks"> {
  const names = namesOf(system.cases.filter(isRanked)).filter(
    (name) => !violations.some(({ property }) => property === name),
  );
  if (!control.checksRanks || names.length === 0 || (violations.length > 0 && !exhausted))
    return {};
  const ranks: RankCheck[] = [];
  try {
    const source = graphFor(system, states, graph);
    const checker = new RankChecker(system, source, control);
    let supported: Map<string, RankCheck> | string | undefined;
    for (const name of names) {
      const alone = checker.check(name);
      // A property that was not asked for may throw, and then gives no support.
      if (alone.fault?.kind === "stalled")
        supported ??= orReason(() => checksWithSupport(system, source, control));
      ranks.push((alone.fault && supported instanceof Map && supported.get(name)) || alone);
    }
  } catch (error) {
    if (!(error instanceof Unchecked)) throw error;
    for (const property of names.slice(ranks.length))
      ranks.push({ property, status: "unchecked", reason: error.message });
  }
  return { ranks };
}
