import { expect, test } from "vitest";
import { findGrowth, type Growth } from "../../../src/search/plain/growth/probe.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { writeModel } from "../../helpers/models.js";

const model = loadModel(
  writeModel(`import { defineModel, update } from "stdform";
    interface State {
      now: number; due: number | null; debt: number; fuel: number; used: number; log: boolean[];
      slots: { lease?: { n: number } }[];
      jobs: Record<string, { attempts: number; busy: boolean }>;
    }
    const idle = { attempts: 0, busy: false };
    export default defineModel<State>({
      name: "Growing",
      *init() { yield { now: 1000, due: null, debt: 0, fuel: 900, used: 0, log: [], slots: [{}], jobs: { job_1: idle, job_2: idle } }; },
      rules: {
        *Tick(s) { yield { ...s, now: s.now + 10 }; },
        *Arm(s) { yield { ...s, due: s.due === null ? s.now + 30 : null }; },
        *Claim(s) { for (const id in s.jobs) if (!s.jobs[id].busy) yield update(s, (d) => { d.jobs[id] = { attempts: s.jobs[id].attempts + 1, busy: true }; }); },
        *Fail(s) { for (const id in s.jobs) yield update(s, (d) => { d.jobs[id].busy = false; }); },
        *Append(s) { yield { ...s, log: [...s.log, true] }; },
        *Renew(s) { yield { ...s, slots: [{ lease: { n: (s.slots[0].lease?.n ?? 0) + 1 } }] }; },
        *Borrow(s) { yield { ...s, debt: s.debt - 1 }; },
        *Count(s) { if (s.now < 5_000_000) yield { ...s, now: s.now + 1 }; },
        *Wrap(s) { yield { ...s, now: (s.now + 1) % 100_000 }; },
        *Burn(s) { if (s.fuel > 0) yield { ...s, fuel: s.fuel - 1, used: s.used + 1, log: [...s.log, true] }; },
      },
    });`),
);

function growthUnder(rules: string[]) {
  const found: Growth[] = [];
  Array.from(findGrowth(new TransitionSystem(model, resolveInstance(model, { rules })), found));
  return found.map(({ path, sign, rule, bound }) => [
    path.text,
    rule,
    path.condition(`${sign > 0 ? "<=" : ">="} ${bound}`),
  ]);
}

test.each([
  [["Tick", "Arm"], "now", "Tick", "s.now <= 1050"],
  [
    ["Claim", "Fail"],
    "jobs[*].attempts",
    "Claim",
    "Object.values(s.jobs).every((x) => x.attempts <= 5)",
  ],
  [["Append"], "log.length", "Append", "s.log.length <= 5"],
  [
    ["Renew"],
    "slots[*].lease.n",
    "Renew",
    "s.slots.every((x) => (x.lease == null || x.lease.n <= 6))",
  ],
  [["Borrow"], "debt", "Borrow", "s.debt >= -5"],
])("under %s, only %s grows", (rules, ...growth) => {
  expect(growthUnder(rules)).toEqual([growth]);
});

test("each cause of its own is named", () => {
  const paths = growthUnder(["Tick", "Borrow"]).map(([path]) => path);
  expect(paths.sort()).toEqual(["debt", "now"]);
});

test.each(["Count", "Wrap", "Burn"])("%s has a bound, however far off", (rule) => {
  expect(growthUnder([rule])).toEqual([]);
});
