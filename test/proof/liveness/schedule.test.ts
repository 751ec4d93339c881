import { expect, test } from "vitest";
import { proofGoalsOf } from "../../../src/compiler/analysis/obligations.js";
import { scheduled } from "../../../src/proof/liveness/schedule.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { compileModel } from "../../helpers/compile.js";
import { countdown, counter, DOWN, edited, peterson, rounds, semaphore } from "./models.js";

const irOf = (file: string) => scheduled(loadModel(file), compileModel(file), {});

test("a strongly fair rule helps for the client that waits, and excuses the others", async () => {
  const ir = await irOf(semaphore());
  expect(ir.schedules).toMatchObject([
    {
      pendingIs: "trigger",
      misfit: null,
      lowering: ["Leave"],
      helpers: [
        { kind: "strong", rules: ["Enter"], level: 0, when: { op: "eq" } },
        { kind: "weak", rules: ["Leave"], needs: "enabled" },
      ],
    },
  ]);
  expect(proofGoalsOf(ir).map(({ kind }) => kind)).toEqual([
    "invariant",
    "liveness",
    "neverThrows",
  ]);
});

test("a pending is found where the trigger does not last", async () => {
  const { schedules } = await irOf(countdown(""));
  expect(schedules).toMatchObject([{ pendingIs: "found", misfit: null }]);
});

test("a property that another needs is named if it has no rank", async () => {
  const { schedules } = await irOf(edited(rounds(), [", rank: (s) => s.ticks", ""]));
  expect(schedules).toMatchObject([
    { misfit: expect.stringContaining("builds on Drains"), helpers: [{ rules: ["Round"] }] },
  ]);
});

test("a property builds on another, if its fairness implies the other's", async () => {
  expect((await irOf(rounds())).schedules).toMatchObject([
    { property: "Drains", misfit: null },
    { property: "Done", misfit: null, helpers: [{ rules: ["Round"] }, { property: "Drains" }] },
  ]);
  const unfair = await irOf(edited(rounds(), [`"Tick", "Round"`, `"Round"`]));
  expect(unfair.schedules[1]).toMatchObject({ property: "Done", misfit: expect.any(String) });
});

test("two properties do not prove each other", async () => {
  const live = "leadsTo((s) => s.x > 0, (s) => s.x <= 0, { fair: [], rank: () => 0 })";
  const { schedules } = await irOf(counter({ Down: DOWN }, live, "[3]", `Twin: ${live}`));
  expect(schedules).toMatchObject([{ helpers: [] }, { helpers: [] }]);
});

test("Peterson's lock has a schedule once a raised flag is pending", async () => {
  expect((await irOf(peterson())).schedules[0].misfit).toBeNull();
});
