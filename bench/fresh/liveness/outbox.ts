import { defineModel, forAll, leadsTo, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly orders: readonly string[];
}
interface State {
  readonly placed: SetOf<string>;
  /** The rows that are not yet marked as sent, oldest first. */
  readonly outbox: readonly string[];
  readonly relay: "idle" | "published" | "down";
  readonly topic: readonly string[];
  readonly shipped: SetOf<string>;
}

function* init(): Steps<State> {
  yield { placed: setOf(), outbox: [], relay: "idle", topic: [], shipped: setOf() };
}

function* Place(s: State, params: Params): Steps<State> {
  for (const order of params.orders)
    if (!s.placed.has(order))
      yield { ...s, placed: s.placed.with(order), outbox: [...s.outbox, order] };
}

function* Publish(s: State): Steps<State> {
  if (s.relay === "idle" && s.outbox.length > 0)
    yield { ...s, relay: "published", topic: [...s.topic, s.outbox[0]] };
}

function* MarkSent(s: State): Steps<State> {
  if (s.relay === "published") yield { ...s, relay: "idle", outbox: s.outbox.slice(1) };
}

function* Crash(s: State): Steps<State> {
  if (s.relay !== "down") yield { ...s, relay: "down" };
}

function* Restart(s: State): Steps<State> {
  if (s.relay === "down") yield { ...s, relay: "idle" };
}

function* Consume(s: State): Steps<State> {
  if (s.topic.length > 0)
    yield { ...s, topic: s.topic.slice(1), shipped: s.shipped.with(s.topic[0]) };
}

/** A transactional outbox whose relay may crash at any time, and then publishes a row again. */
export default defineModel<State, Params>({
  name: "Outbox",
  parameters: { orders: ["o1", "o2"] },
  init,
  rules: { Place, Publish, MarkSent, Crash, Restart, Consume },
  properties: {
    Shipped: forAll(
      (params: Params) => params.orders,
      (order) =>
        leadsTo(
          (s) => s.placed.has(order),
          (s) => s.shipped.has(order),
          { fair: ["Restart", "Consume"], strong: ["Publish", "MarkSent"] },
        ),
    ),
  },
  constraint: (s) => s.topic.length <= 3,
});
