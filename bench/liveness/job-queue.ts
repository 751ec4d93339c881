import { defineModel, eventually, update, type Steps } from "stdform";

interface Params {
  jobs: string[];
  workers: string[];
  maxAttempts: number;
  leaseTicks: number;
}
interface Job {
  status: "ready" | "leased" | "done" | "dead";
  attempts: number;
  lease?: { worker: string; expiresAt: number };
}
interface State {
  now: number;
  jobs: Record<string, Job>;
}

function* init(p: Params): Steps<State> {
  yield {
    now: 0,
    jobs: Object.fromEntries(p.jobs.map((id) => [id, { status: "ready", attempts: 0 }])),
  };
}

function* Claim(s: State, p: Params): Steps<State> {
  for (const worker of p.workers)
    for (const [id, job] of Object.entries(s.jobs))
      if (job.status === "ready")
        yield update(s, (d) => {
          d.jobs[id] = {
            status: "leased",
            attempts: job.attempts + 1,
            lease: { worker, expiresAt: s.now + p.leaseTicks },
          };
        });
}

/** A worker may hang, so this rule is not fair. */
function* Finish(s: State): Steps<State> {
  for (const [id, job] of Object.entries(s.jobs))
    if (job.lease && s.now < job.lease.expiresAt)
      yield update(s, (d) => {
        d.jobs[id] = { status: "done", attempts: job.attempts };
      });
}

function* Reap(s: State, p: Params): Steps<State> {
  for (const [id, job] of Object.entries(s.jobs))
    if (job.lease && job.lease.expiresAt <= s.now)
      yield update(s, (d) => {
        d.jobs[id] = {
          status: job.attempts >= p.maxAttempts ? "dead" : "ready",
          attempts: job.attempts,
        };
      });
}

/** Time matters only while a lease runs. */
function* Tick(s: State): Steps<State> {
  if (Object.values(s.jobs).some((job) => job.lease && s.now < job.lease.expiresAt))
    yield { ...s, now: s.now + 1 };
}

/** A queue with leases, which gives up on a job after some attempts. */
export default defineModel<State, Params>({
  name: "JobQueue",
  parameters: {
    jobs: ["mail", "resize"],
    workers: ["pod-a", "pod-b"],
    maxAttempts: 2,
    leaseTicks: 2,
  },
  assumptions: { someWorker: (p) => p.workers.length > 0 },
  init,
  rules: { Claim, Finish, Reap, Tick },
  properties: {
    AllEnd: eventually(
      (s) => Object.values(s.jobs).every((job) => job.status === "done" || job.status === "dead"),
      { fair: ["Claim", "Reap", "Tick"] },
    ),
  },
});
