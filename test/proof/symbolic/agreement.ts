/** Holds the circuits against the plain run, with states that are not known when they are built. */
import { toIr, toModel } from "../../../src/compiler/analysis/representation.js";
import { casesOf } from "../../../src/search/plain/load/grounding.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { orFault, sampleOf } from "../../../src/proof/sampling/samples.js";
import { seededRandom } from "../../../src/support/random.js";
import { Solver } from "../../../src/proof/solver/z3.js";
import { Circuit, TooLarge } from "../../../src/proof/symbolic/circuit.js";
import { equal } from "../../../src/proof/symbolic/equality.js";
import { SymbolicEvaluator } from "../../../src/proof/symbolic/evaluator.js";
import { merge } from "../../../src/proof/symbolic/merge.js";
import { stepOf } from "../../../src/proof/symbolic/steps.js";
import { bitOf, known, valueUnder } from "../../../src/proof/symbolic/values.js";
import { Universe } from "../../../src/proof/solver/universe.js";
import { UnknownState } from "../../../src/proof/solver/unknown-state.js";
import { canonical } from "../../../src/runtime/intern.js";
import { showValue } from "../../../src/runtime/show.js";
import type { Sample } from "../../differential/sieve.js";

const STATES = 4;
const MAX_INITIAL = 30;
const MAX_SUCCESSORS = 40;

/** A choice among some reachable states. */
function reachable(c, ir, sample) {
  const stride = Math.ceil(sample.states.length / STATES);
  // Many of the fixtures do all their work in the first step.
  const initial = Math.min(sample.system.initialStates().length, MAX_INITIAL);
  const states = sample.states.filter((_, i) => i < initial || i % stride === 0);
  const options = c
    .oneOf(states.length)
    .map((when, i) => ({ when, value: known(toIr(states[i], ir.state)) }));
  return { state: merge(c, ir.state, options), cases: options.map(({ when }) => [when]) };
}

/** The search's own unknown state, with random settings of its inputs. */
function arbitrary(c, ir, sample) {
  const state = new UnknownState(c, new Universe(ir, sample, []), { listed: 4, room: 2 }).value;
  const inputs = [...c.gates.keys()].filter((bit) => bit > 1 && !c.gates[bit]);
  const random = seededRandom();
  const setting = () => inputs.map((bit) => (random() < 0.6 ? bit : -bit));
  return { state, cases: Array.from({ length: STATES }, setting) };
}

export const STARTS = { reachable, arbitrary };

export async function disagreements({ model, ir }: Sample, start: keyof typeof STARTS) {
  const instance = resolveInstance(model);
  const sample = await sampleOf(model, instance, {});
  if (sample instanceof Error) throw sample;
  const { system } = sample;
  const faults: string[] = [];
  const invariants = ir.properties.filter(({ form }) => form === "invariant");
  const tooLarge: string[] = [];

  async function compare(name: string, build, judge) {
    const c = new Circuit();
    const solver = new Solver(c);
    try {
      c.allow(300_000);
      const { state, cases } = STARTS[start](c, ir, sample);
      const built = build(new SymbolicEvaluator(c, ir, instance.parameters), state);
      c.allow(Infinity);
      for (const bits of cases) {
        const solve = (...more) => solver.solve([...bits, ...more], 1e6, {});
        const before = toModel(valueUnder((await solve()) as never, ir.state, state), ir.state);
        const fault = await judge(built, before, solve, c);
        if (fault) faults.push(`${name}: ${fault} in ${showValue(before)}`);
      }
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      tooLarge.push(name);
    } finally {
      await solver.close();
    }
  }

  for (const rule of ir.rules)
    await compare(
      rule.name,
      (e, state) => stepOf(e, rule, state),
      async ({ taken, after, throws }, before, solve, c) => {
        const plain = orFault(() =>
          system
            .reachedBy(system.actionsNamed({ rule: rule.name }), before)
            .map((next) => toIr(canonical(next), ir.state)),
        );
        const mayThrow = (await solve(throws)) !== "unsat";
        if (plain instanceof Error)
          return mayThrow ? null : `misses ${plain.message.split("\n")[0]}`;
        if (mayThrow) return "throws";
        const same = plain.map((next) => equal(c, ir.state, after, known(next)));
        const extra = await solve(taken, -c.any(same));
        if (extra !== "unsat") return `adds ${showValue(valueUnder(extra, ir.state, after))}`;
        for (const [i, next] of plain.slice(0, MAX_SUCCESSORS).entries()) {
          const found = await solve(taken, same[i]);
          if (found === "unsat" || valueUnder(found, ir.state, after) !== next)
            return `lacks ${showValue(next)}`;
        }
        return null;
      },
    );
  for (const { name, holds: predicate } of invariants)
    await compare(
      name,
      (e, state) => e.apply(predicate, state),
      async ({ value, throws }, before, solve) => {
        const plain = orFault(() =>
          casesOf(model, { ...system.instance, properties: [name] }).every(({ holds }) =>
            system.holds(name, holds, before),
          ),
        );
        const holds = await solve();
        const answer = holds(throws) ? "throws" : holds(bitOf(value));
        return answer === (plain instanceof Error ? "throws" : plain) ? null : `gives ${answer}`;
      },
    );
  return { faults, tooLarge, share: 1 - tooLarge.length / (ir.rules.length + invariants.length) };
}
