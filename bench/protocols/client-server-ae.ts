import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The clients are 1 to `n`. */
  readonly n: number;
  /** The requests are 1 to `requests`. */
  readonly requests: number;
  /** The responses are 1 to `responses`. */
  readonly responses: number;
}

interface Ask {
  readonly client: number;
  readonly request: number;
}

interface Reply {
  readonly client: number;
  readonly response: number;
}

interface State {
  readonly answers: SetOf<readonly [number, number]>;
  readonly asked: SetOf<Ask>;
  readonly replies: SetOf<Reply>;
  readonly received: SetOf<Reply>;
}

function* init(params: Params): Steps<State> {
  const pairs = range(1, params.requests).product(range(1, params.responses));
  for (const answers of pairs.subsets())
    yield { answers, asked: setOf(), replies: setOf(), received: setOf() };
}

function* Request(s: State, params: Params): Steps<State> {
  for (const client of range(1, params.n))
    for (const request of range(1, params.requests))
      yield { ...s, asked: s.asked.with({ client, request }) };
}

function* Respond(s: State): Steps<State> {
  for (const ask of s.asked)
    for (const [request, response] of s.answers)
      if (request === ask.request)
        yield { ...s, replies: s.replies.with({ client: ask.client, response }) };
}

function* Receive(s: State): Steps<State> {
  for (const reply of s.replies) yield { ...s, received: s.received.with(reply) };
}

function OnlyAnswers(s: State): boolean {
  return s.received.every(({ client, response }) =>
    s.asked.some((ask) => ask.client === client && s.answers.has([ask.request, response])),
  );
}

/** A server answers requests. `answers` says which response fits which request. */
export default defineModel<State, Params>({
  name: "ClientServer",
  parameters: { n: 2, requests: 2, responses: 2 },
  assumptions: { sizes: ({ n, requests, responses }) => n >= 1 && requests >= 1 && responses >= 1 },
  init,
  rules: { Request, Respond, Receive },
  properties: { OnlyAnswers },
});
