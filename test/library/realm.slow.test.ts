import { runInThisContext } from "node:vm";
import { execa } from "execa";
import { conform, explore, setOf, transitionSystem, update } from "stdform";
import { describe, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { example, writeModel } from "../helpers/models.js";

const isOwnRealm = runInThisContext("Object") !== Object;

test.skipIf(isOwnRealm)("the library works in a realm of its own, as under Jest", async () => {
  const files = ["test/library/realm.slow.test.ts", "test/library/system.test.ts"];
  const { stdout } = await execa(
    "vitest",
    ["run", "--pool=vmForks", "--reporter=verbose", ...files],
    {
      cwd: PACKAGE_ROOT,
      preferLocal: true,
      env: { NO_COLOR: "1" },
    },
  );
  expect(stdout).toMatch(/✓ .*in such a realm/);
});

describe.runIf(isOwnRealm)("in such a realm", () => {
  test("a record that Node made is a value", () => {
    const state = structuredClone({ job: { tries: 1 } });
    expect(update(state, (draft) => void draft.job.tries++)).toEqual({ job: { tries: 2 } });
    expect(setOf(state.job)).toBe(setOf({ tries: 1 }));
  });

  test("both engines search alike, also from the cache", async () => {
    const counts = [];
    for (const engine of ["plain", "fast", "fast"] as const)
      counts.push((await explore(example("semaphore"), { engine, workers: 1 })).states);
    expect(counts[0]).toBeGreaterThan(1);
    expect(new Set(counts).size).toBe(1);
  });

  test("a model keeps its checks, and can be driven", async () => {
    const model =
      writeModel(`export default { name: "M", *init() { yield { a: { n: 0 }, b: { n: 1 } }; },
  rules: { *Same(s) { if (s.a.n === 0 || s.a === structuredClone(s.b)) yield { ...s, a: { n: 1 } }; } } };`);
    const run = (await transitionSystem(model)).start().step("Same");
    expect(() => run.enabled()).toThrow(/model.ts:2:\d+: .*compared with an equal value/);
    const counter = writeModel(`export default { name: "M", *init() { yield { n: 0 }; },
  rules: { *Put(s) { for (const to of [{ n: 1 }]) yield to; } } };`);
    const { divergence } = await conform(counter, {
      start: () => ({ n: 0 }),
      rules: { Put: (system, { to }) => Object.assign(system, to) },
      observe: (system) => structuredClone(system),
    });
    expect(divergence).toBeNull();
  });
});
