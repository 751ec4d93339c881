import { execa } from "execa";
import { afterEach, expect, test, vi } from "vitest";
import { DiskStates } from "../../../src/search/fast/disk/states.js";
import { planTable } from "../../../src/search/fast/table-plan.js";
import { BIN } from "../../helpers/cli.js";
import { counterModel, example, writeModel } from "../../helpers/models.js";
import { both } from "./both.js";

vi.mock("../../../src/search/fast/table-plan.js", async (real) => {
  const module = await real();
  return { ...module, planTable: vi.fn(module.planTable) };
});
afterEach(() => void (vi.restoreAllMocks(), planTable.mockReset()));

function cramp(limits) {
  const real = planTable.getMockImplementation();
  planTable.mockImplementation((demands) => ({ ...real(demands), ...limits }));
}

test("a table that has no more addresses goes to disk, however much memory there is", async () => {
  cramp({ capacity: 12_000 });
  const merge = vi.spyOn(DiskStates.prototype, "merge");
  const result = await both(example("two-phase")).agreed({ parameters: { n: 6 } }, { workers: 1 });
  expect(result).toMatchObject({ states: 50_816 });
  expect(merge).toHaveBeenCalled();
});

test.each([{ capacity: 100 }, { edgeCapacity: 100 }])(
  "a graph for a cross-check that exceeds %j is no result",
  async (limits) => {
    cramp(limits);
    await expect(both(example("two-phase")).differences()).rejects.toThrow(
      "memory is nearly used up",
    );
  },
);

test("without WebAssembly, auto takes the plain run and says so, and the fast engine gives no verdict", async () => {
  const file = counterModel({ Up: "x < 3000 ? [x + 1] : []" });
  const run = async (engine) => {
    const args = ["--jitless", BIN, "explore", file, "--engine", engine, "--json"];
    return JSON.parse((await execa(process.execPath, args, { reject: false })).stdout);
  };
  const cause = expect.stringContaining("the fast engine cannot run here");
  expect(await run("auto")).toMatchObject({ exitCode: 0, states: 3001, notes: [cause] });
  expect(await run("fast")).toMatchObject({ exitCode: 3, checks: [{ reason: cause }] });
});

test("a function that is inlined where it calls itself keeps each call's own values", async () => {
  const { agreed, differences } = both(
    writeModel(`import { defineModel, type Steps } from "stdform";
      interface State { readonly x: number; readonly y: number }
      const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
      const paths = (a: number, b: number): number => (a * b === 0 ? 1 : paths(b - 1, a) + paths(a - 1, b));
      const turned = (s: State, n: number): State => (n === 0 ? s : turned({ x: s.y, y: s.x }, n - 1));
      export default defineModel<State>({ name: "Recursive",
        *init(): Steps<State> { yield { x: 1, y: 2 }; },
        rules: { *Step(s): Steps<State> {
          yield turned({ x: gcd(s.x + 3, s.y * 2), y: paths(s.x % 5, s.y % 7) % 23 }, s.x);
          yield { ...s, x: (s.x + 1) % 23 };
        } } });`),
  );
  expect((await agreed()).states).toBeGreaterThan(50);
  expect(await differences()).toEqual([]);
});

test.runIf(process.platform === "linux")(
  "under a limit on addresses, the message names what lets it run",
  async () => {
    const run = async (NODE_OPTIONS) => {
      const command = [
        process.execPath,
        BIN,
        "explore",
        example("two-phase"),
        "--symmetry",
        "--json",
      ];
      const options = { reject: false, env: { NODE_OPTIONS } };
      return JSON.parse(
        (await execa("sh", ["-c", 'ulimit -v 8000000; exec "$@"', "sh", ...command], options))
          .stdout,
      );
    };
    const { exitCode, checks } = await run("");
    expect(exitCode).toBe(3);
    expect(await run(/--disable\S+/.exec(checks[0].reason)[0])).toMatchObject({
      ok: true,
      states: 80,
    });
  },
);

test("a helper may take and give a state of more fields than a function has parameters", async () => {
  const names = Array.from({ length: 1100 }, (_, i) => `f${i}`);
  const { agreed } = both(
    writeModel(`import { defineModel, type Steps } from "stdform";
      interface State { ${names.map((name) => `readonly ${name}: number`).join("; ")} }
      const bump = (s: State): State => ({ ...s, f1099: (s.f1099 + 1) % 5 });
      export default defineModel<State>({ name: "Wide",
        *init(): Steps<State> { yield { ${names.map((name) => `${name}: 0`)} }; },
        rules: { *Step(s): Steps<State> { yield bump(s); } } });`),
  );
  expect(await agreed()).toMatchObject({ states: 5 });
});
