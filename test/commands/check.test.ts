import { expect, onTestFinished, test, vi } from "vitest";
import { inputOf } from "../../src/bundle.js";
import { runCommand } from "../../src/commands.js";
import { compileModel } from "../../src/compiler/frontend/compile.js";
import { htmlOf } from "../../src/report/visualise.js";
import { source } from "../../src/search/fast/source.js";
import { SMALL_GRAPH } from "../../src/search/translation/sampling.js";
import { SpotCheck } from "../../src/search/fast/spot-check.js";
import { buildGraph, search } from "../../src/search/plain/explore.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { counterModel } from "../helpers/models.js";

vi.mock("../../src/compiler/frontend/compile.js", { spy: true });
vi.mock("../../src/search/plain/explore.js", { spy: true });

const special = (name) => ({
  name,
  load: async () => source,
  applies: async () => true,
  mostStates: 9,
});

test.each([
  ["holds", 9, 0],
  ["ends the search early", 2, 1],
])(
  "check compiles once and has one graph for all sources, if the invariant %s",
  async (_, limit, built) => {
    vi.clearAllMocks();
    const model = counterModel(
      { Up: "[x + 1, x + 7]" },
      `constraint: (s) => s.x < 4, properties: { Small: (s) => s.x < ${limit} || s.x > 6 }`,
    );
    const input = { ...inputOf(model), sources: [special("one"), special("other")] };
    const report = await runCommand("check", input, { skip: ["tlc", "isabelle"] });
    const compared = report.checks.filter(({ differences }) => differences);
    expect(compared).toMatchObject(
      ["one", "other"].map((tool) => ({ tool, status: "passed", states: 4, transitions: 3 })),
    );
    expect(buildGraph).toHaveBeenCalledTimes(built);
    await htmlOf(report);
    expect(compileModel).toHaveBeenCalledTimes(1);
  },
);

const large = () =>
  counterModel({ Up: "x < 3000 ? [x + 1] : []" }, "properties: { Low: (s) => s.x < 3000 }");
const skip = ["tlc", "isabelle"];

test("a large graph gets its verdicts from the fast engine alone, if nothing is compared", async () => {
  vi.clearAllMocks();
  const report = await runCommand("check", inputOf(large()), { skip });
  expect(report).toMatchObject({ exitCode: 1, notes: ["The fast engine made this search."] });
  expect(search.mock.calls.map(([, , { maxStates }]) => maxStates)).toEqual([SMALL_GRAPH]);
  expect(buildGraph).not.toHaveBeenCalled();
});

/** Has the compiler take the invariant for one that always holds. */
function mistranslate(file) {
  const ir = compileModel(loadModel(file));
  const [low] = ir.properties;
  const holds = { ...low.holds, body: { kind: "literal", value: true, type: { kind: "bool" } } };
  compileModel.mockReturnValueOnce({ ...ir, properties: [{ ...low, holds }] });
}

test("a property that was compiled wrongly is left to the plain run", async () => {
  const file = large();
  mistranslate(file);
  const report = await runCommand("check", inputOf(file), { skip });
  expect(report).toMatchObject({ exitCode: 1, verdicts: [{ name: "Low", verdict: "violated" }] });
  expect(report.notes).toEqual([
    expect.stringMatching(/plain run took the place.*disagree on Low/),
  ]);
});

test("the reference of a cross-check catches one where no sample shows it", async () => {
  const file = large();
  mistranslate(file);
  const sampling = vi.spyOn(SpotCheck.prototype, "sample").mockReturnValue();
  onTestFinished(() => sampling.mockRestore());
  const report = await runCommand(
    "check",
    { ...inputOf(file), sources: [{ ...special("fast"), mostStates: 9999 }] },
    { skip },
  );
  expect(report).toMatchObject({ exitCode: 1, verdicts: [{ name: "Low", verdict: "violated" }] });
  expect(report.warnings).toContain(
    "the fast engine missed that Low is broken; please report this",
  );
});
