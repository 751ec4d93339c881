import { expect, test } from "vitest";
import { conform } from "../../src/index.js";
import { counterModel } from "../helpers/models.js";

test("some random runs are long, and a fault far along is still shrunk", async () => {
  const { divergence } = await conform(counterModel({ Add: "[x + 1]", Stay: "[x]" }), {
    start: () => ({ x: 0 }),
    rules: { Add: (c) => (c.x = (c.x + 1) % 128), Stay() {} },
    observe: (c) => c,
    maxTransitions: 10,
  });
  expect(divergence.trace.slice(1).map(({ rule }) => rule)).toEqual(Array(128).fill("Add"));
});
