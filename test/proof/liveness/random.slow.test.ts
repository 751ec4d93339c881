/** Random ranks on random graphs, judged by the schedule, by its obligations and by the explorer. */
import { expect, test } from "vitest";
import { proofGoalsOf } from "../../../src/compiler/analysis/obligations.js";
import { explore } from "../../../src/index.js";
import { ObligationChecker } from "../../../src/proof/induction/checker.js";
import { scheduled } from "../../../src/proof/liveness/schedule.js";
import { sampleOf } from "../../../src/proof/sampling/samples.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { anyOf, seededRandom } from "../../../src/support/random.js";
import { compileModel } from "../../helpers/compile.js";
import { writeModel } from "../../helpers/models.js";

const MODELS = 30;
const PROPERTIES = 30;
const PLACES = [0, 1, 2, 3, 4];

function randomModel(random: () => number) {
  const pick = <T>(...items: T[]) => anyOf(random, items);
  const table = (entry: (x: number) => unknown) => `${JSON.stringify(PLACES.map(entry))}[s.x]`;
  const some = (share: number) => `(s) => ${table(() => random() < share)}`;
  const goal = () => `(s) => ${table((x) => random() < (x === 0 ? 0.9 : 0.25))}`;
  const next = () => table((x) => pick(-1, -1, x - 1, x - 1, x - 1, x, pick(...PLACES)));
  const move = (to: string) => `{ const x = ${to}; if (x >= 0) yield { x }; }`;
  const entry = () =>
    pick(
      "s.x",
      "0",
      table((x) => x >> 1),
      table(() => pick(-1, 0, 1, 2)),
    );
  const property = () => {
    const units = pick<unknown[]>(["A", "B", "C"], ["A", "B", "C"], [["A", "C"], "B"], ["A", "C"]);
    const strong = units.filter(() => random() < 0.5);
    const fair = units.filter((unit) => !strong.includes(unit));
    const rank = `rank: (s) => [${entry()}, ${entry()}]`;
    const pending = random() < 0.2 ? `, pending: ${some(0.8)}` : "";
    const options = `{ fair: ${JSON.stringify(fair)}, strong: ${JSON.stringify(strong)}, ${rank}${pending} }`;
    const kind = pick("eventually", "alwaysEventually", "eventuallyAlways", "leadsTo");
    return `${kind}(${kind === "leadsTo" ? `${some(0.5)}, ` : ""}${goal()}, ${options})`;
  };
  const properties = Array.from({ length: PROPERTIES }, (_, i) => `P${i}: ${property()}`);
  return writeModel(`import { alwaysEventually, defineModel, eachOf, eventually, eventuallyAlways, leadsTo, range } from "stdform";
interface State { readonly x: number }
export default defineModel<State>({
  name: "Random",
  *init() { yield { x: 4 }; yield { x: ${pick(...PLACES)} }; },
  rules: {
    *A(s) ${move(next())},
    *B(s) ${move(next())},
    C: eachOf(() => range(0, 1), function* (s: State, k: number) ${move(`k === 0 ? ${next()} : ${next()}`)}),
  },
  properties: { ${properties.join(",\n")} },
});`);
}

test("a schedule fits just if its obligations hold, and then the property is true", async () => {
  const random = seededRandom(1);
  const seen = new Set<string>();
  for (let i = 0; i < MODELS; i++) {
    const file = randomModel(random);
    const model = loadModel(file);
    const ir = await scheduled(model, compileModel(file), {});
    const { system, states } = await sampleOf(model, resolveInstance(model, {}), {});
    const checker = new ObligationChecker(ir, system);
    const { verdicts, checks } = await explore(file);
    for (const goal of proofGoalsOf(ir).filter(({ kind }) => kind === "liveness")) {
      const holds = goal.obligations.every((one) =>
        (one.action.kind === "init" ? [null] : states).every((s) => !checker.violation(one, s)),
      );
      const { verdict } = verdicts.find(({ name }) => name === goal.name);
      const where = `${goal.name} of model ${i}`;
      expect(goal.schedule.misfit === null, where).toBe(holds);
      seen.add(verdict);
      if (!holds) continue;
      expect(verdict, where).toBe("checked");
      const rank = checks
        .flatMap(({ ranks = [] }) => ranks)
        .find((one) => one.property === goal.name);
      expect(rank.status, where).toBe("accepted");
      seen.add(goal.schedule.pendingIs);
      for (const { kind } of goal.schedule.helpers) seen.add(kind);
      for (const { role } of goal.obligations) seen.add(role.kind);
    }
  }
  const expected =
    "violated weak strong property start pending taken stays enabled closed settles found";
  expect([...seen]).toEqual(expect.arrayContaining(expected.split(" ")));
}, 300_000);
