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
  readonly servers: number;
  readonly maxConnections: number;
}
interface Server {
  readonly status: "serving" | "draining" | "stopped";
  readonly connections: number;
}
interface State {
  readonly servers: MapOf<number, Server>;
  /** The servers that the load balancer believes to be healthy. */
  readonly routed: SetOf<number>;
}

const ids = (params: Params): SetOf<number> => range(1, params.servers);

const changed = (s: State, id: number, server: Server): State => ({
  ...s,
  servers: s.servers.with(id, server),
});

function* init(params: Params): Steps<State> {
  yield {
    servers: ids(params).toMap((): Server => ({ status: "serving", connections: 0 })),
    routed: ids(params),
  };
}

function* Connect(s: State, params: Params): Steps<State> {
  for (const id of s.routed) {
    const server = s.servers.get(id);
    if (server.connections < params.maxConnections)
      yield changed(s, id, { ...server, connections: server.connections + 1 });
  }
}

function* Close(s: State, id: number): Steps<State> {
  const server = s.servers.get(id);
  if (server.connections > 0)
    yield changed(s, id, { ...server, connections: server.connections - 1 });
}

function* Terminate(s: State, id: number): Steps<State> {
  const server = s.servers.get(id);
  if (server.status === "serving") yield changed(s, id, { ...server, status: "draining" });
}

function* HealthCheck(s: State, id: number): Steps<State> {
  const isHealthy = s.servers.get(id).status === "serving";
  yield { ...s, routed: isHealthy ? s.routed.with(id) : s.routed.without(id) };
}

function* Stop(s: State, id: number): Steps<State> {
  const server = s.servers.get(id);
  if (server.status === "draining" && server.connections === 0 && !s.routed.has(id))
    yield changed(s, id, { ...server, status: "stopped" });
}

function* Boot(s: State, id: number): Steps<State> {
  if (s.servers.get(id).status === "stopped")
    yield changed(s, id, { status: "serving", connections: 0 });
}

/** Graceful shutdown behind a load balancer, which learns of it from its health checks. */
export default defineModel<State, Params>({
  name: "Drain",
  parameters: { servers: 2, maxConnections: 2 },
  assumptions: { sizes: ({ servers, maxConnections }) => servers >= 1 && maxConnections >= 1 },
  init,
  rules: {
    Connect,
    Close: eachOf(ids, Close),
    Terminate: eachOf(ids, Terminate),
    HealthCheck: eachOf(ids, HealthCheck),
    Stop: eachOf(ids, Stop),
    Boot: eachOf(ids, Boot),
  },
  properties: {
    Stops: forAll(ids, (id) =>
      leadsTo(
        (s) => s.servers.get(id).status === "draining",
        (s) => s.servers.get(id).status === "stopped",
        { fair: ["Close", "HealthCheck", "Stop"] },
      ),
    ),
  },
});
