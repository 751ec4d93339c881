import {
  defineModel,
  eachOf,
  forAll,
  leadsTo,
  range,
  type MapOf,
  type SetOf,
  type Steps,
} from "stdform";

interface Params {
  readonly n: number;
}
interface State {
  readonly next: number;
  readonly serving: number;
  readonly pc: MapOf<number, "idle" | "waiting" | "inside">;
  readonly ticket: MapOf<number, number>;
}

const clients = (params: Params): SetOf<number> => range(1, params.n);

function* init(params: Params): Steps<State> {
  yield {
    next: 0,
    serving: 0,
    pc: clients(params).toMap(() => "idle"),
    ticket: clients(params).toMap(() => 0),
  };
}

function* Take(s: State, c: number): Steps<State> {
  if (s.pc.get(c) === "idle")
    yield { ...s, next: s.next + 1, pc: s.pc.with(c, "waiting"), ticket: s.ticket.with(c, s.next) };
}

function* Enter(s: State, c: number): Steps<State> {
  if (s.pc.get(c) === "waiting" && s.ticket.get(c) === s.serving)
    yield { ...s, pc: s.pc.with(c, "inside") };
}

function* Leave(s: State, c: number): Steps<State> {
  if (s.pc.get(c) === "inside") yield { ...s, serving: s.serving + 1, pc: s.pc.with(c, "idle") };
}

/** Clients draw numbered tickets, and are served in that order. */
export default defineModel<State, Params>({
  name: "TicketLock",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: {
    Take: eachOf(clients, Take),
    Enter: eachOf(clients, Enter),
    Leave: eachOf(clients, Leave),
  },
  properties: {
    Served: forAll(clients, (c) =>
      leadsTo(
        (s) => s.pc.get(c) === "waiting",
        (s) => s.pc.get(c) === "inside",
        { fair: ["Enter", "Leave"] },
      ),
    ),
  },
  constraint: (s) => s.next <= 6,
});
