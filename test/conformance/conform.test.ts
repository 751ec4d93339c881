import { describe, expect, test } from "vitest";
import {
  conform,
  explore,
  ModelError,
  traces,
  transitionSystem,
  UsageError,
  validate,
} from "../../src/index.js";
import { seededRandom } from "../../src/support/random.js";
import { driveOutbox, OUTBOX } from "../fixtures/conformance/outbox.driver.js";
import { counterModel, scratchFolder, writeModel } from "../helpers/models.js";

const SMALL = { parameters: { maxLeases: 2 } };
const rulesOf = ({ trace }) => trace.slice(1).map(({ rule }) => rule);

describe("a service", () => {
  test("that is steered takes every transition that a search counts", async () => {
    const { transitions } = await explore(OUTBOX, { engine: "plain", ...SMALL });
    for (const thin of [false, true]) {
      const result = await driveOutbox({ thin }, SMALL);
      expect(result).toMatchObject({ divergence: null, violation: null, wholeGraph: true });
      expect(result.coverage).toEqual({ taken: transitions, of: transitions });
      expect(result.untaken).toEqual([]);
    }
  });

  test("that chooses for itself is followed, and the rest is listed", async () => {
    const { divergence, coverage, untaken, summary } = await driveOutbox({ steer: false }, SMALL);
    expect(divergence).toBeNull();
    expect(coverage.taken).toBeGreaterThan(coverage.of / 4);
    expect(coverage.taken).toBeLessThan(coverage.of);
    expect(untaken[0]).toMatchObject({
      reason: "chose-otherwise",
      choices: { id: "card" },
      instead: { rule: "Take", choices: { id: "bill" } },
    });
    expect(summary).toContain('it took Take(courier: "ann", id: "bill")');
  });

  test("that chooses unseen does not diverge, and earns no more than when it is seen", async () => {
    const seen = await driveOutbox({ steer: false }, SMALL);
    const { divergence, coverage, untaken } = await driveOutbox(
      { steer: false, thin: true },
      SMALL,
    );
    expect(divergence).toBeNull();
    expect(coverage.taken).toBeLessThan(seen.coverage.taken);
    expect(untaken.map(({ reason }) => reason)).toContain("ambiguous");
  });

  test.each([
    [true, {}],
    [false, { seed: 7 }],
    [true, { maxTransitions: 10, parameters: { maxTries: 9, maxLeases: 30 } }],
  ])("with a fault shows a shortest run and the letter (%j, %j)", async (steer, limits) => {
    const { divergence } = await driveOutbox({ bug: true, steer }, limits);
    expect(rulesOf(divergence)).toEqual(["Take", "Tick", "Recall", "Take", "GiveUp"]);
    const { id, courier } = divergence.trace[1].choices;
    expect(divergence.step).toMatchObject({ rule: "GiveUp", choices: { courier } });
    expect(divergence.differences[0]).toMatchObject({ field: "letters", path: `letters.${id}` });
    expect(divergence.message).toContain(
      `letters.${id}: the model has { id: "${id}", stage: "out"`,
    );
  });

  test("that is strict diverges on that fault, and may still make the choices that are not read", async () => {
    const observe = ({ letters }) => ({ letters: Object.fromEntries(letters) });
    const { divergence } = await driveOutbox({ bug: true }, { observe, strict: true });
    expect(rulesOf(divergence)).toEqual(["Take", "Tick", "Recall", "Take", "GiveUp"]);
    expect(divergence.differences[0].path).toBe(`letters.${divergence.trace[1].choices.id}`);
    const free = await driveOutbox({ steer: false }, { ...SMALL, observe, strict: true });
    expect(free.divergence).toBeNull();
  });
});

