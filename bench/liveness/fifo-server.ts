import { defineModel, forAll, leadsTo, type Steps } from "stdform";

interface Params {
  clients: string[];
}
interface State {
  queue: string[];
  serving: string | null;
}

function* init(): Steps<State> {
  yield { queue: [], serving: null };
}

function* Request(s: State, p: Params): Steps<State> {
  for (const client of p.clients)
    if (!s.queue.includes(client) && s.serving !== client)
      yield { ...s, queue: [...s.queue, client] };
}

function* Accept(s: State): Steps<State> {
  if (s.serving === null && s.queue.length > 0)
    yield { queue: s.queue.slice(1), serving: s.queue[0]! };
}

function* Respond(s: State): Steps<State> {
  if (s.serving !== null) yield { ...s, serving: null };
}

/** A server that takes one request at a time, in the order of arrival. */
export default defineModel<State, Params>({
  name: "FifoServer",
  parameters: { clients: ["web", "mobile", "cron"] },
  init,
  rules: { Request, Accept, Respond },
  properties: {
    Served: forAll(
      (p) => p.clients,
      (client) =>
        leadsTo(
          (s) => s.queue.includes(client),
          (s) => s.serving === client,
          { fair: ["Accept", "Respond"] },
        ),
    ),
  },
});
