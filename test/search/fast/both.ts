import { expect } from "vitest";
import { compareGraphs } from "../../../src/graph/compare/compare.js";
import { streamFastGraph } from "../../../src/search/fast/source.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { buildGraph, search } from "../../../src/search/plain/explore.js";
import { compileModel } from "../../helpers/compile.js";
import type { Instance } from "../../../src/graph/instance.js";
import { type InstanceChoice, resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import type { RunControl } from "../../../src/support/control.js";
import { StdformError } from "../../../src/support/errors.js";

/** A result as text, or the error that a user would see. */
const outcome = (run: Promise<unknown>) =>
  run.then(
    (result) => JSON.parse(JSON.stringify(result)),
    (error) => {
      if (!(error instanceof StdformError)) throw error;
      return { exitCode: error.exitCode, error: error.message };
    },
  );

/** One model under both engines. */
export function both(file: string) {
  const model = loadModel(file);
  const ir = compileModel(file);
  const instanceOf = (choice: InstanceChoice | Instance) =>
    "label" in choice ? choice : resolveInstance(model, choice);
  return {
    model,
    ir,
    /** What both engines give, which must be the same to the last state of a counterexample. */
    async agreed(choice: InstanceChoice | Instance = {}, control: RunControl = {}) {
      const instance = instanceOf(choice);
      const plain = await outcome(search(model, instance, control));
      expect(await outcome(searchFast(model, ir, instance, control))).toEqual(plain);
      return plain;
    },
    async differences(choice: InstanceChoice | Instance = {}, compiled = ir) {
      const instance = instanceOf(choice);
      const graph = await buildGraph(model, instance);
      const feed = (sink) => streamFastGraph(compiled, instance, { model }, sink);
      return (await compareGraphs(graph, feed)).differences;
    },
  };
}
