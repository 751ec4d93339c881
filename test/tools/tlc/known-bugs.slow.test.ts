import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";
import { agreedResult, crosscheck, favourStartUp, prepare, tlc } from "../../helpers/tlc.js";

favourStartUp();

const fixture = (...parts) => path.join(PACKAGE_ROOT, "test", "fixtures", ...parts);

/** A counter from 2 down to 0, and a claim about it that is false at some point. */
const claiming = (claim) =>
  prepare(
    writeModel(`
import { allMaps, defineModel, equal, range, setOf } from "stdform";
const TOP = 2147483647;
export default defineModel<{ n: number }>({
  name: "Claim",
  *init() { yield { n: 2 }; },
  rules: { *Down(s) { if (s.n > 0) yield { n: s.n - 1 }; } },
  properties: { Claim: ({ n }) => ${claim} },
});`),
  );

describe("TLC finds the violation", () => {
  test.each([
    [
      "of maps from no keys (1407)",
      `!equal([allMaps(range(1, n), setOf(5))], [allMaps(range(1, n), setOf(5, 6))])`,
    ],
    [
      "of maps into no values (1407)",
      "!equal(allMaps(setOf(5), range(1, n)), allMaps(setOf(6), range(1, n)))",
    ],
    [
      "of a changed array that is then cut (1145)",
      "[n, n, n].map((x) => x + 1).with(1, 0).slice(1)[0] !== n",
    ],
    ["of a range that ends at the top (1433)", "!range(TOP - n, TOP).isSubsetOf(setOf(TOP))"],
  ])("%s", async (_, claim) => {
    expect((await agreedResult(claiming(claim))).violation.property).toBe("Claim");
  });
});

test("a map that TLC holds as a formula keeps each of its changes (1302)", async () => {
  const file = writeModel(`
import { defineModel, mapOf, range, setOf, type MapOf, type SetOf } from "stdform";
type Table = MapOf<SetOf<number>, number>;
export default defineModel<{ first: Table; second: Table }>({
  name: "Formula",
  *init() { yield { first: mapOf<SetOf<number>, number>(), second: mapOf<SetOf<number>, number>() }; },
  rules: {
    *Change(s) {
      const blank = range(1, 2).subsets().toMap(() => 0);
      for (const k of blank.keys())
        for (const first of setOf(blank.with(k, 7)))
          for (const j of first.keys()) yield { first, second: first.with(j, 8) };
    },
  },
  properties: {},
});`);
  expect((await crosscheck(prepare(file))).differences).toEqual([]);
});

test("each form of a set or a map agrees with each other", async () => {
  const comparison = await crosscheck(prepare(fixture("tlc", "forms.ts")));
  expect(comparison.differences).toEqual([]);
  expect(comparison.states).toBeGreaterThan(5000);
});

test("a violation is found under more fair rules than a word has bits (742)", async () => {
  const names = Array.from({ length: 70 }, (_, i) => `R${i}`);
  const rules = names.map((name, i) => `*${name}(s) { if (s.x === ${i}) yield { x: ${i + 1} }; }`);
  const fair = JSON.stringify(names.slice(0, -1));
  const file = writeModel(`
import { defineModel, eventually } from "stdform";
export default defineModel<{ x: number }>({
  name: "Fair",
  *init() { yield { x: 0 }; },
  rules: { ${rules.join(",\n")} },
  properties: {
    Near: eventually((s) => s.x === 69, { fair: ${fair} }),
    There: eventually((s) => s.x === 70, { fair: ${fair} }),
  },
});`);
  expect((await agreedResult(prepare(file))).violation.property).toBe("There");
});

/** Has the real TLC check `property`, and gives what `command` printed before its first run. */
async function atStart(command, property, version = tlc.version, options = {}) {
  const java = path.join(scratchFolder(), "java");
  const script = `#!/bin/sh\n[ -e "$0.log" ] || { ${command}; } > "$0.log"\nexec '${tlc.java}' "$@"\n`;
  writeFileSync(java, script, { mode: 0o755 });
  const { ir, instance } = prepare(ENDING, { properties: [property] });
  await runTlc(ir, instance, { tlc: { ...tlc, java, version }, ...options }, { workers: 2 });
  return readFileSync(`${java}.log`, "utf8");
}

const ENDING = writeModel(`
import { defineModel, eventually, leadsTo, terminates } from "stdform";
export default defineModel<{ x: number }>({
  name: "Ending",
  *init() { yield { x: 0 }; },
  rules: { *Up(s) { if (s.x < 2) yield { x: s.x + 1 }; } },
  properties: {
    Arrives: eventually((s) => s.x === 2, { fair: ["Up"] }),
    Follows: leadsTo((s) => s.x === 1, (s) => s.x === 2, { fair: ["Up"] }),
    Ends: terminates({ until: (s) => s.x === 2 }),
  },
});`);

test.each([
  ["2.18 of 20 March 2023", "Arrives", 1],
  ["2.18 of 20 March 2023", "Follows", 1],
  ["2.18 of 20 March 2023", "Ends", 2],
  ["2.19 of 08 August 2024", "Follows", 2],
  ["2026.02.24.101500", "Follows", 2],
])("TLC %s checks %s with %i of 2 workers (971)", async (version, property, workers) => {
  expect(await atStart('echo "$@"', property, version)).toContain(`-workers ${workers} `);
});

test("a checkpoint notes the workers that TLC really has", async () => {
  const checkpoint = scratchFolder();
  const manifest = await atStart(`cat '${checkpoint}'/*.json`, "Follows", "2.18", { checkpoint });
  expect(JSON.parse(manifest)).toMatchObject({ version: 2, workers: 1 });
});

test("TLC's home tells it to send no statistics", async () => {
  const read = 'for a; do case $a in -Duser.home=*) cat "${a#*=}/.tlaplus/esc.txt";; esac; done';
  expect(await atStart(read, "Ends")).toBe("NO_STATISTICS\n");
});
