import { expect, test } from "vitest";
import { compileModel } from "../../helpers/compile.js";
import { crosscheck } from "../../../src/index.js";
import { writeModel } from "../../helpers/models.js";

const model = (declarations: string, rules: string, state = "{ x: number }") =>
  writeModel(`import { defineModel, type Rule, setOf, type Steps } from "stdform";
type State = ${state};
type Rules = Record<string, Rule<State, object>>;
const STEPS = [2, 3];
const add = (n: number) => function* (s: State): Steps<State> { if (s.x < 4) yield { ...s, x: s.x + n }; };
${declarations}
export default defineModel<State>({ name: "M", *init() { yield { x: 0 }; }, rules: ${rules} });`);

test.each([
  ["Object.fromEntries", "", "Object.fromEntries(STEPS.map((n) => [`Add${n}`, add(n)]))"],
  [
    "a helper",
    'const named = (n: number) => ({ ["Add" + n]: add(n) });',
    "{ ...named(2), ...named(3) }",
  ],
  [
    "a loop in a helper",
    "function all(): Rules { const rules: Rules = {}; for (let n = 2; n <= 3; n++) rules[`Add${n}`] = add(n); return rules; }",
    "all()",
  ],
  [
    "a table that the file fills",
    "const rules: Rules = {}; STEPS.forEach((n) => { rules[`Add${n}`] = add(n); });",
    "rules",
  ],
  [
    "a switch among constants",
    "const FAULTY = false;",
    "{ Add2: add(2), Add3: add(3), ...(FAULTY ? { Add1: add(1) } : {}) }",
  ],
])("rules are made by %s", async (_, declarations, rules) => {
  const file = model(declarations, rules);
  expect(compileModel(file).rules.map(({ name }) => name)).toEqual(["Add2", "Add3"]);
  expect(await crosscheck(file, { against: "fast" })).toMatchObject({ states: 6, differences: [] });
});

test("rules whose names cannot be worked out are refused", () => {
  const file = model("", '{ [JSON.stringify("Add")]: add(2) }');
  expect(() => compileModel(file)).toThrow(/model\.ts:7:\d+: .*\[model-shape\]/);
});

test("a ReadonlySet or ReadonlyMap of records in the state is refused with its rewrite", () => {
  const state =
    "{ x: number; seen?: ReadonlySet<{ id: 1 }>; ages?: ReadonlyMap<number[], number> }";
  expect(() => compileModel(model("", "{}", state))).toThrow(
    /by identity[^]*Use SetOf[^]*by identity[^]*Use MapOf/,
  );
});

test("variants whose field of one name has different types can be listed together", async () => {
  const file = model(
    'type Reply = { kind: "one"; body: string | null } | { kind: "many"; body: readonly string[] };',
    `{ *Count(s) {
      const replies = setOf<Reply>({ kind: "one", body: null }, { kind: "many", body: ["a"] }, { kind: "one", body: "b" });
      if (s.x < 4) yield { x: s.x + replies.count((reply) => reply.kind === "one") };
    } }`,
  );
  expect(await crosscheck(file, { against: "fast" })).toMatchObject({ states: 3, differences: [] });
});
