import { describe, expect, test, vi } from "vitest";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { writeModel } from "../../helpers/models.js";
import { both } from "./both.js";

const IMPORTS = `import { deadlockFree, defineModel, eventually, leadsTo, mapOf, range, setOf,
  type SetOf, type Steps, terminates } from "stdform";`;

describe("a partial operation", () => {
  const { agreed } = both(
    writeModel(`${IMPORTS}
    interface State { readonly x: number }
    interface Params { readonly place: string; readonly op: number; readonly bad: number }
    const forever = (n: number): number => (n < 0 ? 0 : forever(n + 1) + 1);
    function partial(op: number, zero: number): number {
      const maybe = zero === 0 ? null : zero;
      if (op === 0) return 1 % zero;
      if (op === 1) return [1, 2, 3].map((n) => n)[zero - 1];
      if (op === 2) return mapOf([1, 1]).get(zero);
      if (op === 3) return range(1, zero).min();
      if (op === 4) return range(zero, 1).only();
      if (op === 5) return 2 ** (zero - 1);
      if (op === 6) return (zero + 2) ** 60;
      if (op === 7) return range(zero, 2_000_000).size;
      if (op === 8) return maybe!;
      if (op === 9) return forever(zero);
      throw new Error("no such case");
    }
    const ok = (place: string, s: State, p: Params): boolean =>
      p.place !== place || s.x !== 3 || partial(p.op, s.x - 3) > 0;
    export default defineModel<State, Params>({ name: "Partial",
      parameters: { place: "", op: 0, bad: -1 },
      *init(): Steps<State> { yield { x: 0 }; },
      rules: {
        *One(s, p): Steps<State> { if (s.x < 3) yield { x: s.x + 1 }; if (ok("one", s, p) && s.x < 0) yield s; },
        *Leap(s, p): Steps<State> { if (s.x === 3 && p.bad > 0) yield { x: 9 }; if (!ok("leap", s, p)) yield s; },
        *Last(s, p): Steps<State> { if (!ok("last", s, p)) yield s; },
      },
      constraint: (s, p) => ok("constraint", s, p),
      view: (s, p) => ok("view", s, p) ? s.x : 0,
      properties: {
        Good: (s, p) => ok("invariant", s, p) && s.x !== p.bad,
        Moves: deadlockFree<State, Params>({ unless: (s, p) => ok("unless", s, p) }),
        Ends: eventually<State, Params>((s, p) => ok("goal", s, p), { fair: ["One"] }),
      } });`),
  );

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])("of kind %i names rule and state", async (op) => {
    const { exitCode, error } = await agreed({ parameters: { place: "one", op } });
    // Passing 2^53 is a limit, and no throw.
    expect(exitCode).toBe(op === 6 ? 3 : 2);
    expect(error).toMatch(/model.ts:\d+:\d+: rule One failed: .*in the state\n +x = 3/s);
  });

  test.each([
    ["constraint", "the constraint"],
    ["view", "the view"],
    ["invariant", "Good"],
    ["unless", "Moves"],
    ["goal", "Ends"],
  ])("in the %s is put down to that", async (place, culprit) => {
    const { error } = await agreed({ parameters: { place }, view: place === "view" });
    expect(error).toContain(`${culprit} failed: division by zero`);
  });

  test("counts only if the plain run gets as far", async () => {
    const within = await agreed({ parameters: { place: "leap", bad: 9 } });
    expect(within.error).toContain("rule Leap failed");
    const after = await agreed({ parameters: { place: "last", bad: 9 } });
    expect(after.violation.property).toBe("Good");
  });
});

