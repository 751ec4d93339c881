/** Small models whose liveness properties have ranks, as source text. */

const IMPORTS = `import { alwaysEventually, defineModel, eachOf, eventually, eventuallyAlways, forAll,
  leadsTo, range, setOf, terminates, type MapOf, type SetOf } from "stdform";
interface Params { readonly n: number }
const clients = ({ n }: Params): SetOf<number> => range(1, n);`;

const SIZES = "parameters: { n: 3 }, assumptions: { sized: ({ n }) => n >= 1 },";

/** A ticket lock. Each ticket that is out has a holder, who is the only one. */
export const TICKET_LOCK = `${IMPORTS}
interface State {
  readonly next: number;
  readonly serving: number;
  readonly pc: MapOf<number, "idle" | "waiting" | "inside">;
  readonly ticket: MapOf<number, number>;
}
const stage = (s: State): number => (s.pc.keys().some((c) => s.pc.get(c) === "inside") ? 0 : 1);
const holds = (s: State, c: number, t: number): boolean => s.pc.get(c) !== "idle" && s.ticket.get(c) === t;

export default defineModel<State, Params>({
  name: "Tickets", ${SIZES}
  *init(params) {
    const all = clients(params);
    yield { next: 0, serving: 0, pc: all.toMap(() => "idle"), ticket: all.toMap(() => 0) };
  },
  rules: {
    Take: eachOf(clients, function* (s, c) {
      if (s.pc.get(c) === "idle")
        yield { ...s, next: s.next + 1, pc: s.pc.with(c, "waiting"), ticket: s.ticket.with(c, s.next) };
    }),
    Enter: eachOf(clients, function* (s, c) {
      if (s.pc.get(c) === "waiting" && s.ticket.get(c) === s.serving) yield { ...s, pc: s.pc.with(c, "inside") };
    }),
    Leave: eachOf(clients, function* (s, c) {
      if (s.pc.get(c) === "inside") yield { ...s, serving: s.serving + 1, pc: s.pc.with(c, "idle") };
    }),
  },
  properties: {
    Served: forAll(clients, (c) =>
      leadsTo((s) => s.pc.get(c) === "waiting", (s) => s.pc.get(c) === "inside", {
        fair: ["Enter", "Leave"],
        rank: (s) => [s.ticket.get(c) - s.serving, stage(s)],
      })),
  },
  lemmas: {
    Ordered: (s) => s.serving <= s.next,
    Out: (s, params) => clients(params).every((c) =>
      s.pc.get(c) === "idle" || (s.serving <= s.ticket.get(c) && s.ticket.get(c) < s.next)),
    Turn: (s, params) => clients(params).every((c) => s.pc.get(c) !== "inside" || s.ticket.get(c) === s.serving),
    Held: (s, params) => range(s.serving, s.next - 1).every((t) => clients(params).some((c) => holds(s, c, t))),
    Unique: (s, params) => clients(params).every((c) => clients(params).every((d) =>
      c === d || s.pc.get(c) === "idle" || !holds(s, d, s.ticket.get(c)))),
  },
  constraint: (s) => s.next <= 5,
});
`;

/** A semaphore with no queue. A client that is turned away asks again. */
export const SEMAPHORE = `${IMPORTS}
interface State { readonly holder: number; readonly waiting: SetOf<number> }

export default defineModel<State, Params>({
  name: "Gate", ${SIZES}
  *init() { yield { holder: 0, waiting: setOf() }; },
  rules: {
    Ask: eachOf(clients, function* (s, c) {
      if (s.holder !== c) yield { ...s, waiting: s.waiting.with(c) };
    }),
    Enter: eachOf(clients, function* (s, c) {
      if (s.waiting.has(c) && s.holder === 0) yield { holder: c, waiting: s.waiting.without(c) };
    }),
    *Leave(s) { yield { ...s, holder: 0 }; },
  },
  properties: {
    Served: forAll(clients, (c) =>
      leadsTo((s) => s.waiting.has(c), (s) => s.holder === c, {
        fair: ["Leave"], strong: ["Enter"],
        rank: (s) => (s.holder === 0 ? 0 : 1),
      })),
  },
});
`;

/** A counter that `Up` takes to n, beside a light that `rules` may switch. */
export const counter = (properties: string, rules = "", guard = "s.x < n"): string => `${IMPORTS}
export default defineModel<{ x: number; on: boolean }, Params>({
  name: "Count", ${SIZES}
  *init() { yield { x: 0, on: false }; },
  rules: { *Up(s, { n }) { if (${guard}) yield { ...s, x: s.x + 1 }; }, ${rules} },
  properties: { ${properties} },
  lemmas: { Within: (s, { n }) => 0 <= s.x && s.x <= n },
});
`;

const RANK = "rank: (s, { n }) => n - s.x";
const FULL = "(s, { n }) => s.x === n";

export const ENDS = `Ends: terminates({ until: ${FULL}, ${RANK} }),`;
export const FILLS = `Fills: eventually(${FULL}, { fair: ["Up"], ${RANK} }),`;
export const STAYS_FULL = `StaysFull: eventuallyAlways(${FULL}, { fair: ["Up"], ${RANK} }),`;
export const FLICKER = "*Flicker(s) { yield { ...s, on: !s.on }; },";

/** The light goes on again and again, but only while the counter rises. */
export const SETTLING = counter(
  `Dark: eventuallyAlways((s) => !s.on, { fair: ["Off"], rank: (s, { n }) => [n - s.x, s.on ? 1 : 0] }),`,
  `*On(s, { n }) { if (s.x < n) yield { x: s.x + 1, on: true }; },
   *Off(s) { yield { ...s, on: false }; },`,
);

/** The rank of `Lit` says nothing of the counter, for which it rests on `Full`. */
export const LAYERED = counter(
  `Full: alwaysEventually(${FULL}, { fair: ["Up"], ${RANK} }),
   Lit: eventually((s) => s.on, { strong: ["Up"], fair: ["Light"], rank: (s, { n }) => (s.x === n ? 0 : 1) }),`,
  "*Light(s, { n }) { if (s.x === n) yield { ...s, on: true }; },",
);

/** Two rules take turns, and are fair only as a group. */
export const GROUPED = counter(
  `Fills: eventually(${FULL}, { fair: [["Jump", "Up"]], ${RANK} }),
   FillsToo: eventually(${FULL}, { strong: [["Up", "Jump"]], ${RANK} }),`,
  `${FLICKER}
   Jump: eachOf(clients, function* (s, k, { n }) { if (s.on && s.x + k <= n) yield { ...s, x: s.x + k }; }),`,
  "!s.on && s.x < n",
);
