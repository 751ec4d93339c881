import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { explore, tlc } from "../../src/index.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { writeModel } from "../helpers/models.js";

const page = readFileSync(path.join(PACKAGE_ROOT, "docs", "models.md"), "utf8");
const section = /\n## Time\n([^]*?)\n## /.exec(page)![1];
/** The piece of inline code that starts so. */
const shown = (start: string) =>
  Array.from(section.matchAll(/`([^`\n]+)`/g), ([, code]) => code).find((code) =>
    code.startsWith(start),
  )!;

const lease = (code: string, field: string, start: string, rules: string, rest = "") =>
  writeModel(`import { defineModel, leadsTo, type Steps } from "stdform";
    ${code}
    export default defineModel<State, { unit: number }>({
      name: "Lease",
      parameters: { unit: 1 },
      instances: [{ parameters: { unit: 0 } }],
      *init() { yield { ${start} ${field}: null }; },
      rules: { Take, ${rules} },
      properties: {
        Sane: (s) => s.${field} !== -1,
        Freed: leadsTo((s) => s.${field} !== null, (s) => s.${field} === null, { fair: ${JSON.stringify(rules.split(", "))} }),
      },
      ${rest}
    });`);

const TICK = "yield { ...s, now: s.now + unit }";
const clocked = (tick: string, rest = "", { start = "now: 0", mayTake = "true" } = {}) =>
  lease(
    `interface State { now: number; due: number | null }
     function* Take(s: State): Steps<State> { if (s.due === null && ${mayTake}) yield { ...s, due: s.now + 2 }; }
     function* Tick(s: State, { unit }: { unit: number }): Steps<State> { ${tick}; }
     function* Expire(s: State): Steps<State> { if (s.due !== null && s.now >= s.due) yield { ...s, due: null }; }`,
    "due",
    `${start},`,
    "Tick, Expire",
    rest,
  );

const reportOf = (run) => run.catch((error) => error.report ?? Promise.reject(error));
async function outcome(model: string, options: object = { engine: "fast" }) {
  const { verdicts } = await reportOf(explore(model, options));
  return verdicts.map(({ verdict }) => verdict).join();
}

test("timers that count down, and timeouts as plain steps, have a verdict on liveness", async () => {
  const code = /```ts\n([^]*?)```/.exec(section)![1];
  expect(await outcome(lease(code, "left", "", "Tick, Expire"))).toBe("checked,checked");
  const timeout = `function* Timeout(s: State): Steps<State> { ${shown("if (s.left")}; }`;
  expect(await outcome(lease(code + timeout, "left", "", "Timeout"))).toBe("checked,checked");
});

test("each clock costs liveness what the table says", async () => {
  expect(await outcome(clocked(TICK, shown("constraint:")))).toBe("checked,not-run");
  expect(await outcome(clocked(shown("if (s.now")))).toBe("checked,violated");
  const waiting = clocked(shown("if (s.due"), "", { mayTake: "s.now < 4" });
  expect(await outcome(waiting)).toBe("checked,checked");
  expect(await outcome(clocked(TICK, shown("view:")), { view: true, engine: "fast" })).toBe(
    "checked,not-run",
  );
});

test("milliseconds since the epoch leave only TLC without a verdict", async () => {
  const tick = `yield { ...s, now: ${shown("s.now + 1000")} }`;
  const model = clocked(tick, "constraint: (s) => s.now <= 1_700_000_003_000", {
    start: shown("now:"),
  });
  expect(await outcome(model, {})).toBe("checked,not-run");
  await expect(tlc(model, { properties: ["Sane"] })).rejects.toThrow(/TLC/);
});
