import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { stdform, stdformJson } from "../helpers/cli.js";
import { counterModel, editFile, scratchFolder, writeModel } from "../helpers/models.js";

const counter = (limit, property = "Small: (s) => s.x < 3", rule = "Up") =>
  counterModel({ [rule]: `x < ${limit} ? [x + 1] : []` }, `properties: { ${property} }`);
const trace = path.join(scratchFolder(), "bug.json");
beforeAll(() => stdform(["explore", counter(5), "--itf", trace]));

function withAnotherField() {
  const model = counter(5);
  editFile(model, "yield { x };", "yield { x, y: 0 };");
  return model;
}

test.each([
  ["the fault is still there", () => counter(5), 0, 1, /still violates Small/],
  ["the rule was mended", () => counter(2), 1, 0, /Step 4 no longer holds/],
  [
    "the property was mended",
    () => counter(5, "Small: (s) => s.x < 9"),
    0,
    0,
    /no longer violates/,
  ],
  ["the fault comes sooner", () => counter(2, "Small: (s) => s.x < 2"), 1, 1, /still violate/],
  ["the property is gone", () => counter(5, "Other: () => true"), 0, 3, /no property Small/],
  ["the rule is renamed", () => counter(5, undefined, "Rise"), 1, 3, /no rule Up/],
  ["the state has another field", withAnotherField, 1, 3, /the field y/],
])("replay, without and with --expect-fixed, when %s", async (_, make, plain, guarded, said) => {
  const args = ["replay", trace, make()];
  expect((await stdform(args)).exitCode).toBe(plain);
  const { exitCode, stdout, stderr } = await stdform([...args, "--expect-fixed"]);
  expect([exitCode, stdout + stderr]).toEqual([guarded, expect.stringMatching(said)]);
});

test.each([
  ["a misspelt field", () => counter(5, "Small: (s) => !(s.y >= 3)"), 2, /'y' does not exist/],
  [
    "a forgotten yield",
    (): string => {
      const model = counter(5);
      editFile(model, "yield { x: y };", "({ x: y });");
      return model;
    },
    2,
    /not used/,
  ],
  [
    "another run to the same fault",
    () => counterModel({ Up: "x < 9 ? [x + 4] : []" }, "properties: { Small: (s) => s.x < 3 }"),
    1,
    /Step 2 no longer holds[^]*Small is violated after Up \(2 states\)/,
  ],
  [
    "a step that moved to another rule",
    () =>
      counterModel(
        { Up: "x < 1 ? [1] : []", On: "x > 0 && x < 5 ? [x + 1] : []" },
        "properties: { Small: (s) => s.x < 3 }",
      ),
    1,
    /still violate Small/,
  ],
])("%s is no fix", async (_, make, code, said) => {
  const { exitCode, stdout, stderr } = await stdform(["replay", trace, make(), "--expect-fixed"]);
  expect([exitCode, stdout + stderr]).toEqual([code, expect.stringMatching(said)]);
});

test("a livelock that became a dead end is no fix", async () => {
  const model = (next: string): string =>
    counterModel({ Go: next }, 'properties: { P: eventually((s) => s.x === 2, { fair: ["Go"] }) }');
  const loop = path.join(scratchFolder(), "loop.json");
  await stdform(["explore", model("[1 - x]"), "--itf", loop]);
  const codeFor = async (next: string): Promise<unknown> =>
    (await stdform(["replay", loop, model(next), "--expect-fixed"])).exitCode;
  expect(await codeFor("x < 1 ? [1] : []")).toBe(1);
  expect(await codeFor("x < 2 ? [x + 1] : []")).toBe(0);
});

test("a search that does not finish shows no fix", async () => {
  const endless = counterModel({ Up: "[x - 1]" }, "properties: { Small: (s) => s.x < 3 }");
  const args = ["replay", trace, endless, "--expect-fixed", "--max-states", "50"];
  expect(await stdformJson(args)).toMatchObject({
    exitCode: 3,
    json: { ok: false, search: { checks: [{ status: "no-verdict" }] } },
  });
});

test("the search is of the trace's parameters and property alone", async () => {
  const model = (step: number, limit: string): string =>
    writeModel(`import { defineModel } from "stdform";
      export default defineModel<{ x: number }, { n: number }>({ name: "M", parameters: { n: 1 },
        *init() { yield { x: 0 }; },
        rules: { *Up({ x }, { n }) { if (x < ${limit}) yield { x: x + ${step} }; } },
        properties: { Small: (s) => s.x < 3, Zero: (s) => s.x === 0 } });`);
  const bug = path.join(scratchFolder(), "bug.json");
  await stdform(["explore", model(1, "n"), "-p", "n=5", "--properties", "Small", "--itf", bug]);
  const codeFor = async (file: string): Promise<unknown> =>
    (await stdform(["replay", bug, file, "--expect-fixed"])).exitCode;
  expect(await codeFor(model(2, "n"))).toBe(1);
  expect(await codeFor(model(2, "Math.min(n, 1)"))).toBe(0);
});
