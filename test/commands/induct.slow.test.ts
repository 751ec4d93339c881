import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { induct } from "../../src/index.js";
import { checkedReport } from "../../src/report/stored.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { stdform, stdformJson } from "../helpers/cli.js";
import { counterModel, example, scratchFolder, writeModel } from "../helpers/models.js";

const broken = ({ cells }) => cells.filter(({ counterexample }) => counterexample);
const verdicts = (report) => report.verdicts.map(({ verdict }) => verdict);
const edited = (file: string, from: string | RegExp, to = "") =>
  writeModel(readFileSync(file, "utf8").replace(from, to));

const model = (state: string, start: string, step: string, rest: string, helpers = "") =>
  writeModel(`import { defineModel, range } from "stdform";
${helpers}
export default defineModel<{ ${state} }, { n: number }>({
  name: "M", parameters: { n: 2 },
  *init() { yield { ${start} }; },
  rules: { *Step(s, { n }) { ${step} } },
  ${rest}
});`);

test("none found is neither checked nor proved", async () => {
  const report = await induct(example("peterson"));
  expect(report.exitCode).toBe(0);
  expect(report.cells).toHaveLength(15);
  expect(new Set(verdicts(report))).toEqual(new Set(["not-run"]));
  expect(renderTerminal(report, false)).toContain("none found");
  expect(renderTerminal(report, false)).not.toContain("proved");
});

test("a counterexample is smallest, is no violation, and is in every output", async () => {
  const file = edited(example("election"), "VotersRemember, ");
  const folder = scratchFolder();
  const formats = ["report", "junit", "markdown", "html"];
  const { exitCode, stdout } = await stdform([
    "induct",
    file,
    ...formats.flatMap((format) => [`--${format}`, path.join(folder, format)]),
  ]);
  const [json, ...texts] = formats.map((format) => readFileSync(path.join(folder, format), "utf8"));
  const report = JSON.parse(json);
  checkedReport("report", report);
  expect(exitCode).toBe(1);
  expect(verdicts(report)).not.toContain("violated");
  expect(broken(report)).toMatchObject([
    { invariant: "OneVoteEach", rule: "Cast", status: "broken" },
  ]);
  const { parameters, before } = broken(report)[0].counterexample;
  expect(parameters).toEqual({ n: 2 });
  expect(Object.values(before).map((set) => set["#set"].length)).toEqual([1, 0, 1, 0]);
  for (const text of [stdout, ...texts]) {
    expect(text).toContain("Cast does not keep OneVoteEach");
    expect(text).toContain("none found");
  }
});

test("an initial state that breaks an invariant violates it", async () => {
  const report = await induct(
    counterModel({ Stay: "[x]" }, "properties: { Low: ({ x }) => x < 3 },", "[0, 3]"),
  );
  expect(broken(report)).toMatchObject([
    { rule: null, counterexample: { before: null, after: { x: 3 } } },
  ]);
  expect(verdicts(report)).toEqual(["violated"]);
});

