import { writeFileSync } from "node:fs";
import path from "node:path";
import { PassThrough, Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { requireUsableOutputs } from "../../src/cli/output.js";
import { compareReports } from "../../src/commands/compare.js";
import { MAX_LINE_LENGTH } from "../../src/conformance/log/lines.js";
import { mapOf, NoVerdictError, setOf, UsageError, validate } from "../../src/index.js";
import { itfOf } from "../../src/report/itf.js";
import { renderJunit } from "../../src/report/junit.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { lockModel } from "../helpers/logs.js";
import { counterModel, scratchFolder, writeModel } from "../helpers/models.js";
import { CONTROLS, expectFitsSchema, junitCases } from "../helpers/reports.js";

const model = lockModel();
const take = (who: string) => JSON.stringify({ rule: "Take", choices: { who } });
const GIVE = '{"rule": "Give"}';
const TICK = '{"rule": "Tick"}';

function saved(content: string | Buffer, name = "run.jsonl") {
  const file = path.join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

async function refusal(log, options = {}) {
  const error = await validate(model, log, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  return error.message;
}

describe("reading", () => {
  const lines = [take("é"), "", GIVE, "  ", GIVE];
  const text = lines.join("\n");
  test.each([
    ["no last newline", () => saved(text)],
    ["a URL", () => pathToFileURL(saved(`${text}\n\n`))],
    ["CRLF and a mark", () => saved(`\ufeff${lines.join("\r\n")}\r\n`)],
    ["UTF-16", () => saved(Buffer.from(`\ufeff${text}`, "utf16le"))],
    [
      "single bytes",
      () =>
        Readable.from(
          [...Buffer.from(`\ufeff${text}`)].map((b) => Buffer.of(b)),
          { objectMode: false },
        ),
    ],
    ["an array", () => lines],
    ["an iterator", () => lines.values()],
    ["an async iterable", () => Readable.from(lines)],
  ])("%s gives the same line", async (_, log) => {
    const { line, steps, unexplained } = await validate(model, log());
    expect([line, steps, unexplained.text]).toEqual([5, 2, GIVE]);
  });

  test.each([
    ['{"rule": "Ta', /is cut off/],
    ["{rule: 1}", /not valid JSON/],
    ["took the lock", /give --map/],
    ["[]", /a step is an object .* not a list/],
    ['{"rul": "Give"}', /unknown key "rul"; did you mean rule/],
    ['{"rule": "Giv"}', /unknown rule "Giv"; did you mean Give/],
    ['{"rule": null}', /rule must be a rule's name/],
    ['{"rule": "Take", "choices": {"woh": 1}}', /in Take: unknown choice "woh"; choose from who/],
    ['{"rule": "Give", "choices": {"who": "a"}}', /in Give: unknown choice "who"/],
    ['{"choices": {"whom": "a"}}', /did you mean who/],
    ['{"state": {"ownr": 1}}', /unknown field "ownr"; did you mean owner/],
    ['{"state": {"__proto__": 1}}', /unknown field/],
    ['{"state": 3}', /state must be an object/],
    ['{"state": {"now": 1.5}}', /now.*1\.5/],
    ['{"state": {"seen": {"#sett": []}}}', /#sett/],
    ['{"state": {"turns": {"#map": [["a", 9], ["a", 1]]}}}', /has the key "a" twice/],
  ])("%s is refused by its line", async (bad, message) => {
    const found = await refusal(saved(`${TICK}\n\n${bad}`));
    expect(found).toMatch(/^line 3 of /);
    expect(found).toMatch(message);
  });

  test("a log must exist, and have a step", async () => {
    expect(await refusal(saved("\n\r\n"))).toMatch(/has no step/);
    expect(await refusal([])).toMatch(/has no step/);
    expect(await refusal("none.jsonl")).toBe("cannot read none.jsonl: no such file");
    expect(await refusal(scratchFolder())).toMatch(/it is a folder/);
    expect(await refusal(undefined)).toMatch(/must be a path/);
    expect(await refusal(saved(Buffer.from(take("é"), "latin1")))).toMatch(/line 1.*UTF-8/);
  });

  test("options are checked", async () => {
    expect(await refusal([TICK], { hidden: ["Tik"] })).toMatch(/did you mean Tick/);
    expect(await refusal([TICK], { properties: ["Ends"] })).toMatch(/not an invariant/);
    expect(await refusal([TICK], { hiden: [] })).toMatch(/did you mean hidden/);
  });

  test("the first fault in the log decides", async () => {
    expect((await validate(model, saved(`${GIVE}\n{"rule`))).line).toBe(1);
  });

  test("{} is one step of any rule", async () => {
    const { ok, warnings } = await validate(model, ["{}", "{}"]);
    expect([ok, warnings]).toEqual([true, [expect.stringMatching(/no line has a rule/)]]);
    expect((await validate(model, ["{}", GIVE, GIVE])).line).toBe(3);
  });

  test("an async source loses no line, and need not end", async () => {
    async function* source() {
      for (let i = 0; i < 1100; i++) yield* [take("a"), GIVE];
      await new Promise((resolve) => setTimeout(resolve, 5));
      yield GIVE;
      await new Promise(() => {});
    }
    expect((await validate(model, source())).line).toBe(2201);
    async function* failing() {
      yield TICK;
      throw new Error("lost");
    }
    await expect(validate(model, failing())).rejects.toThrow("lost");
  });

  test("an endless line is refused", async () => {
    const endless = new Readable({ read: () => endless.push("x".repeat(MAX_LINE_LENGTH / 4)) });
    expect(await refusal(endless)).toMatch(/line 1 .* longer than the limit/);
  });

  test("a stream that stays open ends at a failure or a limit", async () => {
    const [failing, silent] = [new PassThrough(), new PassThrough()];
    failing.write(`${GIVE}\n`);
    expect((await validate(model, failing)).line).toBe(1);
    await expect(validate(model, silent, { timeout: 0.05 })).rejects.toThrow(NoVerdictError);
    expect([failing.destroyed, silent.destroyed]).toEqual([true, true]);
  });

  test.each([
    [{ "#set": ["a"] }, { "#map": [["a", 1]] }],
    [new Set(["a"]), new Map([["a", 1]])],
    [setOf("a"), mapOf(["a", 1])],
  ])("a step may hold sets and maps (%#)", async (seen, turns) => {
    const step = { rule: "Take", state: { seen, turns } };
    expect((await validate(model, [step])).line).toBeNull();
    expect((await validate(model, [{ ...step, choices: { who: "b" } }])).line).toBe(1);
  });

  test("the order of a record's keys in the log is not the model's", async () => {
    const ordered = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ votes: Record<string, number>; order: string }>({
  name: "Ordered",
  *init() { yield { votes: { zed: 0, amy: 0 }, order: "" }; },
  rules: { *Vote(s) { yield { votes: { ...s.votes, zed: s.votes.zed + 1 }, order: JSON.stringify(Object.keys(s.votes)) }; } },
});`);
    const log = [1, 2].map((zed) => ({
      state: { votes: { amy: 0, zed }, order: '["zed","amy"]' },
    }));
    expect((await validate(ordered, log)).line).toBeNull();
  });

  test("what is no value is named", async () => {
    expect(await refusal([{}, { state: { now: new Date() } }])).toMatch(/line 2.*state.now.*Date/);
  });
});

describe("a map", () => {
  test("keeps state, imports things, and gives any number of steps", async () => {
    const map = saved(
      `import { basename } from "node:path";
import { setOf } from "stdform";
import { Verb } from "./verbs.js";
let seen = setOf<string>();
export default (line: string) => {
  const [verb, who] = basename(line).split(" ");
  if (verb !== Verb.Used) return;
  seen = seen.with(who);
  return [{ rule: "Take", choices: { who }, state: { seen } }, { rule: "Give" }];
};`,
      "map.ts",
    );
    writeFileSync(path.join(path.dirname(map), "verbs.ts"), 'export enum Verb { Used = "used" }');
    expect((await validate(model, ["x/used a", "noise", "used b"], { map })).steps).toBe(4);
    const again = await validate(model, ["used b", "", "used z"], { map });
    expect([again.line, again.unexplained.text]).toEqual([3, "used z"]);
    expect(renderTerminal(again, false)).toContain('Its step: {"rule":"Take"');
  });

  test.each([
    ["map.mjs", "export default (rule) => ({ rule });"],
    ["map.cjs", "module.exports = (rule) => ({ rule });"],
    ["map.js", "export default (rule) => ({ rule });"],
  ])("may be %s", async (name, code) => {
    expect((await validate(model, ["Tick"], { map: saved(code, name) })).ok).toBe(true);
  });

  test.each([
    [
      "type T = 1;\n\nexport default () => {\n  throw new Error('no');\n};",
      /^line 2 .*map.ts:4:9 threw: no/,
    ],
    ["export default () => 7;", /^line 2 .*map.ts gives: a step is an object/],
    ["export default () => [null];", /not null/],
    ["export default async () => ({});", /must not be async/],
    ["export default () => null;", /has no step: .*map.ts gives none for its 2 lines/],
    ["export const map = 1;", /must export a function by default/],
    ["export default (;", /map.ts:1:17/],
    ["throw new Error('early');", /map.ts:1:7: the map cannot be loaded: early/],
  ])("%j is refused", async (code, message) => {
    expect(await refusal(["", "x"], { map: saved(code, "map.ts") })).toMatch(message);
  });

  test("no output may replace it, or the log", () => {
    const [logFile, map] = [saved(TICK), saved("", "map.js")];
    for (const report of [logFile, map])
      expect(() => requireUsableOutputs(model, { logFile, map, report })).toThrow(/command reads/);
  });
});

describe("the report", () => {
  async function shown(log, options = {}) {
    const report = await validate(model, log, options);
    expectFitsSchema("report", report);
    return { ...report, text: renderTerminal(report, false) };
  }

  test("a pass speaks of one run only", async () => {
    const { text, verdicts, line, exitCode } = await shown([take("a"), GIVE]);
    expect([exitCode, line]).toEqual([0, null]);
    expect(verdicts.map(({ verdict }) => verdict)).toEqual(["sampled", "not-run"]);
    expect(text).toMatch(/Early +✓ held on one run that explains the log/);
    expect(text).not.toContain("Everything that ran holds");
  });

  test("a model with no invariant can pass", async () => {
    const live = counterModel({ Up: "[x + 1]" }, "properties: { Big: sometimes((s) => s.x > 9) },");
    expect((await validate(live, [{ rule: "Up" }])).exitCode).toBe(0);
  });

  test("a guard is shown with its place, what it read, and the run before", async () => {
    const { text, exitCode, ...report } = await shown([take("a"), TICK, take("b")]);
    expect(exitCode).toBe(1);
    expect(text).toContain(`Line 3: ${take("b")}\n  Take(who: "b") is not enabled:`);
    expect(text).toMatch(/model.ts:6: `s.owner === null` is false, where s.owner = "a"\n/);
    expect(text).toMatch(/1\. Take\(who: "a"\), line 1/);
    expect(text).toContain('The state before line 3:\n    owner = "a"');
    expect(junitCases(renderJunit(report))[0].failure.message).toMatch(/no run explains line 3/);
  });

  test("a choice that no loop offers", async () => {
    const { text } = await shown([take("z")]);
    expect(text).toContain('`NAMES` does not offer who = "z", only "a", "b", "é"');
  });

  test("a field is compared with the nearest step from the nearest state", async () => {
    const turns = { "#map": [["b", 2]] };
    const { unexplained, text } = await shown([
      { rule: "Take" },
      { rule: "Give", state: { turns } },
    ]);
    expect([unexplained.candidates, unexplained.state.owner]).toEqual([3, "b"]);
    expect(text).toContain('turns["b"]: the model has 1, the log has 2');
    expect(text).toContain("3 states explain the log before line 2");
  });

  test("hidden steps lead to the state that comes nearest", async () => {
    const log = [{ rule: "Give", state: { owner: "b", seen: new Set(["b"]) } }];
    const { unexplained, text } = await shown(log, { hidden: ["Take"] });
    expect(unexplained.differences.map((one) => one.path)).toEqual(["owner"]);
    expect(text).toContain('Take(who: "b"), hidden');
  });

  test("a stop during the explanation keeps the verdict, and claims no cause", async () => {
    const stop = new AbortController();
    const progress = (message) => /explaining/.test(message) && stop.abort();
    const { text, line } = await shown([GIVE], { signal: stop.signal, progress });
    expect([line, text]).toEqual([
      1,
      expect.stringContaining("The cause was not found: interrupted"),
    ]);
  });

  test("a value of the wrong shape gets advice", async () => {
    const { text } = await shown([{ rule: "Take", state: { seen: ["a"], turns: { a: 1 } } }]);
    expect(text).toContain(
      'seen is a set in the model, but a list in the log; write it as {"#set": […]}',
    );
    expect(text).toContain("turns is a map in the model, but a record in the log");
  });

  test("only the end of a long run is shown", async () => {
    const log = [
      ...Array(20)
        .fill([take("a"), GIVE])
        .flat(),
      GIVE,
    ];
    const { unexplained, text } = await shown(log);
    expect([unexplained.omitted, unexplained.trace.length]).toEqual([30, 11]);
    expect(text).toMatch(/before it:\n +…\n +1\. Give, line 36/);
  });

  test("a failure fits a screen, however large the state and long the run", async () => {
    const pool = writeModel(`import { defineModel, range, type SetOf } from "stdform";
export default defineModel<{ open: SetOf<number> }>({
  name: "Pool",
  *init() { yield { open: range(1, 200) }; },
  rules: { *Close(s) { for (const job of s.open) yield { open: s.open.without(job) }; } },
  properties: { Plenty: (s) => s.open.size > 120 },
});`);
    const close = (job: number) => ({ rule: "Close", choices: { job } });
    for (const [count, last, line] of [
      [50, 1, /does not offer job = 1, only 51, 52/],
      [79, 80, /Plenty is violated/],
    ]) {
      const log = [...Array.from({ length: count }, (_, i) => close(i + 1)), close(last)];
      const text = renderTerminal(await validate(pool, log), false);
      expect(text).toMatch(line);
      expect(text).toMatch(/open = \{\d+, .*… \(1[25]0 in all\)/);
      expect(text).not.toContain("open + ");
      expect(text.split("\n").length).toBeLessThan(36);
    }
  });

  test.each([
    [[GIVE], [], /^1 unlogged step would .* log Take, try --hidden Take$/],
    [[{ rule: "Take", state: { now: 2 } }], ["Give"], /^2 unlogged steps .* --hidden Give,Tick$/],
    [[{ rule: "Give", state: { now: 1 } }], [], /log Take or Tick, try --hidden Take,Tick$/],
    [[take("a"), GIVE, GIVE], [], null],
    [[take("z")], [], null],
  ])("rules that no line names are tried as hidden ones (%#)", async (log, hidden, advice) => {
    const { unexplained, exitCode } = await shown(log, { hidden });
    expect(exitCode).toBe(1);
    expect(unexplained.hints).toEqual(advice ? [expect.stringMatching(advice)] : []);
  });

  test("long values are cut short only if they still differ", async () => {
    const [long, other] = ["x".repeat(300), `${"x".repeat(300)}y`];
    const named = writeModel(`import { defineModel } from "stdform";
export default defineModel({ name: "N", *init() { yield { id: "${long}" }; }, rules: { *Keep(s) { yield s; } } });`);
    const textFor = async (id) => renderTerminal(await validate(named, [{ state: { id } }]), false);
    expect(await textFor(other)).toContain(`the log has "${other}"\n`);
    expect(await textFor(`y${long}`)).toMatch(/the log has "yx+…\n/);
  });

  test("a tab in a line is shown as a space", async () => {
    const { text, unexplained } = await shown(["a\tb"], { map: () => ({ rule: "Give" }) });
    expect([unexplained.text, text]).toEqual(["a\tb", expect.stringContaining("Line 1: a b\n")]);
  });

  test("a broken invariant fails at its line", async () => {
    const short = await shown([TICK, TICK, TICK, TICK]);
    expect([short.exitCode, short.line, short.violation.property]).toEqual([1, 3, "Early"]);
    expect(short.text).toContain("Early is violated after Tick, line 3");
    expect(itfOf(short).states).toHaveLength(4);
    const long = await shown([
      ...Array(2000)
        .fill([take("a"), GIVE])
        .flat(),
      TICK,
      TICK,
      TICK,
    ]);
    expect([long.line, itfOf(long)]).toEqual([4003, null]);
  });

  test("a log's control characters are escaped", async () => {
    const { text } = await shown([`x${CONTROLS}`], { map: () => ({ rule: "Give" }) });
    expect(text).toContain("x\\u000a::error::forged\\u000d\\u001b[2J\\u0000");
  });

  test("compare sees a log that is no longer explained", async () => {
    const [before, after] = await Promise.all(
      [TICK, GIVE].map(async (line) => saved(JSON.stringify(await validate(model, [line])))),
    );
    expect([compareReports(before, before).ok, compareReports(before, after).ok]).toEqual([
      true,
      false,
    ]);
  });
});
