import { cpSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { editFile, scratchFolder, writeModel } from "../../helpers/models.js";
import { both } from "./both.js";
import { symmetric } from "./orbits.js";
import { WORDS } from "./words-model.js";

describe("strings that are made during the search", () => {
  const words = both(writeModel(WORDS));
  const holding = { properties: ["Short"] };

  test("give the plain run's graph and counterexample", async () => {
    expect(await words.differences()).toEqual([]);
    expect((await words.agreed({}, { workers: 1 })).violation.property).toBe("Plain");
  });

  test("are counted alike on disk", async () => {
    const { states } = await words.agreed(holding, { workers: 1, memory: 1 << 16 });
    expect(states).toBeGreaterThan(5000);
  });

  test.each([false, true])("outlast a checkpoint, with fingerprints %s", async (fingerprints) => {
    const { model, ir } = words;
    const instance = resolveInstance(model, holding);
    const [checkpoint, copies] = [scratchFolder(), []];
    let saved = 0;
    const progress = (line) => {
      if (!line.startsWith("checkpoint saved") || !Number.isInteger(Math.log2(++saved))) return;
      copies.push(scratchFolder());
      cpSync(checkpoint, copies.at(-1), { recursive: true });
    };
    const search = (more) => searchFast(model, ir, instance, { workers: 1, fingerprints, ...more });
    const whole = await search({ checkpoint, checkpointSeconds: 1e-9, progress });
    expect(whole.states).toBe((await words.agreed(holding, { workers: 1 })).states);
    expect(copies.length).toBeGreaterThan(3);
    for (const resume of copies) expect(await search({ resume })).toEqual(whole);
  });
});

test("a string that grows without end gives no verdict", async () => {
  const { model, ir } = both(
    writeModel(
      WORDS.replace("s.word.length < 5", "true").replace("s.word + end", 's.word + s.word + "b"'),
    ),
  );
  const instance = resolveInstance(model, { rules: ["Grow"], properties: ["Short"] });
  await expect(searchFast(model, ir, instance, { workers: 1 })).rejects.toMatchObject({
    exitCode: 3,
    message: expect.stringContaining("a string has grown beyond 10,000 code units"),
  });
});

describe("under symmetry", () => {
  const jobs = (rule: string) =>
    symmetric(
      writeModel(`import { defineModel, range, setOf, type SetOf } from "stdform";
interface State { done: SetOf<string> }
interface Params { n: number }
const idOf = (i: number) => \`job_\${i}\`;
const ids = (p: Params) => Array.from({ length: p.n }, (_, i) => idOf(i + 1));
export default defineModel<State, Params>({
  name: "Jobs",
  parameters: { n: 4 },
  *init() { yield { done: setOf() }; },
  rules: { *Do(s, p) { const doing = (id: string) => ({ ...s, done: s.done.with(id) }); ${rule} } },
});`),
    );
  const ALL = ["job_1", "job_2", "job_3", "job_4"];
  const EACH = "for (const id of ids(p)) yield doing(id);";

  test.each([
    [EACH, 5, ALL],
    ["for (const id of ids(p).toSorted()) yield doing(id);", 5, ALL],
    [
      "for (let i = 0; i < p.n; i++) if (!s.done.has(idOf(i + 1))) yield doing(idOf(i + 1));",
      5,
      ALL,
    ],
    [`if (range(1, p.n).count((i) => s.done.has(idOf(i))) < 2) ${EACH}`, 3, ALL],
    [`if (!range(1, p.n).every((i) => s.done.has("job_" + i))) ${EACH}`, 5, ALL],
    [
      'for (const id of ids(p)) if (id !== "job_1" || s.done.size === 0) yield doing(id);',
      8,
      ALL.slice(1),
    ],
    // Two of the numbers give job_1, which therefore counts twice.
    [
      `if (range(0, p.n).count((i) => s.done.has(idOf(Math.max(i, 1)))) < 2) ${EACH}`,
      5,
      ALL.slice(1),
    ],
  ])("%s has %i orbits", async (rule, states, values) => {
    expect(await jobs(rule).search({ workers: 1 })).toMatchObject({
      states,
      symmetry: { interchangeable: [{ values }] },
    });
  });

  test.each([
    "for (const id of ids(p)) if (s.done.every((other) => other < id)) yield doing(id);",
    "for (const id of ids(p)) if (s.done.every((other) => other.length === 5)) yield doing(id);",
    `${EACH} if (s.done.size < p.n) yield doing(idOf(s.done.size));`,
    "for (const i of range(1, p.n)) if (!s.done.has(idOf(i + 1))) yield doing(idOf(i)); " + EACH,
  ])("%s is refused", async (rule) => {
    await expect(jobs(rule).search({ workers: 1 })).rejects.toThrow(
      "are not interchangeable, as this depends on how they are spelt",
    );
  });
});

test("a queue has as many orbits with ids that it builds as with ids that parameters list", async () => {
  const folder = scratchFolder();
  cpSync(path.join(PACKAGE_ROOT, "test/fixtures/real-code/services"), folder, { recursive: true });
  const search = (file: string) => symmetric(file).search({ workers: 1 });
  const built = await search(
    path.join(PACKAGE_ROOT, "test/fixtures/real-code/services/queue.bounded.ts"),
  );
  const ids = [
    ["worker-1", "worker-2"],
    ["job_1", "job_2"],
  ];
  expect(built.symmetry.interchangeable.map(({ values }) => values)).toEqual(ids);
  const [first, bounded] = ["queue.first.ts", "queue.bounded.ts"].map((name) =>
    path.join(folder, name),
  );
  editFile(first, "jobs: number; workers: number", "jobs: string[]; workers: string[]");
  editFile(first, /Array\.from\(\{ length: (p\.\w+) \}.*;/g, "$1;");
  for (const file of [first, bounded])
    editFile(
      file,
      "jobs: 2, workers: 2",
      `jobs: ${JSON.stringify(ids[1])}, workers: ${JSON.stringify(ids[0])}`,
    );
  expect(await search(bounded)).toMatchObject({
    states: built.states,
    transitions: built.transitions,
  });
});
