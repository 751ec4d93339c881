import { lstatSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { check, explore, simulate } from "../../src/index.js";
import { htmlOf } from "../../src/report/visualise.js";
import { renderJunit } from "../../src/report/junit.js";
import { renderMarkdown } from "../../src/report/markdown.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { stdform, stdformJson } from "../helpers/cli.js";
import { counterModel, editFile, scratchFolder, writeModel } from "../helpers/models.js";
import { expectFitsSchema } from "../helpers/reports.js";

const UP = { Up: "x < 3 ? [x + 1] : []" };

test("an invariant that reads a misspelt field does not pass", async () => {
  const model = counterModel(UP, "properties: { P: (s) => !s.brokn }");
  for (const run of [explore, simulate])
    await expect(run(model)).rejects.toThrow(/model.ts:9:\d+: Property 'brokn' does not exist/);
});

test("a model outside the subset, or with nothing to check, is warned of", async () => {
  const { warnings } = await explore(counterModel({ Up: "Math.sqrt(x) < 2 ? [1] : []" }));
  expect(warnings).toEqual([
    expect.stringMatching(/outside the subset.*model.ts:7.*\]\. Square the other side.*down$/),
    expect.stringContaining("no property was checked"),
  ]);
});

test.each(['import type { State } from "./types.js";', 'type State = import("./types.js").State;'])(
  "a change to a file of types alone is seen through `%s`",
  async (imports) => {
    const model = writeModel({
      "model.ts": `import { defineModel, type Steps } from "stdform";
      ${imports}
      export default defineModel<State>({ name: "M", *init(): Steps<State> { yield { x: 1 }; },
        rules: { *Stay(s): Steps<State> { yield s; } } });`,
      "types.ts": "export interface State { readonly x: number }",
    });
    expect((await explore(model)).ok).toBe(true);
    editFile(path.join(model, "../types.ts"), "number", "string");
    await expect(explore(model)).rejects.toThrow("not assignable");
  },
);

test("a rule cannot change a constant through an alias", async () => {
  const model = counterModel({ Up: "[ORDER].map((xs) => xs.sort()[0])" });
  editFile(model, "interface", "const ORDER = [3, 1, 2]; interface");
  await expect(explore(model)).rejects.toThrow(/model.ts:7:\d+: rule Up changes a value in place/);
});

test("a loop without end stops the run at its line", async () => {
  const model = counterModel({
    Up: "(() => { const all = [x]; while (x >= 0) all.push(x); return all; })()",
  });
  await expect(explore(model)).rejects.toThrow(/model.ts:7:\d+: .*a loop has not ended/);
});

test("the library refuses an option that it does not know", async () => {
  await expect(explore(undefined, { params: { n: 3 } })).rejects.toThrow('unknown option "params"');
  await expect(check(undefined, { requires: ["tlc"] })).rejects.toThrow("did you mean require?");
});

test.each([
  ["init() { return { x: 0 }; }, rules: { *R() {} }", "init failed: it must be a generator"],
  ["*init() { yield { x: 0 }; }, rules: { R: (s) => s }", "rule R failed: it must be a generator"],
  ["*init() { yield { x: 0 }; }, rules: { async *R() {} }", "R is async"],
  ["properties: { P: eventually(() => true) }", "say last which rules are fair"],
])("`%s` is explained", async (parts, message) => {
  const source = `import { eventually } from "stdform"; export default { name: "M", ${parts} };`;
  await expect(explore(writeModel(source))).rejects.toThrow(message);
});

test("a rule that ends the process, or never returns, gives no verdict", async () => {
  const exiting = await stdform(["explore", counterModel({ Up: "process.exit(0)" })]);
  expect([exiting.exitCode, exiting.stderr]).toEqual([3, expect.stringContaining("ended before")]);

  const looping = counterModel({ Up: '(() => { console.log("in"); for (let i = 0; ; i++); })()' });
  const interrupted = stdform(["explore", looping, "--json"]);
  interrupted.stderr.once("data", () => interrupted.kill("SIGINT"));
  const { exitCode, stdout } = await interrupted;
  expect([exitCode, JSON.parse(stdout).checks[0].reason]).toEqual([3, "interrupted"]);
  const { json } = await stdformJson(["explore", looping, "--timeout", "1"]);
  expect([json.exitCode, json.checks[0].reason]).toEqual([3, expect.stringMatching(/time limit/)]);
});

test("a tool that is named must run", async () => {
  const args = ["check", counterModel(UP), "--skip", "tlc", "--isabelle", "nowhere"];
  expect((await stdform(args)).exitCode).toBe(3);
});

test("a wrong model replaces an earlier report, through a link too", async () => {
  const cwd = scratchFolder();
  writeFileSync(path.join(cwd, "real.json"), '{ "ok": true }');
  symlinkSync("real.json", path.join(cwd, "link.json"));
  await stdform(["explore", writeModel("const = ;"), "--report", "link.json"], { cwd });
  expect(JSON.parse(readFileSync(path.join(cwd, "real.json"), "utf8")).ok).toBe(false);
  expect(lstatSync(path.join(cwd, "link.json")).isSymbolicLink()).toBe(true);
});

