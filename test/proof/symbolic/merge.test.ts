import { expect, test } from "vitest";
import { BOOL } from "../../../src/compiler/ir/types.js";
import { Circuit } from "../../../src/proof/symbolic/circuit.js";
import { either } from "../../../src/proof/symbolic/merge.js";
import { bitOf, fromBit } from "../../../src/proof/symbolic/values.js";

test("a value that is read at an unknown index keeps its bits where it is written back", () => {
  const c = new Circuit();
  const [isFirst, isWritten, a, b] = [c.input(), c.input(), c.input(), c.input()];
  const [first, second] = [a, b].map(fromBit);
  const read = either(c, BOOL, isFirst, first, second);
  expect(either(c, BOOL, isFirst, read, first)).toBe(first);
  expect(either(c, BOOL, -isFirst, read, second)).toBe(second);

  const elsewhere = bitOf(either(c, BOOL, isWritten, read, first));
  expect(c.valuation(new Set([isWritten, a]))(elsewhere)).toBe(false);
  expect(c.valuation(new Set([isWritten, b]))(elsewhere)).toBe(true);
});
