import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../src/bundle.js";
import { changesOf, showChange } from "../../src/graph/changes.js";
import { buildReport } from "../../src/report/build.js";
import { changesBetween } from "../../src/report/diff.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { mapOf, setOf } from "../../src/runtime/index.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";

const model = loadModel(BUNDLED_MODEL);
const instances = [resolveInstance(model)];
const base = { tool: "explorer", instance: "n=2", status: "passed", reason: null };
const search = { ...base, kind: "search", properties: ["Validity"], states: 5, rules: { SR1: 2 } };
const sample = { ...search, kind: "simulation" };
const trace = [{ rule: null, state: { x: 0 } }];
const broken = {
  ...search,
  status: "failed",
  violation: { property: "Validity", trace, loop: null },
};
const stopped = { ...search, status: "no-verdict", reason: "killed" };
const absent = { ...base, kind: "search", tool: "tlc", status: "not-run", reason: "no Java" };
const theorems = [{ name: "Validity", status: "proved" }];
const proof = { ...base, kind: "proof", tool: "isabelle", instance: null, theorems };
const differs = {
  ...base,
  kind: "crosscheck",
  tool: "isabelle",
  status: "failed",
  differences: [{}],
};

const mistranslated = { ...differs, differences: [], claims: [{ holds: false }] };
const cut = { ...stopped, undecided: [{ property: "Validity", trace }] };

const reportOf = (...checks) =>
  buildReport("check", model, { tools: {}, instances, checks, warnings: [], notes: [] });

test.each([
  ["a search", [search], 0, "checked"],
  ["a simulation", [sample], 0, "sampled"],
  ["a proof", [search, proof], 0, "proved"],
  ["a search beside a missing tool", [search, absent], 0, "checked"],
  ["only a missing tool", [absent], 3, "not-run"],
  ["nothing", [], 3, "not-run"],
  ["a search that did not finish", [stopped], 3, "not-run"],
  ["a violation beside an unfinished check", [stopped, broken], 1, "violated"],
  ["a violation that contradicts a proof", [proof, search, broken], 1, "violated"],
  ["a proof about a theory with another graph", [proof, differs], 1, "not-run"],
  ["a proof of another statement than the model's", [proof, mistranslated], 1, "not-run"],
  ["a search that the constraint left open", [cut], 3, "not-run"],
  ["such a search beside a proof", [cut, proof], 0, "proved"],
])("%s gives its exit code and verdict", (_, checks, exitCode, verdict) => {
  const report = reportOf(...checks);
  expect([report.exitCode, report.ok]).toEqual([exitCode, exitCode === 0]);
  expect(report.verdicts.slice(0, 2).map((v) => v.verdict)).toEqual([verdict, "not-run"]);
});

test("the terminal keeps the verdicts apart, and has colour only when asked", () => {
  const text = (...checks) => renderTerminal(reportOf(...checks), false);
  expect(text(search, proof)).toMatch(/Validity +✓ proved for all parameters/);
  expect(text(search)).toMatch(/Validity +✓ checked for n=2\n +Agreement +– not run/);
  expect(text(sample)).toMatch(/Validity +✓ sampled for n=2/);
  expect(text(search)).not.toContain("\u001b");
  expect(renderTerminal(reportOf(search), true)).toContain("\u001b[32m");
});

test("a rule is idle only if it fires in no instance", () => {
  const idle = { ...search, rules: { SR1: 0, SR2: 0 } };
  expect(reportOf(idle, search).warnings).toEqual(["SR2 never fires here"]);
});

test.each([
  ["a violation", [search], [broken], true],
  ["a first violation", [absent], [broken], true],
  ["a lost proof", [search, proof], [search], true],
  ["a sample for a search", [search], [sample], true],
  ["a dropped instance", [search, { ...search, instance: "n=3" }], [search], true],
  ["a tool that no longer runs", [search, { ...search, tool: "tlc" }], [search, absent], true],
  ["a repair", [broken], [search], false],
  ["a new proof", [search], [search, proof], false],
  ["other counts", [search], [{ ...search, rules: { SR1: 3 } }], false],
])("comparing reports sees %s", (_, before, after, lost) => {
  const changes = changesBetween(reportOf(...before), reportOf(...after));
  expect(changes.length).toBeGreaterThan(0);
  expect(changes.some((change) => change.lost)).toBe(lost);
});

test("a step shows only what changed", () => {
  const state = (next, sent, b) => ({
    same: 1,
    in: setOf({ agent: 1, next: 1 }, { agent: 2, next }),
    sent,
    map: mapOf(["a", 0], ["b", b]),
  });
  expect(changesOf(state(1, setOf(7), 0), state(2, setOf(8, 9), 5)).map(showChange)).toEqual([
    "in{agent: 2}.next: 1 → 2",
    "sent − 7",
    "sent + 8",
    "sent + 9",
    'map["b"]: 0 → 5',
  ]);
});

test("a change deep in a long array is shown alone", () => {
  const nodes = Array.from({ length: 4 }, () => ({ term: 0, role: "follower" }));
  const changes = changesOf({ nodes }, { nodes: nodes.with(2, { ...nodes[2], term: 1 }) });
  expect(changes.map(showChange)).toEqual(["nodes[2].term: 0 → 1"]);
});