test("chance is refused by every way of running, even where it breaks a property", async () => {
  const model = counterModel(
    { Up: "[Math.random() < 2 ? 9 : 1]" },
    "properties: { P: (s) => s.x < 5 }",
  );
  const refusal = /model.ts:7:\d+: a model has no chance in it[^]*Yield each outcome/;
  for (const engine of ["auto", "plain", "fast"] as const)
    await expect(explore(model, { engine })).rejects.toThrow(refusal);
  await expect(simulate(model)).rejects.toThrow(refusal);
  expect((await stdform(["explore", model])).exitCode).toBe(2);
});

test("a generator of states that nothing uses is warned of", async () => {
  const model = counterModel(UP, "properties: { P: (s) => s.x < 5 }");
  editFile(model, "export", "function* Reset(): Steps<State> { yield { x: 9 }; } export");
  const reports = [explore(model), simulate(model), check(model, { skip: ["tlc", "isabelle"] })];
  for (const { ok, warnings } of await Promise.all(reports))
    expect([ok, warnings]).toEqual([true, [expect.stringMatching(/^Reset .*model.ts:3:11/)]]);
});

test("a model that could not be looked over does not pass", async () => {
  const model = counterModel({
    ...UP,
    Spin: "(() => { console.log(x); for (let i = 0; ; i++); })()",
  });
  await expect(explore(model, { rules: ["Up"] })).rejects.toThrow(
    "nested too deeply to look for mistakes",
  );
});

test.each(['!s["brokn"]', "!setFrom([s.x])[0]"])("%s does not pass", async (invariant) => {
  const model = counterModel(UP, `properties: { P: (s) => ${invariant} }`);
  await expect(explore(model)).rejects.toThrow("has no field");
});

const LIVE = 'Live: eventually((s) => s.x === 9, { fair: ["Up"] })';

test.each([
  ["simulate, of liveness alone", simulate, LIVE, { runs: 2 }],
  [
    "simulate, of what no run reaches",
    simulate,
    `${LIVE}, Far: sometimes((s) => s.x > 9)`,
    { runs: 2 },
  ],
  ["a search under a view", explore, LIVE, { view: true }],
  ["a search under some of the rules", explore, LIVE, { rules: ["Up"] }],
])("%s checks no property, and so has no verdict", async (_, run, properties, options) => {
  const rest = `view: (s) => s.x, properties: { ${properties} }`;
  await expect(run(counterModel({ ...UP, Stay: "[x]" }, rest), options)).rejects.toMatchObject({
    message: expect.stringContaining("none of the properties could be checked (Live"),
    report: { exitCode: 3, ok: false },
  });
});

test("simulate passes if it could check one property, and lists the other as not run", async () => {
  const report = await simulate(counterModel(UP, `properties: { ${LIVE}, P: (s) => s.x < 9 }`));
  expect(report).toMatchObject({
    ok: true,
    verdicts: [{ verdict: "not-run" }, { verdict: "sampled" }],
  });
});

test("every output says that a verdict assumes a view that was only sampled", async () => {
  const model = writeModel(`import { defineModel } from "stdform";
    export default defineModel<{ x: number; lap: number }, { top: number }>({
      name: "Laps", parameters: { top: 2 },
      *init() { yield { x: 0, lap: 0 }; },
      rules: { *Up(s, { top }) { if (s.x < top) yield { ...s, x: s.x + 1 }; },
        *Lap(s) { if (s.x > 1700 && s.lap < 2) yield { ...s, lap: s.lap + 1 }; } },
      view: (s) => s.x, properties: { OneLap: (s) => s.lap < 2 } });`);
  const report = await explore(model, { view: true, parameters: { top: 1800 } });
  expect(report.verdicts).toMatchObject([{ verdict: "checked", assumesView: ["top=1800, view"] }]);
  expectFitsSchema("report", report);
  const texts = [renderTerminal(report, false), renderMarkdown(report), renderJunit(report)];
  for (const text of [...texts, await htmlOf(report)]) {
    expect(text).toContain("assumes the view");
    expect(text + JSON.stringify(report)).not.toMatch(/soundness|view sound/);
  }
  const whole = renderTerminal(await explore(model, { view: true }), false);
  expect(whole).toContain("the soundness of the view holds: all 3 states");
  expect(whole).not.toContain("assumes");
});

test("with no model named, a command takes ./model.ts, even a broken link", async () => {
  const cwd = path.dirname(counterModel(UP, "properties: { P: (s) => s.x < 2 }"));
  const { exitCode, json } = await stdformJson(["explore"], { cwd });
  expect([exitCode, json.model.name]).toEqual([1, "Counter"]);
  const linked = scratchFolder();
  symlinkSync("gone.ts", path.join(linked, "model.ts"));
  expect((await stdform(["explore"], { cwd: linked })).stderr).toContain("cannot read model.ts");
});
