import { expect } from "vitest";
import { BUNDLED_MODEL } from "../../src/bundle.js";
import { compileModel } from "./compile.js";
import { compareGraphs } from "../../src/graph/compare/compare.js";
import type { Violation } from "../../src/graph/trace.js";
import { equal } from "../../src/runtime/index.js";
import { buildGraph, search } from "../../src/search/plain/explore.js";
import { actionsOf } from "../../src/search/plain/load/grounding.js";
import { type InstanceChoice, resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { findTlc } from "../../src/tools/tlc/find.js";
import { streamTlcGraph } from "../../src/tools/tlc/graph.js";
import { runTlc } from "../../src/tools/tlc/run.js";

export const tlc = await findTlc();

/** Small runs end before Java's optimising compiler pays off. */
export function favourStartUp() {
  process.env.JAVA_TOOL_OPTIONS = "-XX:TieredStopAtLevel=1 -Xmx512m";
}

const compiled = new Map();

/** One instance of a model, ready for the explorer and for TLC. */
export function prepare(file = BUNDLED_MODEL, choice: InstanceChoice = {}) {
  if (!compiled.has(file)) compiled.set(file, [loadModel(file), compileModel(file)]);
  const [model, ir] = compiled.get(file);
  return { model, ir, instance: resolveInstance(model, choice) };
}

type Case = ReturnType<typeof prepare>;

export async function crosscheck({ model, ir, instance }: Case, spec?: string) {
  const graph = await buildGraph(model, instance, {});
  const options = { tlc, spec, actions: actionsOf(model, instance) };
  return compareGraphs(graph, (sink) => streamTlcGraph(ir, instance, options, sink));
}

/** Fails unless the model, run as JavaScript, can take every step of the counterexample. */
export function expectRealRun({ model, instance }: Case, { trace, loop }: Violation) {
  const system = new TransitionSystem(model, instance);
  const seen = (state) => (instance.view ? system.view(state) : state);
  expect(system.initialStates().some((state) => equal(state, trace[0].state))).toBe(true);
  const steps = loop?.rule ? [...trace, { rule: loop.rule, state: trace[loop.to].state }] : trace;
  steps.slice(1).forEach(({ rule, state }, i) => {
    const next = system.successors(steps[i].state);
    const taken = next.some((step) => step.rule === rule && equal(seen(step.state), seen(state)));
    expect(taken, `step ${i + 1}, by ${rule}`).toBe(true);
  });
}

/** TLC's result, once it is seen to agree with the explorer's. */
export async function agreedResult(given: Case, control = { workers: 1 }) {
  const expected = await search(given.model, given.instance, {});
  const result = await runTlc(given.ir, given.instance, { tlc }, control);
  expect(result.violation?.property).toBe(expected.violation?.property);
  if (result.violation) expectRealRun(given, result.violation);
  else expect(result.states).toBe(expected.states);
  if (!expected.violation?.loop)
    expect(result.violation?.trace.length).toBe(expected.violation?.trace.length);
  return result;
}
