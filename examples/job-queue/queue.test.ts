import assert from "node:assert/strict";
import { test } from "node:test";
import { conform } from "stdform";
import { model } from "./generated/model.types.js";
import { Queue } from "./queue.js";
import { withScratchRedis } from "./scratch-redis.js";

/** So long that a lease runs out only when the driver ends it. */
const leaseMs = 86_400_000;

async function testQueue(socket: string): Promise<void> {
  const { divergence, coverage, summary } = await conform(model, {
    start: async () => {
      const queue = await Queue.connect({ socket, leaseMs });
      await queue.redis.flushDb();
      return queue;
    },
    rules: {
      Enqueue: (queue) => queue.enqueue(),
      Claim: async (queue, { worker }, { after }) => {
        const lease = await queue.claim(worker);
        assert(lease?.worker === worker && after.holding.has(lease), "a wrong lease");
      },
      Expire: (queue, { job }) => queue.redis.pExpire(`lease:${job}`, 0),
      Finish: (queue, { ok, ...lease }) => queue.finish(lease, ok),
      Refuse: (queue, lease) => queue.finish(lease, true),
    },
    observe: (queue) => queue.inspect(),
    stop: (queue) => queue.close(),
    callTimeout: 60,
  });
  if (divergence) assert.fail(divergence.message);
  assert.equal(coverage.taken, coverage.of, summary);
  console.log(summary);
}

await test("the queue takes every step of its model", () => withScratchRedis(testQueue));
