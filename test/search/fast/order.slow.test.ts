import { expect, test } from "vitest";
import { streamFastGraph } from "../../../src/search/fast/source.js";
import { buildGraph } from "../../../src/search/plain/explore.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { CORPUS, corpusSample, modelSample } from "../../differential/samples.js";
import { scratchFolder } from "../../helpers/models.js";

/** The same numbers mean the same counterexample, and the same counts when it is found. */
async function expectSameNumbers({ model, ir }) {
  const instance = resolveInstance(model);
  const graph = await buildGraph(model, instance);
  const numbers: number[] = [];
  const sink = { state: (_, state) => void numbers.push(graph.find(state)), edge() {} };
  await streamFastGraph(ir, instance, { model }, sink);
  expect(numbers).toEqual([...Array(graph.states).keys()]);
}

test.each(CORPUS)("both engines number the states of %s alike", (name) =>
  expectSameNumbers(corpusSample(name)),
);

test.each([...Array(60).keys()])(
  "both engines number the states of random model %i alike",
  (seed) => expectSameNumbers(modelSample(seed, scratchFolder())),
);
