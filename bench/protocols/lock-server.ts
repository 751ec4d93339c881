import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The clients are 1 to `clients`. */
  readonly clients: number;
  /** The servers are 1 to `servers`. */
  readonly servers: number;
}

interface Link {
  readonly client: number;
  readonly server: number;
}

interface State {
  readonly links: SetOf<Link>;
  readonly free: SetOf<number>;
}

function* init(params: Params): Steps<State> {
  yield { links: setOf(), free: range(1, params.servers) };
}

function* Connect(s: State, params: Params): Steps<State> {
  for (const client of range(1, params.clients))
    for (const server of s.free)
      yield { links: s.links.with({ client, server }), free: s.free.without(server) };
}

function* Disconnect(s: State): Steps<State> {
  for (const link of s.links)
    yield { links: s.links.without(link), free: s.free.with(link.server) };
}

function OneClientEach(s: State): boolean {
  return s.links.every((a) => s.links.every((b) => a.server !== b.server || a.client === b.client));
}

/** Clients connect to servers, each of which has one semaphore. */
export default defineModel<State, Params>({
  name: "LockServers",
  parameters: { clients: 3, servers: 2 },
  assumptions: { sizes: ({ clients, servers }) => clients >= 1 && servers >= 1 },
  init,
  rules: { Connect, Disconnect },
  properties: { OneClientEach },
});
