import { expect, test } from "vitest";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { compareSuccessors } from "../../../src/tools/tlc/compare-successors.js";
import { favourStartUp, prepare, tlc } from "../../helpers/tlc.js";

favourStartUp();

const { model, ir, instance } = prepare(undefined, { parameters: { n: 4 } });
const system = new TransitionSystem(model, instance);

/** One run to its end, which crashes an agent only late. */
const samples = [];
for (let state = system.initialStates()[1]; state;) {
  const successors = system.successors(state);
  samples.push({ state, successors });
  const allowed = successors.filter(({ rule }) => rule !== "SR7" || samples.length > 50);
  state = allowed[(samples.length * 7) % allowed.length]?.state;
}

test("TLC confirms a whole run at n = 4, and objects to just the steps that were falsified", async () => {
  expect(samples.at(-1).state.wj).toBe(0);
  const [first, ...rest] = samples[5].successors;
  const falsified = [
    rest,
    [{ ...first, rule: "OK" }, ...rest],
    [{ ...first, state: { ...first.state, wb: 7 } }, ...rest],
  ].map((successors) => ({ state: samples[5].state, successors }));
  const differences = await compareSuccessors(ir, instance, { tlc }, [...samples, ...falsified]);
  const wb = [{ field: "wb", explorer: 7, other: 1 }];
  expect(differences).toMatchObject([
    { onlyIn: "other", rule: first.rule, otherRule: null, state: first.state },
    { onlyIn: "explorer", rule: "OK", otherRule: first.rule },
    { onlyIn: "other", rule: first.rule, otherRule: "OK" },
    { onlyIn: "explorer", rule: first.rule, fields: wb },
    { onlyIn: "other", rule: first.rule, fields: wb },
  ]);
});
