import { describe, expect, test } from "vitest";
import { induct } from "../../src/index.js";
import { checkedReport } from "../../src/report/stored.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { writeModel } from "../helpers/models.js";
import {
  alternatingBit,
  countdown,
  counter,
  DOWN,
  edited,
  rounds,
  semaphore,
  ticketLock,
  withTicketLemmas,
} from "../proof/liveness/models.js";

/** No fault of a rank may be called a violation. `broken` has names such as "step Down". */
async function cellsOf(file: string, options = {}) {
  const report = await induct(file, options);
  checkedReport("report.json", JSON.parse(JSON.stringify(report)));
  expect(new Set(report.verdicts.map(({ verdict }) => verdict))).toEqual(new Set(["not-run"]));
  const found = report.cells.filter(({ counterexample }) => counterexample);
  const broken = found.map(({ premise, rule }) => `${premise} ${rule ?? ""}`.trim());
  const text = renderTerminal(report, false);
  expect(report.exitCode).toBe(found.length > 0 ? 1 : 0);
  return { report, found, broken, text };
}

const brokenIn = async (file: string, options = {}) => (await cellsOf(file, options)).broken;

describe("the ticket lock", () => {
  const options = { parameters: { n: 2 } };

  test("has no broken cell with its lemmas", async () => {
    expect(await brokenIn(withTicketLemmas(ticketLock()), options)).toEqual([]);
  });

  test("lacks a lemma without them", async () => {
    const { broken, report, text } = await cellsOf(ticketLock(), options);
    expect(broken).toContain("helpful");
    expect(text).toMatch(/nothing fair is sure to lower the rank of Served\(\d\)/);
    expect(report.warnings).toEqual([]);
  });

  test("gets stuck if Leave is not fair", async () => {
    const file = edited(withTicketLemmas(ticketLock()), [`"Enter", "Leave"`, `"Enter"`]);
    const { broken, report } = await cellsOf(file, options);
    expect(broken).toEqual(["helpful"]);
    expect(report.warnings.join()).toContain("no lemma can make the rank of Served fit");
  });
});

test("the semaphore needs strong fairness", async () => {
  expect(await brokenIn(semaphore())).toEqual([]);
  const weak = edited(semaphore(), [`"Leave"], strong: ["Enter"]`, `"Leave", "Enter"]`]);
  const { found, text } = await cellsOf(weak);
  expect(found[0]).toMatchObject({
    premise: "step",
    rule: "Enter",
    counterexample: { instance: "n=2", rank: { before: [0], after: [1] } },
  });
  expect(text).toContain("The rank goes from 0 to 1.");
});

test("a lossy channel needs strong fairness", async () => {
  const options = { parameters: { items: 2 } };
  const file = edited(alternatingBit(), [
    "constraint:",
    `lemmas: {
      Data: (s) => s.data.every((b, i) => b === s.senderBit ? s.data.slice(i).every((c) => c === b) : s.senderBit === s.receiverBit),
      Acks: (s) => s.acks.every((b, i) => b !== s.senderBit || (s.senderBit !== s.receiverBit && s.acks.slice(i).every((c) => c === b))),
    },
    constraint:`,
  ]);
  expect(await brokenIn(file, options)).toEqual([]);
  const weak = edited(file, [
    /"SendAck"\],\s*strong: \["Receive", /,
    `"SendAck", "Receive"], strong: [`,
  ]);
  expect(await brokenIn(weak, options)).toContain("step Lose");
});

test("pending must begin with the trigger, last, and rule out the stuck states", async () => {
  expect(await brokenIn(countdown("pending: (s) => s.x > 0"))).toEqual([]);
  expect(await brokenIn(countdown(""))).toEqual([]);
  expect(await brokenIn(countdown("pending: () => true"))).toEqual(["helpful"]);
  expect(await brokenIn(countdown("pending: (s) => s.x === 3"))).toEqual(["pending Down"]);
  expect(await brokenIn(countdown("pending: (s) => s.x === 1"))).toEqual(["start"]);
});

test("a pending that is false at the start is no violation", async () => {
  const live = `eventually((s) => s.x === 0, { fair: ["Down"], rank: (s) => s.x, pending: (s) => s.x === 1 })`;
  expect(await brokenIn(counter({ Down: DOWN }, live))).toEqual(["start"]);
});

