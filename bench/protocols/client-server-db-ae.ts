import { defineModel, type MapOf, mapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The clients are 1 to `n`. */
  readonly n: number;
  /** The requests are 1 to `requests`. */
  readonly requests: number;
  /** The responses are 1 to `responses`. */
  readonly responses: number;
  /** The ids of queries are 1 to `ids`. */
  readonly ids: number;
}

interface Ask {
  readonly client: number;
  readonly request: number;
}

interface Reply {
  readonly client: number;
  readonly response: number;
}

interface Query {
  readonly id: number;
  readonly request: number;
}

interface Result {
  readonly id: number;
  readonly response: number;
}

interface State {
  readonly answers: SetOf<readonly [number, number]>;
  readonly asked: SetOf<Ask>;
  readonly replies: SetOf<Reply>;
  readonly received: SetOf<Reply>;
  readonly queries: SetOf<Query>;
  readonly results: SetOf<Result>;
  readonly clientOf: MapOf<number, number>;
}

function* init(params: Params): Steps<State> {
  const pairs = range(1, params.requests).product(range(1, params.responses));
  for (const answers of pairs.subsets())
    yield {
      answers,
      asked: setOf(),
      replies: setOf(),
      received: setOf(),
      queries: setOf(),
      results: setOf(),
      clientOf: mapOf(),
    };
}

function* Request(s: State, params: Params): Steps<State> {
  for (const client of range(1, params.n))
    for (const request of range(1, params.requests))
      yield { ...s, asked: s.asked.with({ client, request }) };
}

function* Forward(s: State, params: Params): Steps<State> {
  for (const { client, request } of s.asked)
    for (const id of range(1, params.ids))
      if (!s.clientOf.has(id))
        yield {
          ...s,
          clientOf: s.clientOf.with(id, client),
          queries: s.queries.with({ id, request }),
        };
}

function* LookUp(s: State): Steps<State> {
  for (const query of s.queries)
    for (const [request, response] of s.answers)
      if (request === query.request)
        yield { ...s, results: s.results.with({ id: query.id, response }) };
}

function* Respond(s: State): Steps<State> {
  for (const { id, response } of s.results)
    if (s.clientOf.has(id))
      yield { ...s, replies: s.replies.with({ client: s.clientOf.get(id), response }) };
}

function* Receive(s: State): Steps<State> {
  for (const reply of s.replies) yield { ...s, received: s.received.with(reply) };
}

function OnlyAnswers(s: State): boolean {
  return s.received.every(({ client, response }) =>
    s.asked.some((ask) => ask.client === client && s.answers.has([ask.request, response])),
  );
}

/** A server answers requests from a database. `answers` says which response fits which request. */
export default defineModel<State, Params>({
  name: "ClientServerDatabase",
  parameters: { n: 2, requests: 2, responses: 2, ids: 2 },
  assumptions: {
    sizes: ({ n, requests, responses, ids }) =>
      n >= 1 && requests >= 1 && responses >= 1 && ids >= 1,
  },
  init,
  rules: { Request, Forward, LookUp, Respond, Receive },
  properties: { OnlyAnswers },
});
