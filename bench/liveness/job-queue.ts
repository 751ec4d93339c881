import { defineModel, eventually, setOf, sometimes, update, type SetOf, type Steps } from "stdform";
import { afterFailure, isExpired, Status, type Job, type JobId, type WorkerId } from "./queue.js";

interface Params {
  jobs: string[];
  workers: string[];
  maxAttempts: number;
  leaseTicks: number;
}
interface State {
  now: number;
  nextToken: number;
  jobs: Record<JobId, Job>;
  holding: Record<WorkerId, { jobId: JobId; token: number } | null>;
  deadLetters: SetOf<JobId>;
  commits: { jobId: JobId; token: number }[];
}

const jobIds = (p: Params) => p.jobs;
const workerIds = (p: Params) => p.workers;

function* init(p: Params): Steps<State> {
  yield {
    now: 0,
    nextToken: 1,
    jobs: Object.fromEntries(
      jobIds(p).map((id) => [id, { id, status: Status.Ready, attempts: 0 }]),
    ),
    holding: Object.fromEntries(workerIds(p).map((w) => [w, null])),
    deadLetters: setOf(),
    commits: [],
  };
}

function release(d: State, job: Job, p: Params) {
  delete job.lease;
  job.status = afterFailure(job.attempts, p.maxAttempts);
  if (job.status === Status.Dead) d.deadLetters = d.deadLetters.with(job.id);
}

function* Claim(s: State, p: Params): Steps<State> {
  for (const worker of workerIds(p)) {
    if (s.holding[worker]) continue;
    for (const job of Object.values(s.jobs)) {
      if (job.status !== Status.Ready) continue;
      const d = structuredClone(s);
      const j = d.jobs[job.id]!;
      j.status = Status.Leased;
      j.attempts++;
      j.lease = { worker, token: d.nextToken++, expiresAt: s.now + p.leaseTicks };
      d.holding[worker] = { jobId: job.id, token: j.lease.token };
      yield d;
    }
  }
}

function* Commit(s: State): Steps<State> {
  for (const [worker, held] of Object.entries(s.holding)) {
    if (!held) continue;
    yield update(s, (d) => {
      const job = d.jobs[held.jobId]!;
      if (job.status === Status.Leased && job.lease?.token === held.token) {
        job.status = Status.Done;
        delete job.lease;
        d.commits.push(held);
      }
      d.holding[worker] = null;
    });
  }
}

function* Fail(s: State, p: Params): Steps<State> {
  for (const [worker, held] of Object.entries(s.holding)) {
    if (!held) continue;
    const d = structuredClone(s);
    const job = d.jobs[held.jobId]!;
    if (job.status === Status.Leased && job.lease?.token === held.token) release(d, job, p);
    d.holding[worker] = null;
    yield d;
  }
}

function* Reap(s: State, p: Params): Steps<State> {
  for (const job of Object.values(s.jobs))
    if (job.lease && isExpired(job.lease, s.now)) {
      const d = structuredClone(s);
      release(d, d.jobs[job.id]!, p);
      yield d;
    }
}

function* Tick(s: State): Steps<State> {
  // time only matters while a lease is running
  if (Object.values(s.jobs).some((j) => j.lease && !isExpired(j.lease, s.now)))
    yield { ...s, now: s.now + 1 };
}

/** A job queue with leases, retries and dead letters, in the style of the service in queue.ts. */
export default defineModel<State, Params>({
  name: "JobQueue",
  parameters: {
    jobs: ["job_01HX", "job_02KZ"],
    workers: ["pod-a", "pod-b"],
    maxAttempts: 2,
    leaseTicks: 2,
  },
  assumptions: { someWorker: (p) => p.workers.length > 0 },
  init,
  rules: { Claim, Commit, Fail, Reap, Tick },
  properties: {
    NoDoubleCommit: (s) => new Set(s.commits.map((c) => c.jobId)).size === s.commits.length,
    AllFinish: eventually(
      (s: State) =>
        Object.values(s.jobs).every((j) => [Status.Done, Status.Dead].includes(j.status)),
      { fair: ["Claim", "Commit", "Reap", "Tick"] },
    ),
    SomeDead: sometimes((s: State) => s.deadLetters.size > 0),
  },
});