test("terminates allows no step that keeps the state, and no early end", async () => {
  const ends = (until: number, rank = "s.x") =>
    `terminates({ until: (s) => s.x <= ${until}, rank: (s) => ${rank} })`;
  expect(await brokenIn(counter({ Down: DOWN }, ends(0)))).toEqual([]);
  expect(await brokenIn(counter({ Down: DOWN, Idle: "[x]" }, ends(0)))).toEqual([
    "terminates Idle",
  ]);
  expect(await brokenIn(counter({ Down: DOWN }, ends(-1)))).toEqual(["progress"]);
  const { text } = await cellsOf(counter({ Down: DOWN }, ends(0, "s.x - 2")));
  expect(text).toContain("only if it was at least 0");
});

test("a step that keeps the state does not enable a rule", async () => {
  const live = `eventually((s) => s.x <= 0, { fair: ["Idle"], rank: (s) => s.x })`;
  expect(await brokenIn(counter({ Down: DOWN, Idle: "[x]" }, live))).toEqual(["helpful"]);
});

test("eventuallyAlways may leave its goal only by lowering the rank", async () => {
  const settles = (goal: string) =>
    `eventuallyAlways((s) => ${goal}, { fair: ["Down"], rank: (s) => s.x })`;
  const premises = async (file: string) => {
    const { report, broken } = await cellsOf(file);
    expect(broken).toEqual([]);
    return report.cells.map(({ premise }) => premise);
  };
  expect(await premises(counter({ Down: DOWN }, settles("s.x <= 1")))).toContain("closed");
  expect(await premises(counter({ Down: DOWN }, settles("s.x !== 1")))).toContain("settles");
  const again = counter({ Down: DOWN, Up: "x === 0 ? [1] : []" }, settles("s.x <= 0"));
  expect(await brokenIn(again)).toEqual(["settles Up"]);
});

test("a rank that fails only in a larger instance is no pass", async () => {
  const file = writeModel(`import { defineModel, terminates } from "stdform";
export default defineModel<{ x: number }, { n: number }>({
  name: "M", parameters: { n: 2 },
  *init({ n }) { yield { x: n }; },
  rules: { *Down(s, { n }) { if (s.x > 0) yield { x: n === 5 ? s.x : s.x - 1 }; } },
  properties: { Ends: terminates({ until: (s) => s.x <= 0, rank: (s) => s.x }) },
});`);
  const { report } = await induct(file).catch((error) => error);
  expect(report.exitCode).toBe(3);
  expect(report.warnings.join()).toContain("Down must lower the rank, but takes it from 5 to 5");
});

test("a property that builds on another has no broken cell", async () => {
  expect(await brokenIn(rounds())).toEqual([]);
  const { text } = await cellsOf(rounds(), { properties: ["Done"] });
  expect(text).toContain("Assumed for the rank of Done, but not looked at: Drains.");
});

test("a step that changes only the history keeps the state", async () => {
  const withHistory = (fair: string) =>
    writeModel(`import { defineModel, eventually } from "stdform";
export default defineModel<{ x: number }, {}, number>({
  name: "M",
  *init() { yield { x: 3 }; },
  rules: { *Down(s) { if (s.x > 0) yield { x: s.x - 1 }; }, *Idle(s) { yield s; } },
  history: { init: () => 0, next: (steps) => steps + 1 },
  lemmas: { Counts: (s, params, steps) => steps >= 3 - s.x },
  properties: { Live: eventually((s) => s.x <= 0, { fair: ["${fair}"], rank: (s) => s.x }) },
});`);
  expect(await brokenIn(withHistory("Down"))).toEqual([]);
  expect(await brokenIn(withHistory("Idle"))).toEqual(["helpful"]);
});

test("the cell of a helper reads the argument of the step", async () => {
  // Step(c) is the helper. It keeps the rank only in a state that no run reaches.
  const file =
    writeModel(`import { defineModel, eachOf, eventually, forAll, range, setOf, type SetOf } from "stdform";
interface State { readonly done: SetOf<number>; readonly isJammed: boolean; readonly flips: boolean }
const clients = () => range(1, 3);
export default defineModel<State>({
  name: "M",
  *init() { yield { done: setOf(), isJammed: false, flips: false }; },
  rules: {
    Step: eachOf(clients, function* (s: State, c: number) {
      yield { ...s, flips: !s.flips, done: s.isJammed && c === 2 ? s.done : s.done.with(c) };
    }),
  },
  properties: {
    Live: forAll(clients, (c) => eventually((s) => s.done.has(c), { fair: ["Step"], rank: () => 0 })),
  },
});`);
  const { found } = await cellsOf(file);
  expect(found).toMatchObject([
    { premise: "taken", counterexample: { arguments: [2], choices: { c: 2 } } },
  ]);
});
