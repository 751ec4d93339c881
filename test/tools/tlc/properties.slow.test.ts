import { describe, expect, test } from "vitest";
import { writeModel } from "../../helpers/models.js";
import { agreedResult, crosscheck, favourStartUp, prepare } from "../../helpers/tlc.js";

favourStartUp();

// x climbs to 3. By `mode`, it can then go back, stay, or climb on; `noise` flips at any time.
const file = writeModel(`
import { deadlockFree, defineModel, eventually, leadsTo, range, type Steps, terminates } from "stdform";
interface S { readonly x: number; readonly noise: boolean }
interface P { readonly mode: "stop" | "back" | "stay" | "climb" | "noisy" }
function* Up(s: S, p: P): Steps<S> { if (s.x < 3 || p.mode === "climb") yield { ...s, x: s.x + 1 }; }
function* Back(s: S, p: P): Steps<S> { if (s.x === 3 && p.mode === "back") yield { ...s, x: 1 }; }
function* Stay(s: S, p: P): Steps<S> { if (s.x === 2 && p.mode === "stay") yield s; }
function* Flip(s: S, p: P): Steps<S> { if (p.mode === "noisy") yield { ...s, noise: !s.noise }; }
export default defineModel<S, P>({
  name: "Climb",
  parameters: { mode: "stop" },
  init: function* (): Steps<S> { yield { x: 0, noise: false }; },
  rules: { Up, Back, Stay, Flip },
  constraint: (s) => s.x <= 5,
  view: (s) => s.x,
  properties: {
    Never: () => false,
    Small: (s) => s.x < 6,
    Moves: deadlockFree(),
    MovesOrDone: deadlockFree({ unless: (s) => s.x === 3 }),
    Ends: terminates({ until: (s) => s.x === 3 }),
    Arrives: eventually((s) => s.x === 3, { fair: ["Up"] }),
    ArrivesUnaided: eventually((s) => s.x === 3, { fair: [] }),
    Impossible: eventually((s) => range(1, 0).some((i) => i === s.x), { fair: ["Up"] }),
    Returns: leadsTo((s) => s.x === 3, (s) => s.x === 0, { fair: ["Up", "Back"] }),
  },
});`);

const check = async (mode, properties, view = false) =>
  (await agreedResult(prepare(file, { parameters: { mode }, properties, view }))).violation;

describe("TLC and the explorer agree", () => {
  test("on properties that hold", async () => {
    expect(await check("stop", ["Small", "MovesOrDone", "Ends", "Arrives"])).toBeNull();
  });

  test("on an invariant that fails at once, even if it is a constant", async () => {
    expect((await check("stop", ["Never"])).trace).toEqual([
      { rule: null, state: { x: 0, noise: false } },
    ]);
  });

  test("on a deadlock", async () => {
    expect(await check("stop", ["Moves"])).toMatchObject({ property: "Moves", loop: null });
  });

  test("that a step which changes nothing breaks termination", async () => {
    expect((await check("stay", ["Ends"])).loop).toEqual({ to: 2, rule: "Stay" });
  });

  test("that a step which leaves the view alone breaks termination", async () => {
    expect((await check("noisy", ["Ends"], true)).loop).toEqual({ to: 0, rule: "Flip" });
  });

  test("that a cycle breaks termination", async () => {
    expect((await check("back", ["Ends"])).loop.rule).not.toBeNull();
  });

  test("on which of two temporal properties fails", async () => {
    expect((await check("back", ["Arrives", "Returns"])).property).toBe("Returns");
  });

  test("that without fairness a run may just stop", async () => {
    expect((await check("stop", ["ArrivesUnaided"])).loop.rule).toBeNull();
  });

  test("that a goal over an empty set is never reached", async () => {
    expect((await check("stop", ["Impossible"])).property).toBe("Impossible");
  });

  test("that a state outside the constraint is checked against invariants", async () => {
    expect((await check("climb", ["Small"])).trace).toHaveLength(7);
  });

  test("that the constraint causes no deadlock, and bounds the graph", async () => {
    expect(await check("climb", ["Moves", "Ends"])).toBeNull();
    const comparison = await crosscheck(prepare(file, { parameters: { mode: "climb" } }));
    expect(comparison).toMatchObject({ otherStates: 6, otherTransitions: 5, differences: [] });
  });
});