describe("a system that goes against the choice that it is given", () => {
  const model = counterModel({ Add: "x < 6 ? [x + 1, x + 2, x + 3] : []" });
  const driverOf = (choose) => ({
    start: () => ({ x: 0 }),
    rules: { Add: (c, choices) => (c.x = choose(c.x, Object.values(choices)[0])) },
    observe: (c) => c,
  });
  let turn = 0;

  test("in one state only diverges there, unless it may overrule a choice", async () => {
    const driver = driverOf((x, asked) => (x === 4 ? 5 : asked));
    const { divergence } = await conform(model, driver);
    expect(divergence.trace.slice(-2).map(({ state }) => state.x)).toEqual([4, expect.any(Number)]);
    expect(divergence.trace).toHaveLength(4);
    expect(divergence.message).toMatch(/It did as Add\(.*5\) would.*set strict: false/);

    const lenient = await conform(model, { ...driver, strict: false });
    expect(lenient).toMatchObject({ divergence: null, coverage: { taken: 16, of: 18 } });
    expect(lenient.untaken.map(({ reason }) => reason)).toContain("ignored-choice");
  });

  test("and has another fault keeps that divergence when it is interrupted", async () => {
    const driver = driverOf((x, asked) => (x === 4 ? 5 : asked));
    const { runs } = await conform(model, { ...driver, strict: false });
    const abort = new AbortController();
    let starts = 0;
    const { divergence } = await conform(model, {
      ...driver,
      start: () => (++starts > runs && abort.abort(), { x: starts === runs ? -1 : 0 }),
      signal: abort.signal,
    });
    expect(abort.signal.aborted).toBe(true);
    expect(divergence).toMatchObject({ call: "start", kind: "differs" });
  });

  test.each([
    ["for one of its own", (x) => x + 1],
    ["for the next one", (x, asked) => x + 1 + ((asked - x) % 3)],
    ["for each in turn", (x) => x + 1 + (turn++ % 3)],
  ])("%s is followed, unless the driver is strict", async (_, choose) => {
    const driver = driverOf(choose);
    expect((await conform(model, driver)).divergence).toBeNull();
    expect((await conform(model, { ...driver, strict: true })).divergence.kind).toBe("differs");
  });
});

