import { expect, test } from "vitest";
import { history } from "../../../bench/validate/histories.js";
import stepOf from "../../../examples/register/jepsen.js";
import { searchLog } from "../../../src/conformance/validate/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { example } from "../../helpers/models.js";

const model = loadModel(example("register"));
const parameters = { processes: 60, values: 5 };
const system = new TransitionSystem(model, resolveInstance(model, { parameters }));

function check(lines: string[]) {
  const steps = lines.map((text, i) => ({ line: i + 1, ...stepOf(text) }));
  return searchLog(system, [steps], { hidden: ["Linearize"], maxStates: 20_000 });
}

const read = (value: string) => ["1 :invoke :read nil", `1 :ok :read ${value}`];

test("a write that timed out may take effect late, but only once", async () => {
  const lost = ["0 :invoke :write 3", "0 :info :write :timed-out", ...read("nil"), ...read("3")];
  expect((await check(lost)).kind).toBe("explained");
  const again = [...lost, "1 :invoke :cas [3 4]", "1 :ok :cas [3 4]", ...read("3")];
  expect(await check(again)).toMatchObject({
    kind: "unexplained",
    impasse: { step: { line: 10 } },
  });
});

test("a history with many timeouts is explained without trying every subset of them", async () => {
  const text = history({ clients: 5, calls: 120, timeouts: 30 }, 1, false);
  expect(text.match(/:info/g).length).toBeGreaterThan(18);
  expect((await check(text.trim().split("\n"))).kind).toBe("explained");
});
