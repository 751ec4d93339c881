import { expect, test, vi } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { Arena } from "../../../src/search/fast/arena.js";
import { Expander } from "../../../src/search/fast/batch.js";
import { Counter } from "../../../src/search/fast/offsets.js";
import { Worker } from "../../../src/search/fast/rounds/worker.js";
import { SIGNAL } from "../../../src/search/fast/rounds/control-block.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { writeModel } from "../../helpers/models.js";
import { both } from "./both.js";
import { WORDS } from "./words-model.js";

const started = vi.hoisted(() => ({ count: 0 }));
vi.mock("node:worker_threads", async (real) =>
  (await import("./threads.js")).fromSource(await real(), started),
);
vi.mock("../../../src/search/fast/tuning.js", async (real) => ({
  ...(await real()),
  SHARED_FRONTIER: 8,
  SHARED_SLOT_WORDS: 1 << 14,
  FIRST_GC_BYTES: 1 << 20,
}));

const pause = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Holds this thread back until a worker has taken a block. Counts the states that it expands. */
function slowed() {
  const { expand } = Expander.prototype;
  const { work } = Worker.prototype;
  let [states, waitedFor] = [0, 0];
  vi.restoreAllMocks();
  started.count = 0;
  vi.spyOn(Worker.prototype, "work").mockImplementation(function () {
    while (waitedFor < started.count && Atomics.load(this.control.signals, SIGNAL.nextBlock) === 0)
      pause(5);
    waitedFor = started.count;
    work.call(this);
  });
  vi.spyOn(Expander.prototype, "expand").mockImplementation(function (...args) {
    const batch = expand.apply(this, args);
    states += batch.sources;
    return batch;
  });
  return { stop: () => (vi.restoreAllMocks(), states) };
}

test("workers expand states, also after the heap has grown and been swept, and the figures stay", async () => {
  const { model, ir } = both(BUNDLED_MODEL);
  const instance = resolveInstance(model, { parameters: { n: 3 }, view: true });
  const alone = await searchFast(model, ir, instance, { workers: 1 });
  expect(alone).toMatchObject({ states: 36_257, depth: 32, violation: null });
  expect(started.count).toBe(0);
  const { stop } = slowed();
  expect(await searchFast(model, ir, instance, { workers: 3 })).toEqual(alone);
  expect(stop()).toBeLessThan(alone.states);
  expect(started.count).toBe(2);
  slowed();
  expect(await searchFast(model, ir, instance, { workers: 3, memory: 1 << 24 })).toEqual(alone);
});

const uneven = both(
  writeModel(`import { defineModel, range, type Steps } from "stdform";
    interface State { readonly x: number; readonly y: number }
    interface Params { readonly hole: number; readonly bad: number }
    export default defineModel<State, Params>({ name: "Uneven", parameters: { hole: -1, bad: -1 },
      *init(): Steps<State> { for (const x of range(0, 5999)) yield { x, y: 0 }; },
      rules: { *Step({ x, y }, { hole }): Steps<State> {
        const fan = y > 0 ? 0 : x === 4000 ? 5000 : x % 1000 < 3 ? 1500 : 1;
        for (const i of range(1, fan)) yield { x: x % (x - hole), y: (i % 700) * 2 ** 31 + 1 };
      } },
      properties: { Good: (s, { bad }) => s.y === 0 || s.x !== bad } });`),
);

test.each([
  ["a few states with very many steps", {}, { violation: null }],
  ["a violation", { bad: 5500 }, { violation: { property: "Good" } }],
  ["a partial operation", { hole: 5500 }, { error: expect.stringMatching(/by zero.*x = 5500/s) }],
])("with workers, %s is as in the plain run", async (_, parameters, wanted) => {
  const { stop } = slowed();
  expect(await uneven.agreed({ parameters }, { workers: 2 })).toMatchObject(wanted);
  stop();
  expect(started.count).toBeGreaterThan(0);
});

const reading = both(
  writeModel(`import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";
    interface State { readonly x: number; readonly y: number; readonly strides: SetOf<number> }
    export default defineModel<State>({ name: "Reading",
      *init(): Steps<State> { for (const x of range(1, 3000)) yield { x, y: 0, strides: setOf(1, 2) }; },
      rules: { *Step(s): Steps<State> {
        for (const stride of s.strides) if (s.y + stride < 20) yield { ...s, y: s.y + stride };
      } } });`),
);

test("workers read values that lie at the far end of the heap", async () => {
  const { stop } = slowed();
  const { endConstants } = Arena.prototype;
  vi.spyOn(Arena.prototype, "endConstants").mockImplementation(function () {
    this.words[this.plan.counters + Counter.wordsTaken] = this.plan.valuesEnd - (1 << 20);
    endConstants.call(this);
  });
  const { states } = await reading.agreed({}, { workers: 2 });
  expect(stop()).toBeLessThan(states);
  expect(states).toBe(60_000);
});