describe("a counterexample is found", () => {
  test("beyond the constraint, and far from any sampled state", async () => {
    const report = await induct(
      counterModel(
        { Up: "[x + 7]" },
        "properties: { Misses: ({ x }) => x !== 5000 }, constraint: ({ x }) => x < 20,",
      ),
    );
    expect(broken(report)[0].counterexample).toMatchObject({
      before: { x: 4993 },
      after: { x: 5000 },
    });
  });

  test("in a state that is too large for the solver, if a run reaches it", async () => {
    const report = await induct(
      model(
        "q: readonly boolean[]",
        "q: []",
        "yield { q: [...s.q, true] };",
        "properties: { Short: (s) => s.q.length !== 41 }",
      ),
    );
    expect(broken(report)[0].counterexample.before.q).toHaveLength(40);
  });

  test("although a type invariant that is true, but not inductive, would hide it", async () => {
    const file = model(
      "x: number; on: boolean",
      "x: 0, on: false",
      "yield { ...s, x: s.on ? s.x + 1 : 1 - s.x };",
      "properties: { Low: (s) => s.x < 3 }",
    );
    expect(broken(await induct(file))[0].counterexample.after).toMatchObject({ x: 3 });
  });

  test("where the invariant throws after the step", async () => {
    const file = model(
      "x: number",
      "x: 0",
      "yield { x: s.x + 1 };",
      "properties: { Has: (s) => [1, 2][s.x] > 0 }",
    );
    expect(broken(await induct(file))[0].counterexample).toMatchObject({
      after: { x: 2 },
      throws: expect.stringContaining("Has"),
    });
  });

  test.each([
    ["ring", / {2}lemmas:.*/, "OneHolder"],
    ["quorums", / {4}Backed:[^;]*?\)\),\n/, "Agreement"],
    ["bank", / {2}lemmas: \{[^}]*\},/, "NoProfit"],
  ])("in the style of %s", async (name, lemma, invariant) => {
    const file = edited(`test/fixtures/induction/${name}.ts`, lemma);
    const parameters = { ring: { n: 2 }, bank: { start: 2 } }[name];
    expect(broken(await induct(file, { parameters })).map((cell) => cell.invariant)).toEqual([
      invariant,
    ]);
  });
});

test("-p chooses the instance, and --properties the rows", async () => {
  const file = model(
    "x: number",
    "x: 0",
    "yield { x: n === 7 ? 1 : 0 };",
    "properties: { Zero: (s) => s.x === 0, Any: (s) => s.x > -9 }",
  );
  const small = await induct(file);
  expect([small.exitCode, small.cells[1].instances]).toEqual([
    0,
    ["n=0", "n=1", "n=2", "n=3", "n=4"],
  ]);
  expect(broken(await induct(file, { parameters: { n: 7 } }))).toHaveLength(1);
  const row = await induct(file, { parameters: { n: 7 }, properties: ["Any"] });
  expect([row.cells.length, row.notes[0]]).toEqual([2, expect.stringContaining("Zero")]);
  await expect(induct(example("peterson"), { properties: ["NoDeadlock"] })).rejects.toThrow(
    "not an invariant",
  );
});

test("what the solver cannot take is varied, and the report says so", async () => {
  const deep = "function down(k: number): number { return k <= 0 ? 0 : down(k - 1); }";
  const file = model(
    "x: number",
    "x: 0",
    "yield { x: down(500) };",
    "properties: { Zero: (s) => s.x === 0 }",
    deep,
  );
  const report = await induct(file, { parameters: { n: 1 } });
  expect(report.cells[1].varied).toEqual([{ instance: "n=1", reason: "down recurs too deeply" }]);
  expect(renderTerminal(report, false)).toContain("only varied at random");
});

test("a throw is an error if a run reaches it, and otherwise a warning", async () => {
  const throwingAt = (x: number) =>
    counterModel(
      {
        Up: `x < 3 ? [x + 1 + 0 * (1 % (x - ${x}))] : [x + 0 * (1 % (x - ${x}))]`,
        Jump: "x === 3 ? [9] : []",
      },
      "properties: { Any: ({ x }) => x >= 0 },",
    );
  await expect(induct(throwingAt(2))).rejects.toThrow("rule Up failed");
  expect((await induct(throwingAt(6))).warnings).toEqual([expect.stringContaining("{ x: 6 }")]);
});

describe("there is no verdict", () => {
  test("at the time limit", async () => {
    const { exitCode, json } = await stdformJson(["induct", example("paxos"), "--timeout", "0.5"]);
    expect([exitCode, json.checks[0].reason]).toEqual([3, expect.stringContaining("time limit")]);
  });

  test("without an invariant, or without an instance", async () => {
    await expect(induct(counterModel({ Stay: "[x]" }))).rejects.toThrow("no invariant");
    const file = model(
      "x: number",
      "x: 0",
      "yield s;",
      "assumptions: { never: ({ n }) => n < n }, properties: { Any: (s) => s.x === 0 }",
    );
    await expect(induct(file)).rejects.toThrow("no small instance");
  });
});
