import { expect, test } from "vitest";
import { explore, tlc } from "../../src/index.js";
import { counterModel } from "../helpers/models.js";

const RULES = { Tick: "[x + 1]" };
const SANE = "properties: { Sane: (s) => s.x >= 0 }";
const reportOf = (run) => run.catch((error) => error.report);

test.each([
  ["the plain run", (model) => explore(model, { engine: "plain", maxStates: 500 })],
  ["the fast engine", (model) => explore(model, { engine: "fast", maxStates: 500 })],
  ["TLC", (model) => tlc(model, { maxStates: 500 })],
])("at a limit of %s, the report has a constraint that ends the search", async (_, run) => {
  const { exitCode, warnings } = await reportOf(run(counterModel(RULES, SANE)));
  expect(exitCode).toBe(3);
  const [, pasted] = /x keeps growing, by Tick. Add `(.*?)`/.exec(warnings.join())!;
  const { checks } = await explore(counterModel(RULES, `${SANE}, ${pasted}`));
  expect(checks[0]).toMatchObject({ status: "passed", states: 6 });
});

test("the hint comes while the search goes on, and again once it is interrupted", async () => {
  const stop = new AbortController();
  const notices: string[] = [];
  const notice = (text) => (notices.push(text), stop.abort());
  const options = { engine: "plain", signal: stop.signal, notice } as const;
  const { warnings } = await reportOf(explore(counterModel(RULES, SANE), options));
  expect(notices).toEqual([expect.stringMatching(/x keeps growing, by Tick/)]);
  expect(`${warnings.at(-1)}.`).toBe(notices[0]);
});