describe("a counter", () => {
  const { model, ir, agreed, differences } = both(
    writeModel(`${IMPORTS}
    interface State { readonly x: number; readonly log: readonly number[] }
    interface Params { readonly top: number; readonly wraps: boolean; readonly bad: number }
    const moved = (s: State, by: number): State =>
      by === 0 ? s : { x: s.x + by, log: s.x % 2 === 0 ? [by] : [] };
    const ahead = (s: State, n: number): State => (n === 0 ? s : ahead(moved(s, 1), n - 1));
    const around = (s: State): SetOf<State> => setOf(ahead(s, 2), moved(s, 2));
    export default defineModel<State, Params>({ name: "Counter",
      parameters: { top: 20, wraps: false, bad: -1 },
      *init(): Steps<State> { for (const x of [1, 0, 1]) yield { x, log: [] }; },
      rules: {
        *Up(s): Steps<State> { for (const by of [3, 1, 3].map((n) => n)) yield moved(s, by); },
        *Two(s): Steps<State> { yield* around(s); },
        *Wrap(s, p): Steps<State> { if (p.wraps && s.x === p.top) yield { ...s, x: 5 }; },
      },
      constraint: (s, p) => s.x <= p.top,
      view: (s) => ({ at: s.x }),
      properties: {
        Good: (s, p) => s.x !== p.bad,
        Stops: terminates<State, Params>({ until: (s) => s.x !== 7, ignoring: ["Wrap"] }),
        Wraps: terminates<State, Params>({ until: (s) => s.x !== 7, ignoring: ["Up", "Two"] }),
        Far: eventually<State, Params>((s) => s.x > 10, { fair: ["Up"] }),
        Idle: eventually<State, Params>((s) => s.x > 10, { fair: [] }),
        Back: leadsTo<State, Params>((s) => s.x === 4, (s) => s.x === 0, { fair: ["Two", "Wrap"] }),
      } });`),
  );

  test.each([
    ["Good", {}, null],
    ["Good", { bad: 1 }, "finite"],
    ["Good", { bad: 8 }, "finite"],
    ["Good", { bad: 22 }, "finite"],
    ["Stops", {}, null],
    ["Stops", { wraps: true }, "endless"],
    ["Wraps", {}, "finite"],
    ["Far", {}, null],
    ["Idle", {}, "endless"],
    ["Back", { wraps: true }, "endless"],
  ])("%s for %j", async (property, parameters, kind) => {
    for (const view of ["Good", "Stops", "Wraps"].includes(property) ? [false, true] : [false]) {
      const { violation } = await agreed({ parameters, properties: [property], view });
      expect(violation && (violation.loop ? "endless" : "finite")).toBe(kind);
    }
  });

  test("the constraint cuts the same graph", async () => {
    expect(await agreed({ properties: ["Good"] })).toMatchObject({ constrained: true });
    expect(await differences()).toEqual([]);
    expect(await differences({ view: true })).toEqual([]);
    expect((await agreed({ parameters: { top: -1 } })).error).toContain("no initial state");
  });

  test("the state limit falls on the same state", async () => {
    const choice = { properties: ["Good"] };
    const { states } = await agreed(choice);
    expect(await agreed(choice, { maxStates: states })).toMatchObject({ violation: null });
    expect(await agreed(choice, { maxStates: states - 1 })).toMatchObject({ exitCode: 3 });
    for (let maxStates = 1; maxStates < 20; maxStates++)
      await agreed({ ...choice, parameters: { bad: 8 } }, { maxStates });
  });

  const endless = resolveInstance(model, { parameters: { top: 2 ** 30 }, properties: ["Good"] });

  test("an endless search can be interrupted", async () => {
    const stop = new AbortController();
    const control = { signal: stop.signal, progress: () => stop.abort() };
    await expect(searchFast(model, ir, endless, control)).rejects.toThrow("interrupted");
  });

  test("an endless search stops before memory is gone", async () => {
    const rss = vi.spyOn(process.memoryUsage, "rss").mockReturnValue(Infinity);
    await expect(searchFast(model, ir, endless)).rejects.toThrow("memory is nearly used up");
    rss.mockRestore();
  });

  test("a counterexample that the plain run does not confirm is no verdict", async () => {
    const instance = resolveInstance(model, { parameters: { bad: 22 }, properties: ["Good"] });
    const [up, two, wrap] = ir.rules;
    const wrongSteps = { ...ir, rules: [{ ...two, name: "Up" }, { ...up, name: "Two" }, wrap] };
    const far = ir.properties.find(({ name }) => name === "Far");
    const wrongTest = { ...ir, properties: [{ ...ir.properties[0], holds: far.goal }] };
    for (const wrong of [wrongSteps, wrongTest])
      await expect(searchFast(model, wrong, instance)).rejects.toMatchObject({
        exitCode: 3,
        message: expect.stringContaining("the fast engine and the plain run disagree"),
      });
  });
});
