import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { explore } from "../../../src/index.js";
import { fingerprint } from "../../../src/search/fast/disk/fingerprint.js";
import { budgetOf } from "../../../src/search/fast/budget.js";
import { DiskStates } from "../../../src/search/fast/disk/states.js";
import { Program } from "../../../src/search/fast/program.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { CORPUS } from "../../differential/samples.js";
import { REFINED, temporalModel } from "../../differential/temporal-models.js";
import {
  brokenVariant,
  counterModel,
  example,
  scratchFolder,
  writeModel,
} from "../../helpers/models.js";
import { both } from "./both.js";

vi.mock("../../../src/search/fast/disk/fingerprint.js", async (real) => {
  const module = await real();
  return { ...module, fingerprint: vi.fn(module.fingerprint) };
});
afterEach(() => void (vi.restoreAllMocks(), vi.unstubAllEnvs(), fingerprint.mockReset()));

/** What both engines give, when the fast one has so little memory that it must use the disk. */
async function agreedOnDisk({ agreed }, choice = {}, memory = 1) {
  const { merge } = DiskStates.prototype;
  let merges = 0;
  DiskStates.prototype.merge = function (...args) {
    merges++;
    return merge.apply(this, args);
  };
  const result = await agreed(choice, { memory, workers: 1 }).finally(
    () => (DiskStates.prototype.merge = merge),
  );
  return { ...result, merges };
}

describe("on disk, the counts, verdicts and runs are the plain run's", () => {
  test.each(CORPUS)("for %s", async (name) => {
    const { merges } = await agreedOnDisk(
      both(path.join(PACKAGE_ROOT, "test/fixtures/subset", name)),
    );
    expect(merges).toBeGreaterThan(0);
  });

  test.each([...Array(25).keys()])("for random model %i with fairness", async (seed) => {
    await agreedOnDisk(both(writeModel({ "model.ts": temporalModel(seed), "other.ts": REFINED })));
  });

  test.each([false, true])("for consensus, whole and broken, with view %s", async (view) => {
    expect(await agreedOnDisk(both(BUNDLED_MODEL), { view })).toMatchObject({ violation: null });
    const { violation } = await agreedOnDisk(both(brokenVariant("skipCorrect")), { view });
    expect(violation.property).toBe("Agreement");
  });

  // With more memory, the dictionary takes whole fields, and then closes to them midway.
  test.each([1 << 18, 1 << 21, 1 << 23])("for Raft in %i bytes", async (memory) => {
    const { states, merges } = await agreedOnDisk(both(example("raft")), {}, memory);
    expect([states > 10_000, merges > 5]).toEqual([true, true]);
  });

  test("for a graph as deep as it is large", async () => {
    const file = counterModel({ Up: "x < 3000 ? [x + 1, Math.floor(x / 2)] : []" });
    expect(await agreedOnDisk(both(file))).toMatchObject({ states: 3001, depth: 3001 });
  });
});

describe("when many states have one fingerprint", () => {
  const weaken = () =>
    fingerprint.mockImplementation((bytes, length, into, to) =>
      into.set([bytes[length - 1] % 16, length], to),
    );
  const twoPhase = both(example("two-phase"));

  test("they are still told apart", async () => {
    weaken();
    expect(await agreedOnDisk(twoPhase)).toMatchObject({ states: 288 });
  });

  test("some are missed under --fingerprints, which is why that states a chance", async () => {
    const options = { parameters: { n: 6 }, fingerprints: true, memory: "64K" };
    const { checks, warnings } = await explore(example("two-phase"), options);
    expect(checks[0]).toMatchObject({ states: 50_816, chanceOfMiss: (50_816 * 50_815) / 2 ** 65 });
    expect(warnings).toEqual([
      expect.stringContaining("the chance that one was missed is about 7.0e-11"),
    ]);
    weaken();
    expect((await explore(example("two-phase"), options)).states).toBeLessThan(50_816);
  });
});

test("the heap drops what expanded states held, and the search goes on in memory", async () => {
  const dropped = vi.spyOn(Program.prototype, "dropValues");
  const file = writeModel(`import { defineModel, range } from "stdform";
    export default defineModel<{ readonly x: number; readonly log: readonly number[] }>({ name: "M",
      *init() { yield { x: 0, log: [] }; },
      rules: { *Up(s) { if (s.x < 2000) yield { x: s.x + 1, log: range(s.x, s.x + 300).sorted() }; } },
      view: (s) => [s.x],
      properties: { Early: (s) => s.x < 2000 } });`);
  const { merges, violation } = await agreedOnDisk(both(file), { view: true }, 1 << 24);
  expect([merges, violation.trace.length]).toEqual([0, 2001]);
  expect(dropped.mock.calls.length).toBeGreaterThan(3);
});

test("a search leaves nothing in the temporary folder, and has no verdict if it cannot write there", async () => {
  const [{ model, ir }, temporary] = [both(example("two-phase")), scratchFolder()];
  const run = () =>
    searchFast(model, ir, resolveInstance(model, { parameters: { n: 6 } }), { memory: 1 << 16 });
  vi.stubEnv("TMPDIR", temporary);
  expect(await run()).toMatchObject({ states: 50_816 });
  expect(readdirSync(temporary)).toEqual([]);
  writeFileSync(path.join(temporary, "file"), "");
  vi.stubEnv("TMPDIR", path.join(temporary, "file"));
  await expect(run()).rejects.toMatchObject({
    exitCode: 3,
    message: expect.stringContaining("cannot make a temporary folder in"),
  });
});

test.each(["", "1", "12 parsecs", "-1G", "G", 0, NaN])(
  "the memory %j is refused",
  async (memory) => {
    await expect(explore(example("two-phase"), { memory })).rejects.toThrow(
      "the memory must be a size",
    );
  },
);

test("more memory lets a larger graph be decided, also where the tables can use no more", () => {
  const [some, more] = [16, 64].map((gigabytes) => budgetOf(2, gigabytes * 2 ** 30));
  expect(more.table).toBe(some.table);
  expect(more.graph).toBeGreaterThan((64 * 2 ** 30) / 3);
});
