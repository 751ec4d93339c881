/** `induct` and `infer` on models that make strings at run time. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { likelyTypeInvariants } from "../../../src/proof/type-invariants/likely.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { stdformJson } from "../../helpers/cli.js";
import { compileModel } from "../../helpers/compile.js";
import { writeModel } from "../../helpers/models.js";
import { disagreements } from "../symbolic/agreement.js";
import { gossip, ledger } from "./models.js";

const model = (rules: string, properties: string, initial = '"x"') =>
  writeModel(`import { defineModel, range, setOf } from "stdform";
export default defineModel<{ a: string; b: string; k: number }, { n: number }>({
  name: "Texts",
  parameters: { n: 2 },
  *init() { yield { a: ${initial}, b: "é", k: 0 }; },
  rules: { ${rules} },
  properties: { ${properties} },
});`);

test.each(["reachable", "arbitrary"] as const)("circuits agree on %s states", async (start) => {
  const file = model(
    `*Join(s) { if (s.k < 3) yield { a: s.b, b: \`\${s.a}\${s.k - 1}\`, k: s.k + 1 }; },
     *Cut(s) { yield { ...s, a: s.b.slice(1) }; },
     *Least(s) { yield { ...s, a: [...setOf(s.a, s.b, "\\uffff", "\\u{1f600}")].sort()[1]! }; }`,
    `Less: (s) => s.a < s.b, Starts: (s) => s.b.startsWith(s.a), Ends: (s) => s.a.endsWith("-1"),
     Long: (s) => s.b.length > s.k`,
  );
  const sample = { model: loadModel(file), ir: compileModel(file) };
  expect(await disagreements(sample, start)).toEqual({ faults: [], tooLarge: [], share: 1 });
});

test("a type invariant keeps a string among the results of its templates", async () => {
  const file = ledger();
  const found = await likelyTypeInvariants(loadModel(file), compileModel(file), {});
  expect(found.find(({ name }) => name === "keys_range")?.doc).toMatch(/":debit".*":credit"/);
});

test("induct tries a string that a template makes, although no run stores it", async () => {
  const file = model(
    `*Grow(s) { if (s.a.length < 2) yield { ...s, a: s.a + "y" }; },
     *Trap(s, p) { for (const i of range(1, p.n)) if (s.a === \`job_\${i}\`) yield { ...s, k: 1 }; }`,
    "Safe: (s) => s.k < 1",
  );
  const { exitCode, json } = await stdformJson(["induct", file]);
  expect(exitCode).toBe(1);
  expect(JSON.stringify(json)).toMatch(/"a":"job_\d"/);
});

test.each([
  ["a template", ledger, "!s.keys.has(`${transfer.id}:debit`) || s.debited.has(transfer.id)"],
  ["an order on ids from a template", gossip, /s\.sent.*s\.best (>=|<) /],
  ["an order on ids from a parameter", () => gossip("p.names"), /s\.sent.*s\.best (>=|<) /],
])("infer writes a lemma with %s", async (_, make, lemma) => {
  const file = make();
  expect((await stdformJson(["infer", file])).exitCode).toBe(0);
  expect(readFileSync(file.replace(/\.ts$/, ".lemmas.ts"), "utf8")).toMatch(lemma);
});