describe("a counter", () => {
  const model = counterModel(
    { Up: "x < 5 ? [x + 1] : []", Down: "x > 0 ? [x - 1] : []", Stay: "[x]" },
    "properties: { Low: ({ x }) => x < 4 },",
    "[0, 2]",
  );
  const driver = (rules = {}, rest = {}) => ({
    start: ({ x }) => ({ x, stays: 0 }),
    rules: { Up: (c) => c.x++, Down: (c) => c.x--, Stay() {}, ...rules },
    observe: ({ x }) => ({ x }),
    ...rest,
  });

  test("is started in each initial state, and stopped once in each run", async () => {
    const calls = [];
    const start = ({ x }) => (calls.push(x), { x });
    const result = await conform(model, driver({}, { start, stop: () => calls.push("stop") }));
    expect(result).toMatchObject({ divergence: null, coverage: { taken: 16, of: 16 }, runs: 2 });
    expect(calls.filter((_, i) => i % 2 === 0).sort()).toEqual([0, 2]);
    expect(calls.filter((_, i) => i % 2 === 1)).toEqual(["stop", "stop"]);
  });

  test("reports an invariant that the model and the system both break", async () => {
    const { violation, summary } = await conform(model, driver());
    expect(violation.trace.map(({ state }) => state.x)).toEqual([2, 3, 4]);
    expect(summary).toContain("both violate Low");
  });

  test("is compared in its initial state", async () => {
    const { divergence, coverage } = await conform(model, driver({}, { start: () => ({ x: 9 }) }));
    expect(divergence).toMatchObject({ call: "start", trace: [{ rule: null }] });
    expect(divergence.differences).toMatchObject([{ path: "x", observed: "9" }]);
    expect(coverage.taken).toBe(0);
  });

  test("may start in another initial state", async () => {
    const result = await conform(model, driver({}, { start: () => ({ x: 2 }) }));
    expect(result).toMatchObject({ divergence: null, coverage: { taken: 16 } });
  });

  test("shrinks a fault in what the model leaves out", async () => {
    const Stay = (c) => ++c.stays === 3 && c.x++;
    const { divergence } = await conform(model, driver({ Stay }));
    expect(rulesOf(divergence)).toEqual(["Stay", "Stay", "Stay"]);
  });

  test("keeps a divergence that does not recur", async () => {
    let calls = 0;
    const { divergence } = await conform(
      model,
      driver({ Up: (c) => (c.x += ++calls === 3 ? 7 : 1) }),
    );
    expect(rulesOf(divergence).filter((rule) => rule === "Up")).toHaveLength(3);
  });

  test("keeps a divergence after which nothing starts", async () => {
    let isBroken = false;
    const start = ({ x }) => (isBroken ? Promise.reject(new Error("locked")) : { x });
    const Up = (c) => (++c.x === 5 && (isBroken = true) ? c.x++ : 0);
    const { divergence } = await conform(model, driver({ Up }, { start }));
    expect(divergence).toMatchObject({ kind: "differs", step: { rule: "Up" } });
  });

  test("keeps to the limits on runs and steps", async () => {
    const one = await conform(model, driver());
    const short = await conform(model, driver({}, { maxSteps: 1 }));
    expect(short.coverage).toEqual({ taken: 5, of: one.coverage.of });
    expect(await conform(model, driver({}, { runs: 1, maxSteps: 3 }))).toMatchObject({ steps: 3 });
  });

  test.each([
    [{ observe: () => ({}) }, /gave no field, but .* fields x/],
    [{ observe() {} }, /gave undefined/],
    [{ observe: () => ({ X: 1 }) }, /unknown field "X"; did you mean x\?/],
    [{ observe: () => ({ x: NaN }) }, /after start: x is NaN/],
    [{ observe: () => ({ x: { at: [new Date()] } }) }, /x\.at\[0\] is an instance of Date/],
    [{ observe: () => ({ x: new Map([["k", () => 1]]) }) }, /x\["k"\] is a function/],
    [{ observe: undefined }, /observe must be a function/],
    [{ rules: { Up() {}, Down() {} } }, /no driver for Stay/],
    [{ rules: { Up() {}, Down() {}, Stya() {}, Dawn() {} } }, /unknown rule "Stya"/],
    [{ rules: { Up() {}, Down() {}, Stay: 1 } }, /rules.Stay must be a function/],
    [{ sead: 1 }, /unknown option "sead"; did you mean seed\?/],
    [{ parameters: { n: 1 } }, /unknown parameter "n"/],
    [{ strict: "no" }, /strict must be true or false/],
    [{ runs: 0 }, /number of runs/],
    [{ callTimeout: 0 }, /callTimeout must be above 0/],
  ])("refuses a wrong driver: %#", async (wrong, message) => {
    const error = await conform(model, driver({}, wrong)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(message);
  });
});

describe("the size of the graph", () => {
  const driver = (asked = [], limits = {}) => ({
    start: () => ({ x: 0 }),
    rules: { Add: (c, { y }) => asked.push((c.x = y)) },
    observe: (c) => c,
    ...limits,
  });

  test("an endless one gets seeded random runs, and never full coverage", async () => {
    const model = counterModel({ Add: "[x + 1, x + 2]" });
    const runs = async (seed) => {
      const asked = [];
      const limits = { seed, maxTransitions: 4, runs: 20, maxSteps: 6 };
      const { coverage, ...rest } = await conform(model, driver(asked, limits));
      expect(rest).toMatchObject({ divergence: null, wholeGraph: false, runs: 20, steps: 120 });
      expect(coverage.taken).toBeLessThan(coverage.of);
      return asked;
    };
    expect(await runs(1)).toEqual(await runs(1));
    expect(await runs(1)).not.toEqual(await runs(2));
  });

  test("the constraint bounds the runs, though the system may leave it", async () => {
    const model = counterModel({ Add: "[x + 1, x + 2]" }, "constraint: ({ x }) => x <= 3,");
    const asked = [];
    expect((await conform(model, driver(asked))).coverage).toEqual({ taken: 5, of: 5 });
    expect(Math.max(...asked)).toBe(3);
    const eager = await conform(model, driver([], { rules: { Add: (c) => (c.x += 2) } }));
    expect(eager).toMatchObject({ divergence: null, coverage: { taken: 1, of: 5 } });
  });

  test("a cover takes few runs", async () => {
    const ladder = counterModel({ Add: "x < 40 ? [x + 1, x + 2] : []" });
    const { coverage, runs } = await conform(ladder, driver());
    expect(coverage).toEqual({ taken: 80, of: 80 });
    expect(runs).toBeLessThanOrEqual(4);
  });

  test("a model that takes no step, or throws, is an error", async () => {
    await expect(conform(counterModel({ Add: "[]" }), driver())).rejects.toThrow(/no step/);
    const throwing = counterModel({ Add: "[x < 2 ? x + 1 : setFrom<number>([]).min()]" });
    await expect(conform(throwing, driver())).rejects.toThrow(ModelError);
  });
});

describe("choices", () => {
  const model = writeModel(`
import { defineModel, eachOf, mapOf, setOf, type MapOf, type SetOf, type Steps } from "stdform";
interface State { log: number[]; coin?: string; shown: boolean; seen: MapOf<string, SetOf<number>> }
export default defineModel<State, { ids: number[] }, number>({
  name: "Coin",
  parameters: { ids: [1, 2] },
  *init() { yield { log: [], shown: false, seen: mapOf(["ids", setOf<number>()]) }; },
  rules: {
    Note: eachOf((p) => p.ids, function* (s: State, id: number): Steps<State> {
      if (s.log.length === 0) yield { ...s, log: [id], seen: mapOf(["ids", setOf(id, 0)]) };
    }),
    *Ping(s) { for (const via of ["a", "b"]) yield s; },
    *Toss(s) { if (s.coin === undefined) { yield { ...s, coin: "heads" }; yield { ...s, coin: "tails" }; } },
    *Claim(s) { if (s.coin === "heads" && !s.shown) yield { ...s, shown: true }; },
  },
  history: { init: () => 0, next: (count) => count + 1 },
  lemmas: { Counts: (s, p, count) => count >= 0 },
});`);
  const driver = (Toss, hidden = [], pings = new Set()) => ({
    start: (state, { ids }) => (ids.pop(), { ...state, seen: new Map([["ids", new Set()]]) }),
    rules: {
      Note: (s, { id }) => (s.log.push(id), s.seen.get("ids").add(id).add(0)),
      Ping: (_, choices) => pings.add(structuredClone(choices).via),
      Toss,
      Claim(s) {
        if (s.coin !== "heads") throw new Error("no heads");
        s.shown = true;
      },
    },
    observe: async ({ log, coin, shown, seen }) =>
      hidden.includes("coin") ? { log, shown, seen } : { log, coin, shown, seen },
  });

  test("each is driven, with values that the system may keep and change", async () => {
    const pings = new Set();
    const steered = (s, _, { after }) => (s.coin = after.coin);
    const { divergence, coverage } = await conform(model, driver(steered, [], pings));
    expect(divergence).toBeNull();
    expect(coverage).toEqual({ taken: 29, of: 29 });
    expect([...pings].sort()).toEqual(["a", "b"]);
  });

  test("a system that tosses a coin is asked until it has taken both", async () => {
    const random = seededRandom(3);
    const toss = (s) => (s.coin = random() < 0.5 ? "heads" : "tails");
    const result = await conform(model, driver(toss));
    expect(result).toMatchObject({ divergence: null, coverage: { taken: 29 } });
  });

  test("a step that an unseen choice may have disabled is not asked for", async () => {
    const result = await conform(
      model,
      driver((s) => (s.coin = "tails"), ["coin"]),
    );
    expect(result).toMatchObject({ divergence: null, coverage: { taken: 5, of: 29 } });
  });

  test("a later step settles an unseen choice", async () => {
    const reveal = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ secret: number; shown: number }>({
  name: "Reveal",
  *init() { yield { secret: 0, shown: 0 }; },
  rules: {
    *Pick(s) { if (s.secret === 0) for (const secret of [1, 2, 3]) yield { ...s, secret }; },
    *Show(s) { if (s.shown < s.secret) yield { ...s, shown: s.secret }; },
  },
});`);
    for (const Pick of [() => {}, (_, { secret }) => secret]) {
      const result = await conform(reveal, {
        start: () => ({ shown: 0 }),
        rules: { Pick, Show: (s) => (s.shown = 2) },
        observe: (s) => s,
      });
      expect(result).toMatchObject({ divergence: null, coverage: { taken: 2, of: 6 } });
      expect(result.untaken.map(({ after }) => after.secret).sort()).toEqual([1, 1, 3, 3]);
    }
  });
});

describe("a model with a type error", () => {
  // With the misspelling the invariant always holds, and the guard never does.
  const model = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ broken: boolean; mended: boolean }>({
  name: "Typo",
  *init() { yield { broken: false, mended: false }; },
  rules: {
    *Break(s) { yield { ...s, broken: true }; },
    *Mend(s) { if (s.brokn) yield { ...s, mended: true }; },
  },
  properties: { Whole: (s) => !s.brokn },
});`);

  test.each<[string, () => Promise<unknown>]>([
    [
      "conform",
      () =>
        conform(model, {
          start: () => ({ broken: false }),
          rules: { Break: (system) => (system.broken = true), Mend: () => {} },
          observe: (system) => system,
        }),
    ],
    ["traces", () => traces(model, { out: scratchFolder() })],
    ["transitionSystem", () => transitionSystem(model)],
    ["validate", () => validate(model, [{ rule: "Break" }])],
  ])("is refused by %s", async (_, call) => {
    const error = await call().catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(ModelError);
    expect(String(error)).toContain("brokn");
  });
});
