import { defineModel, type MapOf, mapOf, range, setOf, type SetOf, type Steps } from "stdform";
import { type Lease, MAX_ATTEMPTS, outcomeOf } from "./policy.js";

export interface Params {
  readonly jobs: number;
  readonly workers: number;
}

export interface State {
  /** The jobs so far are 1 to this. */
  readonly lastJob: number;
  /** The jobs that are neither done nor dead. */
  readonly open: SetOf<number>;
  /** The jobs whose lease has not run out. */
  readonly leased: SetOf<number>;
  /** The latest token of each job that has been claimed. */
  readonly tokens: MapOf<number, number>;
  /** The attempts whose success the queue has accepted. */
  readonly done: SetOf<{ readonly job: number; readonly token: number }>;
  readonly dead: SetOf<number>;
  /** The leases that the workers believe they hold. */
  readonly holding: SetOf<Lease>;
}

function* init(): Steps<State> {
  yield {
    lastJob: 0,
    open: setOf(),
    leased: setOf(),
    tokens: mapOf(),
    done: setOf(),
    dead: setOf(),
    holding: setOf(),
  };
}

function* Enqueue(s: State, { jobs }: Params): Steps<State> {
  const job = s.lastJob + 1;
  if (job <= jobs) yield { ...s, lastJob: job, open: s.open.with(job) };
}

/** An idle worker takes the oldest open job that is not leased. */
function* Claim(s: State, { workers }: Params): Steps<State> {
  const free = s.open.difference(s.leased);
  for (const worker of range(1, workers))
    for (const job of free) {
      if (s.holding.some((lease) => lease.worker === worker)) continue;
      if (free.some((other) => other < job)) continue;
      const token = s.tokens.getOr(job, 0) + 1;
      yield {
        ...s,
        leased: s.leased.with(job),
        tokens: s.tokens.with(job, token),
        holding: s.holding.with({ worker, job, token }),
      };
    }
}

/** A lease may run out at any time, and its worker is not told. */
function* Expire(s: State): Steps<State> {
  for (const job of s.leased) yield { ...s, leased: s.leased.without(job) };
}

/** The queue accepts a worker's report, of success or failure, if its token is the latest. */
function* Finish(s: State): Steps<State> {
  for (const { worker, job, token } of s.holding)
    for (const ok of [true, false])
      if (token === s.tokens.getOr(job, 0)) {
        const outcome = outcomeOf(ok, token);
        yield {
          ...s,
          open: outcome === "retry" ? s.open : s.open.without(job),
          leased: s.leased.without(job),
          done: outcome === "done" ? s.done.with({ job, token }) : s.done,
          dead: outcome === "dead" ? s.dead.with(job) : s.dead,
          holding: s.holding.without({ worker, job, token }),
        };
      }
}

/** It refuses a report with an older token, and the worker gives the job up. */
function* Refuse(s: State): Steps<State> {
  for (const { worker, job, token } of s.holding)
    if (token !== s.tokens.getOr(job, 0))
      yield { ...s, holding: s.holding.without({ worker, job, token }) };
}

/** A job may be run many times, but at most one success counts. */
function DoneOnce(s: State): boolean {
  return s.done.every((a) => s.done.every((b) => a.job !== b.job || a.token === b.token));
}

/** Each job is open, done or dead. */
function NoneLost(s: State): boolean {
  return range(1, s.lastJob).every(
    (job) => s.open.has(job) || s.dead.has(job) || s.done.some((one) => one.job === job),
  );
}

/** A job queue with leases and fencing tokens. queue.ts is the service. */
export default defineModel<State, Params>({
  name: "JobQueue",
  parameters: { jobs: 2, workers: 2 },
  init,
  rules: { Enqueue, Claim, Expire, Finish, Refuse },
  properties: { DoneOnce, NoneLost },
  lemmas: {
    Enqueued: (s) =>
      s.open.every((job) => job <= s.lastJob) && s.done.every(({ job }) => job <= s.lastJob),
    DoneIsNotOpen: (s) => s.done.every(({ job }) => !s.open.has(job)),
    TokensWereIssued: (s) => s.holding.every(({ job, token }) => token <= s.tokens.getOr(job, 0)),
    OneHolderOfEachToken: (s) =>
      s.holding.every((a) =>
        s.holding.every((b) => a.job !== b.job || a.token !== b.token || a.worker === b.worker),
      ),
    LatestTokenIsOpen: (s) =>
      s.holding.every(({ job, token }) => token !== s.tokens.getOr(job, 0) || s.open.has(job)),
  },
  // Leases can run out for ever, so a search needs a bound. The proof has none.
  constraint: (s) => s.tokens.every((token) => token <= MAX_ATTEMPTS),
});
