import path from "node:path";
import { expect, test } from "vitest";
import { tlaModule } from "../../../src/compiler/targets/tla/module.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { closedAfterAll, expectAgreement, FLOORS } from "../../differential/agreement.js";
import { byFastEngine } from "../../differential/judges/fast.js";
import { byTlc } from "../../differential/judges/tlc.js";
import { byFastSearch, byTlcSearch } from "../../differential/judges/searches.js";
import { expressionTrial, sampleTrial } from "../../differential/trials.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";
import { agreedResult, crosscheck, favourStartUp, prepare, tlc } from "../../helpers/tlc.js";

favourStartUp();
const JUDGES = { fast: byFastEngine, tlc: closedAfterAll(byTlc(tlc)) };

const realCode = (name: string) => path.join(PACKAGE_ROOT, "test/fixtures/real-code", name);
const trialOf = (file: string) => sampleTrial({ file, ...prepare(file) });

const modelOf = (step: string) =>
  writeModel(`import { defineModel, type Steps } from "stdform";
interface State { id: string; hits: Record<string, number> }
function* Step(s: State): Steps<State> { ${step} }
export default defineModel<State>({ name: "M",
  *init() { yield { id: "_constructor", hits: {} }; }, rules: { Step } });`);

test.each(["refused/sort-strings.ts", "services/saga.first.ts"])(
  "%s has the same graph in each tool",
  async (name) => {
    await expectAgreement([trialOf(realCode(name))], { fast: byFastSearch, tlc: byTlcSearch(tlc) });
  },
);

test("the tools agree on random expressions with strings", async () => {
  const trial = expressionTrial(1, 60, scratchFolder(), true, true);
  await expectAgreement([trial], JUDGES, FLOORS.expressions);
});

test("a merge that compares ids has the same graph in TLC", async () => {
  const parameters = { devices: ["télé", "tele"], maxWrites: 2 };
  const comparison = await crosscheck(prepare(realCode("services/sync.first.ts"), { parameters }));
  expect(comparison).toMatchObject({ differences: [], states: 73, otherStates: 73 });
});

test("two workers of TLC build the same strings, and its trace holds them", async () => {
  const file = writeModel(`import { defineModel, setOf, type SetOf } from "stdform";
export default defineModel<{ id: string; seen: SetOf<string> }>({ name: "M",
  *init() { yield { id: "", seen: setOf() }; },
  rules: { *Grow(s) {
    for (const piece of ["{", "U+", "\\ud83d", "\\ude00", "\`"])
      if (s.id.length < 4) yield { id: s.id + piece, seen: s.seen.with(piece + s.id.length) };
  } },
  properties: { Any: (s) => s.id.length < 6, Never: (s) => s.id !== "😀{U+" } });`);
  const all = await agreedResult(prepare(file, { properties: ["Any"] }), { workers: 2 });
  expect(all.states).toBeGreaterThan(400);
  const { violation } = await agreedResult(prepare(file), { workers: 2 });
  expect(violation.trace.at(-1).state.id).toBe("😀{U+");
});

test.each([
  "if (s.hits[s.id.slice(1)] === undefined) yield s;",
  'let key = "to"; key += s.id.length > 0 ? "String" : ""; if (!(key in s.hits)) yield s;',
  "const hits = { ...s.hits }; hits[`${s.id[0]}_proto__`] = 1; yield { ...s, hits };",
  'if (s.id.split("_").every((key) => !s.hits[key])) yield s;',
])("the compiled model throws at an inherited key that is built: %s", async (step) => {
  const { ir, instance } = prepare(modelOf(step));
  await expect(runTlc(ir, instance, { tlc }, {})).rejects.toThrow("every record inherits");
});

test("a key that cannot be an inherited one is not tested", () => {
  const step = "yield { ...s, hits: { [s.id + 1]: s.hits[`${s.id}:${s.id}`] ?? 0 } };";
  expect(tlaModule(prepare(modelOf(step)).ir).text).not.toContain("Assert");
});

test("the names of the operators on strings are free in a model that uses none", () => {
  const step = "for (const CodeUnits of [s.id, 'a']) if (CodeUnits) yield { ...s, id: CodeUnits };";
  expect(tlaModule(prepare(modelOf(step)).ir).text).toMatch(/\bCodeUnits\b/);
});
