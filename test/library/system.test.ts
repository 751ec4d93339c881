import { ModelError, setOf, transitionSystem, UsageError } from "stdform";
import { describe, expect, test } from "vitest";
import { writeModel } from "../helpers/models.js";

const file = writeModel(`
import { defineModel, eachOf, eventually, everyStep, forAll, range, setOf, type SetOf } from "stdform";
interface State { inside: SetOf<number>; coin: string; last?: { by: number } }
export default defineModel<State, { n: number; coins: string[] }>({
  name: "Door",
  parameters: { n: 2, coins: ["none"] },
  *init({ coins }) { for (const coin of coins) yield { inside: setOf(), coin }; },
  rules: {
    Enter: eachOf(({ n }) => range(1, n), function* (s, who) {
      if (s.inside.has(who)) return;
      const next = structuredClone(s);
      next.inside = next.inside.with(who);
      next.last = { by: who };
      yield next;
    }),
    *Leave(s) { for (const group of s.inside.subsets()) if (group.size > 0) yield { ...s, inside: s.inside.difference(group), last: undefined }; },
    *Toss(s) { yield { ...s, coin: "heads" }; yield { ...s, coin: "tails" }; },
    *Wait(s) { for (const turn of [1, 2]) yield s; },
    *Spoil(s) { if (s.coin === "bent" && s.last) { s.last.by++; yield s; } },
  },
  properties: {
    Alone: (s) => s.inside.size <= 1,
    Outside: forAll(({ n }) => range(2, n), (p) => (s) => !s.inside.has(p)),
    Grows: everyStep((s, t) => s.inside.isSubsetOf(t.inside)),
    Full: eventually((s) => s.inside.size > 1, { fair: ["Enter"] }),
  },
  lemmas: { Tossed: (s) => s.coin !== "none" },
});`);
const door = await transitionSystem(file, { parameters: { n: 3 } });
const start = door.start();
const one = start.step("Enter", { who: 1 });
const two = one.step("Enter", { who: 3 });

describe("a run", () => {
  test("starts at the initial state of the instance", () => {
    expect(door.parameters).toEqual({ n: 3, coins: ["none"] });
    expect(door.initialStates).toStrictEqual([{ inside: setOf(), coin: "none" }]);
    expect(start.state).toStrictEqual(door.initialStates[0]);
  });

  test("grows by named steps, and leaves its beginning as it was", () => {
    expect(two.state).toStrictEqual({ inside: setOf(1, 3), coin: "none", last: { by: 3 } });
    expect(two.steps).toStrictEqual([
      { rule: "Enter", choices: { who: 1 }, state: one.state },
      { rule: "Enter", choices: { who: 3 }, state: two.state },
    ]);
    expect(start.steps).toEqual([]);
    expect(() => Object.assign(one.state.last as object, { by: 2 })).toThrow(TypeError);
  });

  test("lists the enabled steps, and takes any of them", () => {
    expect(one.enabled("Enter").map(({ choices }) => choices)).toEqual([{ who: 2 }, { who: 3 }]);
    expect(start.enabled("Leave")).toEqual([]);
    expect(two.enabled()).toHaveLength(8);
    for (const { rule, choices, state } of two.enabled())
      expect(two.step(rule, choices, state).state).toStrictEqual(state);
  });

  test("needs only what tells the next states apart", () => {
    expect(one.step("Leave").state).toStrictEqual(start.state);
    expect(start.step("Wait").state).toStrictEqual(start.state);
    expect(start.step("Toss", {}, { coin: "tails" }).state.coin).toBe("tails");
    expect(two.step("Leave", { group: new Set([3]) }).state.inside).toEqual(setOf(1));
  });

  test("starts at a copy of a state that the test wrote", () => {
    const last = { by: 9 };
    const run = door.start({ coin: "edge", inside: new Set([9]), last });
    last.by++;
    expect(run.step("Wait").state).toEqual({ inside: setOf(9), coin: "edge", last: { by: 9 } });
  });

  test("tells whether a property holds", () => {
    expect([one, two].map((run) => run.holds("Alone"))).toEqual([true, false]);
    expect([one, two].map((run) => run.holds("Outside"))).toEqual([true, false]);
    expect([one, one.step("Leave")].map((run) => run.holds("Grows"))).toEqual([true, false]);
    expect(start.holds("Tossed")).toBe(false);
  });

  test("has the checks of a search", () => {
    const run = door.start({ coin: "bent", inside: setOf(), last: { by: 1 } });
    expect(() => run.step("Spoil")).toThrow(ModelError);
    expect(() => run.step("Spoil")).toThrow(/model.ts:\d+.*rule Spoil changes a value in place/);
  });
});

describe("a mistake is named", () => {
  test.each<[() => unknown, string | RegExp]>([
    [() => start.step("Entre"), /unknown rule "Entre"; .*Enter/],
    [() => start.enabled("Leav"), 'unknown rule "Leav"; did you mean Leave?'],
    [() => start.step("Enter", { wo: 1 }), 'has an unknown choice "wo"; did you mean who?'],
    [() => start.step("Enter", 1 as never), "give choices and fields by name"],
    [() => start.step("Leave"), /^Leave is not enabled[^]*enabled steps are\n {4}Enter\(who: 1\)/],
    [() => start.step("Toss"), /2 different states[^]*Toss: coin = "heads"\n {4}Toss: coin = "tai/],
    [() => start.step("Toss", {}, { coin: "edge" }), "leads to no state with the given fields"],
    [() => start.step("Toss", {}, { con: "heads" }), 'unknown field "con"; did you mean coin?'],
    [() => door.start({ inside: setOf() }), "cannot start at this state: a state lacks the field"],
    [() => door.start({ ...start.state, lest: 1 }), 'unknown field "lest"; did you mean last?'],
    [() => start.holds("Alon"), 'unknown property "Alon"; did you mean Alone?'],
    [() => start.holds("Full"), "Full is not decided by one state or step"],
    [() => start.holds("Grows"), "this run has taken none"],
  ])("%#: %s", (mistake, message) => {
    expect(mistake).toThrow(UsageError);
    expect(mistake).toThrow(message);
  });

  test("with the state and the steps to choose from", () => {
    const again = () => one.step("Enter", { who: 1 });
    expect(again).toThrow(
      /^Enter\(who: 1\) is not enabled\n {2}because\n.*model.ts:10: `s.inside.has\(who\)` is true, where s.inside = \{1\}/,
    );
    expect(again).toThrow(`
  in the state
    inside = {1}
    coin = "none"
    last = { by: 1 }
  the enabled steps of Enter are
    Enter(who: 2)
    Enter(who: 3)`);
  });

  test("in the options, or when the start is not clear", async () => {
    await expect(transitionSystem(file, { parameter: {} } as never)).rejects.toThrow(
      'unknown option "parameter"; did you mean parameters?',
    );
    const either = await transitionSystem(file, { parameters: { coins: ["a", "b"] } });
    expect(() => either.start()).toThrow("the model has 2 initial states");
    expect(either.start(either.initialStates[1]).state.coin).toBe("b");
  });
});
