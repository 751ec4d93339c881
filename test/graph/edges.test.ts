import { execa } from "execa";
import { expect, test } from "vitest";
import { EdgeList } from "../../src/graph/edges.js";

const EDGES = 1_000_000;

function filled(actionOf) {
  const edges = new EdgeList();
  for (let i = 0; i < EDGES; i++) edges.add(actionOf(i), i);
  return edges;
}

test.each([0, 1500, 700_000, EDGES])(
  "edges keep their actions if those pass 255 at edge %i",
  (wide) => {
    const actionOf = (i) => (i < wide ? i % 256 : 256 + (i % 60_000));
    const { rule, target } = filled(actionOf);
    expect(
      [...Array(EDGES).keys()].filter((i) => rule[i] !== actionOf(i) || target[i] !== i),
    ).toEqual([]);
  },
);

test("a process that holds large graphs can still start another", async () => {
  const held = Array.from({ length: 12 }, () => filled(() => 0));
  expect((await execa(process.execPath, ["-p", `${held.length}`])).stdout).toBe("12");
});
