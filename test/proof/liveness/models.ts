/** Models with a rank: some of the benchmark's, and small ones for the rarer parts of the rule. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { counterModel, editFile, writeModel } from "../../helpers/models.js";

export function edited(file: string, ...edits: [string | RegExp, string][]) {
  const copy = writeModel(readFileSync(file, "utf8"));
  for (const [from, to] of edits) editFile(copy, from, to);
  return copy;
}

const ranked = (name: string, rank: string, ...edits: [string | RegExp, string][]) =>
  edited(
    path.join(PACKAGE_ROOT, "bench", "liveness", `${name}.ts`),
    [/\bfair: \[/, `rank: ${rank}, fair: [`],
    ...edits,
  );

export const ticketLock = () =>
  ranked(
    "ticket-lock",
    `(s, params) => [s.ticket.get(c) - s.serving, clients(params).some((d) => s.pc.get(d) === "inside") ? 0 : 1]`,
  );

export const withTicketLemmas = (file: string) =>
  edited(file, [
    "constraint:",
    `lemmas: {
      InRange: (s, p) => s.serving <= s.next && clients(p).every((c) => s.pc.get(c) === "idle" || (s.serving <= s.ticket.get(c) && s.ticket.get(c) < s.next)),
      Distinct: (s, p) => clients(p).every((c) => clients(p).every((d) => c === d || s.pc.get(c) === "idle" || s.pc.get(d) === "idle" || s.ticket.get(c) !== s.ticket.get(d))),
      Serving: (s, p) => clients(p).every((c) => s.pc.get(c) !== "inside" || s.ticket.get(c) === s.serving),
      Held: (s, p) => range(s.serving, s.next - 1).every((k) => clients(p).some((c) => s.pc.get(c) !== "idle" && s.ticket.get(c) === k)),
    },
    constraint:`,
  ]);

export const semaphore = () =>
  ranked("semaphore", "(s) => (s.isFree ? 0 : 1)", [
    "properties:",
    "lemmas: { Held: (s) => s.inside.size === (s.isFree ? 0 : 1) }, properties:",
  ]);

/** The stage, the stale messages in the channel that matters, and whether that is empty. */
export const alternatingBit = () =>
  ranked(
    "alternating-bit",
    `(s, params) => s.senderBit === s.receiverBit
      ? [params.items - s.acknowledged, 1, s.data.filter((b) => b !== s.senderBit).length, s.data.length === 0 ? 1 : 0]
      : [params.items - s.acknowledged, 0, s.acks.filter((b) => b !== s.senderBit).length, s.acks.length === 0 ? 1 : 0]`,
  );

/** A counter with the property `Live`. */
export const counter = (rules: Record<string, string>, live: string, start = "[3]", more = "") =>
  counterModel(rules, `properties: { Live: ${live}, ${more} },`, start);

export const DOWN = "x > 0 ? [x - 1] : []";

/** The trigger holds only at the top. Below 0 the counter is stuck, and nothing is awaited. */
export const countdown = (options: string) =>
  counter(
    { Down: DOWN, Off: "x === 0 ? [-1] : []" },
    `leadsTo((s) => s.x === 3, (s) => s.x === 0, { fair: ["Down"], rank: (s) => s.x, ${options} })`,
  );

/** As `countdown`, but no condition in the model tells the states that wait from the others. */
export const detour = (options: string) =>
  counter(
    { Hop: "[[], [0], [1], [2], [5], []][x]", Off: "[[4], [], [], [], [], []][x]" },
    `leadsTo((s) => s.x === 3, (s) => s.x === 0, { fair: ["Hop"], rank: (s) => s.x, ${options} })`,
  );

/** A client's trigger ends before its goal. Its rank rises when it asks, where it does not yet wait. */
export const requests = () =>
  writeModel(`import { defineModel, eachOf, forAll, leadsTo, range, type MapOf } from "stdform";
type Stage = "idle" | "asked" | "queued" | "served";
interface State { readonly pc: MapOf<number, Stage> }
interface Params { readonly n: number }
const clients = ({ n }: Params) => range(1, n);
export default defineModel<State, Params>({
  name: "Requests",
  parameters: { n: 2 },
  *init(params) { yield { pc: clients(params).toMap((): Stage => "idle") }; },
  rules: {
    Ask: eachOf(clients, function* (s: State, k: number) { if (s.pc.get(k) === "idle") yield { pc: s.pc.with(k, "asked") }; }),
    Queue: eachOf(clients, function* (s: State, k: number) { if (s.pc.get(k) === "asked") yield { pc: s.pc.with(k, "queued") }; }),
    Serve: eachOf(clients, function* (s: State, k: number) { if (s.pc.get(k) === "queued") yield { pc: s.pc.with(k, "served") }; }),
    Reset: eachOf(clients, function* (s: State, k: number) { if (s.pc.get(k) === "served") yield { pc: s.pc.with(k, "idle") }; }),
  },
  properties: {
    Served: forAll(clients, (c) => leadsTo((s) => s.pc.get(c) === "asked", (s) => s.pc.get(c) === "served", {
      fair: ["Queue", "Serve"], rank: (s) => (s.pc.get(c) === "asked" ? 1 : 0) })),
  },
});`);

/** The rank of `Done` does not count the ticks of a round, so it must build on `Drains`. */
export const rounds = () =>
  writeModel(`import { defineModel, eventually, leadsTo } from "stdform";
export default defineModel<{ left: number; ticks: number }>({
  name: "Rounds",
  *init() { yield { left: 2, ticks: 0 }; },
  rules: {
    *Tick(s) { if (s.ticks > 0) yield { ...s, ticks: s.ticks - 1 }; },
    *Round(s) { if (s.ticks <= 0 && s.left > 0) yield { left: s.left - 1, ticks: 3 }; },
  },
  properties: {
    Done: eventually((s) => s.left <= 0, { fair: ["Tick", "Round"], rank: (s) => s.left }),
    Drains: leadsTo((s) => s.ticks > 0, (s) => s.ticks <= 0, { fair: ["Tick"], rank: (s) => s.ticks }),
  },
});`);

export const peterson = () =>
  ranked(
    "peterson",
    `(s) => {
      if (s.pc.get(p) === "flagged") return 5;
      const pc = s.pc.get(other(p));
      return s.turn === p ? 0 : pc === "waiting" ? 4 : pc === "inside" ? 3 : pc === "idle" ? 2 : 1;
    }, pending: (s) => s.flag.get(p)`,
  );
