/** Runs four workers at once, each on its own connection, and prints the queue's log. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Lease } from "./policy.js";
import { Queue } from "./queue.js";
import { withScratchRedis } from "./scratch-redis.js";

const JOBS = 20;
const WORKERS = 4;
const LEASE_MS = 30;

/** Works until no job is open. Some attempts fail, and some outlast their lease. */
async function work(queue: Queue, worker: number): Promise<void> {
  while ((await queue.redis.zCard("open")) > 0) {
    const lease = await queue.claim(worker);
    await sleep(Math.random() * 1.2 * LEASE_MS);
    if (lease) await queue.finish(lease, Math.random() < 0.7);
  }
}

/** Stalls, as in a long pause for garbage collection, until another worker has taken the job. */
async function stall(queue: Queue, lease: Lease): Promise<void> {
  while ((await queue.inspect()).tokens.get(lease.job) === lease.token) await sleep(LEASE_MS);
  await queue.finish(lease, true);
}

const log = await withScratchRedis(async (socket) => {
  const queues = await Promise.all(
    Array.from({ length: WORKERS }, () => Queue.connect({ socket, leaseMs: LEASE_MS })),
  );
  try {
    const [first, ...others] = queues;
    for (let i = 0; i < JOBS; i++) await first.enqueue();
    // Worker 1 stalls on its first job, so every run has a late report.
    const lease = await first.claim(1);
    if (!lease) throw new Error("The queue gave out no job.");
    await Promise.all([
      stall(first, lease).then(() => work(first, 1)),
      ...others.map((queue, i) => work(queue, i + 2)),
    ]);
    return await first.log();
  } finally {
    await Promise.all(queues.map((queue) => queue.close()));
  }
});
console.log(log.join("\n"));