test("a state with more steps than a round has room for is left to the first thread", async () => {
  const { agreed } = both(
    writeModel(`import { defineModel, range, type Steps } from "stdform";
      interface State { readonly x: number; readonly y: number }
      export default defineModel<State>({ name: "Burst",
        *init(): Steps<State> { for (const x of range(0, 1999)) yield { x, y: 0 }; },
        rules: { *Step({ x, y }): Steps<State> {
          for (const i of range(1, y > 0 ? 0 : x % 700 === 5 ? 300_000 : 1)) yield { x, y: 1 + (i % 1000) };
        } } });`),
  );
  const { stop } = slowed();
  expect(await agreed({}, { workers: 2 })).toMatchObject({ states: 2000 + 1997 + 3000 });
  stop();
});

test.each([200, 300])(
  "the edges that rounds note have the right one of %i actions",
  async (count) => {
    const { agreed, differences } = both(
      writeModel(`import { defineModel, eachOf, range, type Steps, terminates } from "stdform";
      interface State { readonly x: number; readonly y: number }
      export default defineModel<State, object>({ name: "Many",
        *init(): Steps<State> { for (const x of range(0, 1499)) yield { x, y: 0 }; },
        rules: { Move: eachOf(() => range(1, ${count}), function* (s: State, p: number): Steps<State> {
          if (s.y < 3 && (s.x + s.y) % 99 === p % 99) yield { x: (s.x + p) % 1500, y: s.y + 1 };
        }) },
        properties: { Ends: terminates<State, object>({ until: (s) => s.y === 3 }) } });`),
    );
    expect(await agreed({}, { workers: 2 })).toMatchObject({ violation: null });
    expect(await differences()).toEqual([]);
  },
);

const winding = both(
  writeModel(`import { defineModel, range, type Steps, terminates } from "stdform";
    interface State { readonly x: number; readonly y: number }
    interface Params { readonly loop: number; readonly stride: number }
    export default defineModel<State, Params>({ name: "Winding", parameters: { loop: -1, stride: 1 },
      *init(): Steps<State> { for (const x of range(0, 9999)) yield { x, y: 0 }; },
      rules: { *Step({ x, y }, { loop, stride }): Steps<State> {
        if (y < 2) yield { x, y: y + 1 };
        if (y === 2 && x >= stride) yield { x: x - stride, y: 0 };
        if (y === 2 && x === loop) yield { x, y: 1 };
      } },
      properties: { Ends: terminates<State, Params>({ until: () => true }) } });`),
);

test.each([
  ["runs that go back to earlier states a few times", { stride: 4000 }, null],
  ["runs that do so too often for the threads to follow", {}, null],
  ["a cycle among the first states", { stride: 4000, loop: 0 }, { property: "Ends" }],
  ["a cycle among the last", { stride: 4000, loop: 9999 }, { property: "Ends" }],
])("the threads judge %s as the plain run does", async (_, parameters, violation) => {
  const { stop } = slowed();
  expect(await winding.agreed({ parameters }, { workers: 2 })).toMatchObject({ violation });
  stop();
});

const fanning = both(
  writeModel(`import { defineModel, range, type Steps } from "stdform";
    interface State { readonly x: number; readonly y: number }
    export default defineModel<State>({ name: "Fanning",
      *init(): Steps<State> { for (const x of range(0, 1999)) yield { x, y: 0 }; },
      rules: { *Step({ x, y }): Steps<State> {
        if (y === 0) for (const k of range(1, 8)) yield { x, y: k };
        if (y === 1) yield { x, y: 99 };
      } },
      properties: { Good: (s) => s.y !== 99 || s.x !== 5 } });`),
);

test("a worker that is called to a round after it has done its part loses nothing", async () => {
  const { work } = Worker.prototype;
  vi.restoreAllMocks();
  const late = vi.spyOn(Worker.prototype, "work").mockImplementationOnce(function () {
    const { signals } = this.control;
    const isAtRest = () =>
      Atomics.load(signals, SIGNAL.nextBlock) > 0 && Atomics.load(signals, SIGNAL.busy) === 0;
    while (!isAtRest()) pause(5);
    while (Atomics.notify(signals, SIGNAL.phase) === 0) pause(5);
    pause(200);
    work.call(this);
  });
  const result = await fanning.agreed({}, { workers: 2 });
  expect(result).toMatchObject({ violation: { property: "Good" } });
  expect(late).toHaveBeenCalled();
  vi.restoreAllMocks();
});

test("workers that build the same strings agree on them", async () => {
  const { agreed } = both(writeModel(WORDS));
  const { stop } = slowed();
  const { states } = await agreed({ properties: ["Short"] }, { workers: 3 });
  expect(stop()).toBeLessThan(states);
});
