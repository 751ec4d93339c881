import { defineModel, terminates, update, type Steps } from "stdform";

interface Params {
  orders: string[];
  retries: number;
}
interface Order {
  step: "new" | "reserved" | "charged" | "shipped" | "refunding" | "cancelled";
  retriesLeft: number;
}
interface State {
  orders: Record<string, Order>;
}

function* init(p: Params): Steps<State> {
  yield {
    orders: Object.fromEntries(p.orders.map((id) => [id, { step: "new", retriesLeft: p.retries }])),
  };
}

function* move(s: State, from: Order["step"], to: Order["step"]): Steps<State> {
  for (const [id, order] of Object.entries(s.orders))
    if (order.step === from)
      yield update(s, (d) => {
        d.orders[id]!.step = to;
      });
}

const Reserve = (s: State): Steps<State> => move(s, "new", "reserved");
const Charge = (s: State): Steps<State> => move(s, "reserved", "charged");
const Ship = (s: State): Steps<State> => move(s, "charged", "shipped");
const LoseParcel = (s: State): Steps<State> => move(s, "charged", "refunding");
const Refund = (s: State): Steps<State> => move(s, "refunding", "cancelled");

/** A card is declined, and the order starts again while it has retries left. */
function* Decline(s: State): Steps<State> {
  for (const [id, order] of Object.entries(s.orders))
    if (order.step === "reserved")
      yield update(s, (d) => {
        d.orders[id] =
          order.retriesLeft > 0
            ? { step: "new", retriesLeft: order.retriesLeft - 1 }
            : { ...order, step: "cancelled" };
      });
}

/** Orders go through a saga, with retries and a compensation. */
export default defineModel<State, Params>({
  name: "Saga",
  parameters: { orders: ["order-1", "order-2"], retries: 2 },
  init,
  rules: { Reserve, Charge, Decline, Ship, LoseParcel, Refund },
  properties: {
    Ends: terminates({
      until: (s) =>
        Object.values(s.orders).every((o) => o.step === "shipped" || o.step === "cancelled"),
    }),
  },
});
