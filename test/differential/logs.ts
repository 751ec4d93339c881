/** Random logs of a model, and a brute-force search to judge `validate` by. */
import { expect } from "vitest";
import { searchLog, TUNING } from "../../src/conformance/validate/search.js";
import type { LogStep } from "../../src/conformance/validate/types.js";
import type { State } from "../../src/graph/instance.js";
import type { StepWithChoices } from "../../src/graph/trace.js";
import { equal } from "../../src/runtime/index.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import type { LoadedModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { isFailure } from "../../src/support/errors.js";
import { type JsonObject, valueFromJson, valueToJson } from "../../src/support/json-values.js";
import { Random } from "./random.js";

/** With these, a short log is swept, guessed at, read again and collected as a long one is. */
export const CRAMPED = {
  window: 2,
  cheapSweep: 2,
  fullSweep: 6,
  patience: 40,
  garbage: 8,
  growth: 0,
};
const MOST_STATES = 300;

function randomRun(system: TransitionSystem, random: Random, length: number): StepWithChoices[] {
  const run: StepWithChoices[] = [];
  let state = random.pick(system.initialStates());
  for (let steps; run.length < length && (steps = [...system.steps(state)]).length > 0;) {
    run.push(random.pick(steps));
    ({ state } = run[run.length - 1]);
  }
  return run;
}

function thinned(run: readonly StepWithChoices[], hidden: string[], random: Random): LogStep[] {
  const percent = random.pick([0, 20, 50, 100]);
  const some = (record: object): JsonObject =>
    Object.fromEntries(
      Object.entries(record)
        .filter(() => random.chance(percent))
        .map(([name, value]) => [name, valueToJson(value)]),
    );
  return run
    .filter(({ rule }) => !hidden.includes(rule) || random.chance(20))
    .map(({ rule, choices, state }, i) => ({
      line: i + 1,
      ...(random.chance(75) && { rule }),
      choices: some(choices),
      state: some(state),
    }));
}

/** The first line that no run explains; null if there is none, and undefined if it is too hard. */
function bruteForce(system: TransitionSystem, log: LogStep[], hidden: string[]) {
  const keyOf = (state: State) => system.idsOf(state).join();
  const has = (record: State, given: JsonObject) =>
    Object.entries(given).every(([name, json]) =>
      equal(Object.hasOwn(record, name) ? record[name] : undefined, valueFromJson(json)),
    );
  let states = new Map(system.initialStates().map((state) => [keyOf(state), state]));
  for (const { line, rule, choices, state: fields } of log) {
    const next = new Map<string, State>();
    for (const state of states.values()) {
      if (states.size > MOST_STATES) return undefined;
      for (const step of system.steps(state)) {
        if (hidden.includes(step.rule)) states.set(keyOf(step.state), step.state);
        if ((rule ?? step.rule) !== step.rule) continue;
        if (has(step.choices, choices) && has(step.state, fields))
          next.set(keyOf(step.state), step.state);
      }
    }
    if (next.size === 0) return line;
    states = next;
  }
  return null;
}

/** The batches are small, so that a second reading comes from the copy on disk. */
function* inSmallBatches(log: LogStep[]) {
  for (let i = 0; i < log.length; i += 7) yield log.slice(i, i + 7);
}

/** Tries `count` random logs, each also with one line changed. Counts the verdicts that it compared. */
export async function expectRightVerdicts(
  model: LoadedModel,
  seed: number,
  count: number,
  length: number,
) {
  const system = new TransitionSystem(model, {
    ...resolveInstance(model),
    properties: [],
  });
  const random = new Random(seed);
  const counts = { runs: 0, explained: 0, unexplained: 0 };
  const verdicts = async (log: LogStep[], hidden: string[]) => {
    const found = [];
    for (const tuning of [CRAMPED, TUNING]) {
      const result = await searchLog(
        system,
        inSmallBatches(log),
        { hidden, maxStates: 200_000 },
        tuning,
      );
      found.push(result.kind === "unexplained" ? result.impasse.step.line : result.kind);
    }
    return found;
  };
  for (let i = 0; i < count; i++) {
    const hidden = system.instance.rules.filter(() => random.chance(i % 2 === 0 ? 0 : 30));
    const logOf = () => thinned(randomRun(system, random, length), hidden, random);
    try {
      const [log, other] = [logOf(), logOf()];
      const shown = JSON.stringify({ seed, hidden, log });
      expect(await verdicts(log, hidden), shown).toEqual(["explained", "explained"]);
      counts.runs++;
      if (log.length === 0 || other.length === 0) continue;
      const at = random.int(0, log.length - 1);
      const part = random.pick(["rule", "choices", "state"]);
      const changed = log.with(at, { ...log[at], [part]: random.pick(other)[part] });
      const line = bruteForce(system, changed, hidden);
      if (line === undefined) continue;
      const expected = line ?? "explained";
      const message = JSON.stringify({ seed, hidden, changed });
      expect(await verdicts(changed, hidden), message).toEqual([expected, expected]);
      counts[line ? "unexplained" : "explained"]++;
    } catch (error) {
      // The generator rules out a throw only within the constraint, and these runs go further.
      if (!isFailure(error) || !model.definition.constraint) throw error;
    }
  }
  return counts;
}

/** A model with long runs and few states: its rules are random edges between twelve vertices. */
export function graphModel(seed: number): string {
  const random = new Random(seed);
  const vertices = (most: number) => JSON.stringify(random.times(0, most, () => random.int(0, 11)));
  const rule = (name: string) => `*${name}(s) {
    const edges = [${random.times(12, 12, () => vertices(2)).join()}];
    for (const to of edges[s.at]) yield { at: to, odd: to % 2, mode: s.mode };
  }`;
  return `import { defineModel } from "stdform";
    export default defineModel<{ at: number; odd: number; mode: number }>({
      name: "Graph",
      *init() { for (const mode of [0, 1, 2]) yield { at: 0, odd: 0, mode }; },
      rules: { ${["A", "B", "C", "D"].map(rule).join()},
        *Mode(s) { if (s.at === s.mode) yield { ...s, at: 11, odd: 1 }; } },
    });`;
}
