import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { prove } from "../../../src/api.js";
import { compileLemmas, inferLemmas } from "../../../src/proof/inference/infer.js";
import { LivenessInference } from "../../../src/proof/inference/ranks/infer.js";
import { LemmaSearch } from "../../../src/proof/inference/search/search.js";
import { flatten } from "../../../src/report/json.js";
import { renderJunit } from "../../../src/report/junit.js";
import { renderTerminal } from "../../../src/report/terminal.js";
import { htmlOf } from "../../../src/report/visualise.js";
import { editFile, writeModel } from "../../helpers/models.js";
import { cellsModel } from "../../helpers/refinement-models.js";
import { expectFitsSchema } from "../../helpers/reports.js";
import { standIn } from "../../tools/isabelle/prove/stand-in.js";
import { BOUNDED, pairModel, TWICE } from "./models.js";
import { counter, FLICKER } from "./ranked-models.js";
import { isabelle } from "./scripted.js";

vi.mock("../../../src/tools/isabelle/search.js", () => import("./scripted.js"));
vi.mock("../../../src/tools/isabelle/prove.js", async (original) => ({
  ...(await original()),
  proveTheories: (await import("./scripted.js")).proveTheories,
}));
vi.mock("../../../src/tools/isabelle/heap-image.js", async (original) => ({
  ...(await original()),
  proverImage: async () => ({}),
}));

vi.mock("../../../src/proof/inference/infer.js", { spy: true });

const { tool } = standIn("echo Isabelle2024");
const beside = (model, file) => path.join(path.dirname(model), file);
const storedText = (model) => readFileSync(beside(model, "isabelle/auto/Twin_Cells.thy"), "utf8");

/** Moves the clock on. */
let skipped = 0;
const now = performance.now.bind(performance);
beforeEach(() => void vi.spyOn(performance, "now").mockImplementation(() => now() + skipped));
afterEach(() => void vi.useRealTimers().restoreAllMocks().resetAllMocks());

/** Runs `prove`. Unless `onHang` says otherwise, a cell that hangs brings a Ctrl-C. */
async function run(model, answer, { onHang, onAudit, onStart = () => {}, ...options } = {}) {
  const stop = new AbortController();
  const abort = () => stop.abort();
  Object.assign(isabelle, {
    answer,
    calls: [],
    onStart,
    onHang: () => (onHang ? onHang(abort) : abort()),
    onAudit: () => onAudit?.(abort),
  });
  const counts: number[] = [];
  const progress = (line) => counts.push(...(/(\d+) cells? closed/.exec(line)?.slice(1) ?? []));
  const report = await prove(model, { isabelle: tool, signal: stop.signal, progress, ...options })
    // The library throws if a run is stopped.
    .catch((error) => flatten(error.report ?? expect.unreachable(error.stack)));
  expect(counts.map(Number)).toEqual(counts.map(Number).sort((a, b) => a - b));
  const statuses = Object.fromEntries(report.verdicts.map(({ name, proof }) => [name, proof]));
  return { ...report, statuses, calls: isabelle.calls };
}

/** Every cell closes, but for the exceptions. Bounded rests on Twice. */
const except =
  (exceptions = {}) =>
  (cell, { effort }) => {
    const given = exceptions[cell];
    if (given === undefined) return cell === "Bounded_after_Tick" ? ["Twice"] : [];
    return given && Object.hasOwn(given, effort) ? given[effort] : given;
  };
const HARD = { quick: null, thorough: "hang" };

describe("after Ctrl-C", () => {
  test("the closed cells are stored, the open ones named, and the next run goes on", async () => {
    const model = pairModel(BOUNDED + TWICE);
    const first = await run(model, except({ Twice_after_Tick: "hang" }));
    expect(first).toMatchObject({
      exitCode: 3,
      stopped: "interrupted",
      statuses: { Bounded: "unproved", Twice: "unproved" },
      automatic: { closed: 4, open: 2 },
      openCells: [
        { name: "Twice_after_Tick", rule: { place: { line: 6 } }, reason: "unfinished" },
        { name: "Twice_after_Reset", property: { name: "Twice", place: { line: 20 } } },
      ],
    });
    expectFitsSchema("report", first);
    const line = /Tick might break the lemma Twice \(\S*model.ts:6, \S*model.ts:20\)/;
    for (const text of [renderTerminal(first, false), renderJunit(first), await htmlOf(first)]) {
      expect(text.replaceAll("&#x2F;", "/")).toMatch(line);
      expect(text).toContain("Run the same command again");
    }

    expect(renderTerminal(first, false)).not.toContain("not run");

    const second = await run(model, except());
    expect(second.calls).toEqual(["quick Twice_after_Reset", "quick Twice_after_Tick", "audit"]);
    expect(second).toMatchObject({ exitCode: 0, statuses: { Bounded: "proved" } });
    expect(storedText(model)).not.toMatch(/\(\* (next|earlier|open)/);
  });

  test("closed cells prove nothing until they are audited", async () => {
    const model = pairModel(BOUNDED + TWICE);
    const first = await run(model, except(), { onAudit: (abort) => abort() });
    expect(first).toMatchObject({ exitCode: 3, statuses: { Bounded: "unproved" } });
    expect(first.theorems[0].detail).toContain("closed and stored, but not yet audited");
    expect(await run(model, except())).toMatchObject({ exitCode: 0, calls: ["audit"] });
  });

  test("short runs take the hard cells in turn", async () => {
    const model = pairModel(BOUNDED + TWICE);
    const answer = except({
      Bounded_after_Reset: HARD,
      Twice_after_Tick: { quick: null, thorough: [] },
      Twice_after_Reset: HARD,
    });
    expect((await run(model, answer)).calls.at(-1)).toBe("thorough Bounded_after_Reset");
    expect((await run(model, answer)).calls).toEqual([
      "thorough Twice_after_Tick",
      "thorough Twice_after_Reset",
    ]);
    expect((await run(model, answer)).calls).toEqual(["thorough Bounded_after_Reset"]);
    expect((await run(model, answer)).calls).toEqual(["thorough Twice_after_Reset"]);
  });

  test("a proof that an edit has put in doubt is kept until there is another", async () => {
    const model = pairModel(BOUNDED + TWICE);
    await run(model, except());
    editFile(model, "s.x > 0", "s.x > 1");
    await run(model, except({ Bounded_after_Reset: null, Twice_after_Reset: "hang" }));
    const last = await run(model, except());
    expect(last.calls).toEqual(["try Twice_after_Reset", "try Bounded_after_Reset", "audit"]);
    expect(last).toMatchObject({ exitCode: 0, automatic: { searched: 0 } });
  });
});

test("before a time limit, what is complete is audited, and the search then goes on", async () => {
  const model = pairModel(BOUNDED + TWICE);
  const onHang = (abort) => (isabelle.calls.includes("audit") ? abort() : (skipped += 9_900_000));
  const result = await run(model, except({ Bounded_after_Reset: HARD }), { timeout: 1e4, onHang });
  const hard = "thorough Bounded_after_Reset";
  expect(result.calls.slice(-3)).toEqual([hard, "audit", hard]);
  expect(result).toMatchObject({
    exitCode: 3,
    statuses: { Bounded: "unproved", Twice: "proved" },
    neverThrows: { status: "proved" },
    openCells: [{ doubt: "Reset might break Bounded" }],
  });
});

test("a slow start of Isabelle is no reason to audit, so that each short run gets further", async () => {
  const model = pairModel(BOUNDED + TWICE);
  await run(model, except({ Bounded_after_Reset: HARD }));
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const onStart = () => ((skipped += 9_900_000), vi.advanceTimersByTime(1000));
  const { calls } = await run(model, except(), { timeout: 1e4, onStart });
  expect(calls).toEqual(["thorough Bounded_after_Reset", "audit"]);
});

test("a search that fails again leaves the stored file as it was", async () => {
  const model = pairModel(BOUNDED + TWICE);
  const answer = except({ Twice_initially: null });
  const { openCells } = await run(model, answer);
  expect(openCells).toMatchObject([
    { doubt: "an initial state might break the lemma Twice", rule: null, reason: "not-found" },
  ]);
  const stored = storedText(model);
  expect((await run(model, answer)).calls).toEqual(["thorough Twice_initially", "audit"]);
  expect(storedText(model)).toBe(stored);
});

describe("a liveness property without a rank", () => {
  const filling = (fair: string) =>
    writeModel(
      counter(
        `Low: (s, { n }) => s.x <= n, Fills: eventually((s, { n }) => s.x === n, { fair: ["${fair}"] }),`,
        FLICKER,
      ),
    );
  const hasStarter = (model) => existsSync(beside(model, "isabelle/Fills_Proof.thy"));

  test.each([{}, { infer: true }])(
    "gets only its trace if it is false, with %j",
    async (options) => {
      const model = filling("Flicker");
      const result = await run(model, except(), options);
      expect(result).toMatchObject({ exitCode: 1, statuses: { Low: "proved", Fills: "failed" } });
      expect(result.checks.flatMap(({ violation }) => violation?.property ?? [])).toEqual([
        "Fills",
      ]);
      expect(renderTerminal(result, false)).not.toMatch(/rank|_Proof/);
      expect(hasStarter(model)).toBe(false);
    },
  );

  test("is told of ranks first, if it may be true", async () => {
    const model = filling("Up");
    const result = await run(model, except());
    expect(result).toMatchObject({ exitCode: 3, statuses: { Fills: "unproved" } });
    expect(result.theorems[1].detail).toMatch(/^give it a rank, or let prove --infer find one/);
    expect(hasStarter(model)).toBe(true);
  });

  test("does not cost the other proofs if the search for its rank never ends", async () => {
    const stop = new AbortController();
    const { extend } = LivenessInference.prototype;
    vi.spyOn(LivenessInference.prototype, "extend").mockImplementation(function (set) {
      stop.abort();
      return extend.call(this, set);
    });
    const model = filling("Up");
    expect(await run(model, except(), { infer: true, signal: stop.signal })).toMatchObject({
      exitCode: 3,
      stopped: "interrupted",
      statuses: { Low: "proved", Fills: "unproved" },
    });
    expect(hasStarter(model)).toBe(false);
  });

  test("keeps its rank and the other proofs if the run is stopped in its cells", async () => {
    const model = filling("Up");
    const answer = (cell) => (cell.startsWith("Fills_rank") ? "hang" : []);
    const stopped = { exitCode: 3, statuses: { Low: "proved", Fills: "unproved" } };
    expect(await run(model, answer, { infer: true })).toMatchObject(stopped);
    expect(readFileSync(beside(model, "model.lemmas.ts"), "utf8")).toContain("rankOfFills");
    const next = await run(model, except(), { infer: true });
    expect(next).toMatchObject({ exitCode: 0, statuses: { Low: "proved", Fills: "proved" } });
    expect(next.calls.filter((line) => line === "audit")).toHaveLength(1);
  });
});

test("a refinement with fairness is left to a written proof, unless it is false", async () => {
  const implies = 'implies: { fair: ["Put"], strong: [["Put"]] }';
  const fair = await run(
    cellsModel(`fair: [["Put"], "Put"], strong: [["Put"]], ${implies}`),
    except(),
  );
  expect(fair).toMatchObject({ exitCode: 3, statuses: { Each: "unproved" } });
  expect(fair.theorems[0].detail).toMatch(/^`implies` needs a written proof/);

  const unfair = cellsModel(`fair: [], ${implies}`);
  expect(await run(unfair, except())).toMatchObject({
    exitCode: 1,
    statuses: { Each: "failed" },
    violation: { property: "Each" },
  });
  expect(existsSync(beside(unfair, "isabelle/Each_Proof.thy"))).toBe(false);
});

describe("with --infer", () => {
  const infer = { infer: true };
  const lemmasOf = ({ hypotheses }) =>
    hypotheses.filter((row) => row.kind === "invariant" && row.name !== "Bounded");
  /** Bounded rests on the inferred lemmas if `isUsed`, and `ofTick` answers for them under Tick. */
  const withLemmas =
    (ofTick, isUsed = true) =>
    (cell, job) => {
      if (cell === "Bounded_after_Tick") return isUsed ? lemmasOf(job).map((r) => r.constant) : [];
      return lemmasOf(job).some(({ cells }) => cells[1].name === cell) ? ofTick(job) : [];
    };

  test("a stopped run keeps its lemmas, and the next infers only if they no longer fit", async () => {
    const model = pairModel(BOUNDED);
    const closing = withLemmas(() => []);
    const first = await run(
      model,
      withLemmas(() => "hang"),
      infer,
    );
    expect(first).toMatchObject({ exitCode: 3, stopped: "interrupted" });
    expect(first.openCells[0].property.place.file).toMatch(/model\.lemmas\.ts$/);

    const second = await run(model, closing, infer);
    expect(second).toMatchObject({ exitCode: 0, lemmas: first.lemmas });
    expect(second.automatic.searched).toBe(first.automatic.open);

    // Nor does a run without the lemmas lose their proofs.
    await run(model, except({ Bounded_after_Tick: null }));
    expect(await run(model, closing, infer)).toMatchObject({ automatic: { searched: 0 } });
    expect(inferLemmas).toHaveBeenCalledTimes(1);

    editFile(model, "s.y + 2", "s.y + 1");
    expect((await run(model, closing, infer)).lemmas).not.toEqual(first.lemmas);
    expect(inferLemmas).toHaveBeenCalledTimes(2);
  });

  test("a stop between two levels of inference keeps the lemmas of the first", async () => {
    const model = pairModel(BOUNDED);
    const { run: search } = LemmaSearch.prototype;
    const stop = new AbortController();
    vi.spyOn(LemmaSearch.prototype, "run").mockImplementation(async function () {
      this.soFar = await search.call(this);
      stop.abort();
      return search.call(this);
    });
    const result = await run(model, except(), { ...infer, signal: stop.signal });
    expect(result).toMatchObject({ exitCode: 3, calls: [] });
    expect(lemmaText(model)).toContain(result.lemmas[0].source);
  });

  const LEMMAS = {
    Twice: "s.y === 2 * s.x",
    Half: "s.y <= 2 * s.x",
    Few: "s.x <= 3",
    Gapped: "s.x !== 1 || s.y === 2",
  };

  /** Has the search for lemmas give these sets in turn, and then the last for ever. */
  function offer(...sets: string[][]) {
    vi.mocked(inferLemmas).mockImplementation(async (search, file) => {
      const lemmas = (sets.length > 1 ? sets.shift() : sets[0]).map((name) => ({
        name,
        callees: [],
        clause: { key: name, weight: 1, literals: [] },
        source: `function ${name}(s: State): boolean { return ${LEMMAS[name]}; }`,
      }));
      const compiled = await compileLemmas(lemmas, search, file);
      return { ...compiled, lemmas, ranks: [], unranked: [], instances: [], stuck: null };
    });
  }
  const beyondQuick = ({ calls }) => calls.filter((line) => /^(thorough|audit)/.test(line));
  const lemmaText = (model) => readFileSync(beside(model, "model.lemmas.ts"), "utf8");
  const later = () => (skipped += 1e6);

  test("a lemma that the proof does not use gets no thorough search, and is dropped", async () => {
    const model = pairModel(BOUNDED);
    offer(["Twice", "Half"]);
    const result = await run(model, except({ Half_after_Tick: HARD }), infer);
    expect(result).toMatchObject({ exitCode: 0, lemmas: [{ name: "Twice" }] });
    expect(beyondQuick(result)).toEqual(["audit"]);
    expect(lemmaText(model)).not.toContain("Half");
  });

  test("a long thorough search gives way to other lemmas", async () => {
    offer(["Half"], ["Twice"]);
    const answer = (cell, job) =>
      withLemmas(({ effort }) => (cell === "Half_after_Tick" ? HARD[effort] : []))(cell, job);
    const result = await run(pairModel(BOUNDED), answer, { ...infer, onHang: later });
    expect(result).toMatchObject({ exitCode: 0, lemmas: [{ name: "Twice" }] });
    expect(beyondQuick(result)).toEqual(["thorough Half_after_Tick", "audit", "audit"]);
  });

  test("a false lemma gets no thorough search, and the best lemmas get all of it", async () => {
    const model = pairModel(BOUNDED);
    offer(["Twice"], ["Half", "Few"]);
    let searches = 0;
    const answer = withLemmas(({ effort }) =>
      effort === "quick" ? null : searches++ ? [] : "hang",
    );
    const result = await run(model, answer, { ...infer, onHang: later });
    expect(result).toMatchObject({ exitCode: 0, lemmas: [{ name: "Twice" }] });
    const hard = "thorough Twice_after_Tick";
    expect(beyondQuick(result)).toEqual([hard, "audit", "audit", hard, "audit"]);
    expect(lemmaText(model)).not.toContain("Few");
  });

  test("the next round searches the instance in which a lemma's cell broke", async () => {
    offer(["Gapped"], ["Twice"]);
    const enlarge = vi.spyOn(LemmaSearch.prototype, "enlarge");
    const answer = (cell, job) =>
      withLemmas(() => (cell === "Gapped_after_Tick" ? null : []))(cell, job);
    expect(await run(pairModel(BOUNDED), answer, infer)).toMatchObject({ exitCode: 0 });
    expect(enlarge.mock.calls[0][0]).toHaveLength(1);
  });

  test("a false lemma does not fail the model, even if the run is stopped", async () => {
    offer(["Half", "Few"]);
    const answer = withLemmas(() => null);
    const result = await run(pairModel(BOUNDED), answer, { ...infer, onAudit: (abort) => abort() });
    expect(result).toMatchObject({ exitCode: 3, lemmas: [{ name: "Half" }, { name: "Few" }] });
  });
});
