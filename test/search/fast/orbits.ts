/** Counts orbits by trying every permutation on the plain run's graph. It shares no code with the engine. */
import { expect } from "vitest";
import { mapFrom, MapOf, setFrom, SetOf } from "../../../src/runtime/collections.js";
import { idOf } from "../../../src/runtime/intern.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { buildGraph } from "../../../src/search/plain/explore.js";
import { resolveInstance, underSymmetry } from "../../../src/search/plain/load/instances.js";
import {
  BREACHES,
  LOOP_BREACHES,
  type Naming,
  symmetricModel,
  TEXT_BREACHES,
} from "./symmetric-models.js";
import { writeModel } from "../../helpers/models.js";
import { both } from "./both.js";

const orders = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((x, i) => orders(items.toSpliced(i, 1)).map((rest) => [x, ...rest]));

/** Each is a list of functions, one for each class, which leave other values as they are. */
export function permutationsOf(classes) {
  return classes.reduce(
    (all, values) =>
      all.flatMap((front) =>
        orders(values).map((images) => [
          ...front,
          (x) => (values.includes(x) ? images[values.indexOf(x)] : x),
        ]),
      ),
    [[]],
  );
}

/** The value with `change` applied to each of its numbers and strings. */
export function everywhere(value, change) {
  const inner = (part) => everywhere(part, change);
  if (value instanceof SetOf) return setFrom([...value].map(inner));
  if (value instanceof MapOf) return mapFrom([...value].map(inner));
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value !== "object" || value === null) return change(value);
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, inner(part)]));
}

export function orbitsOf(graph, classes, permute) {
  const seen = new Set();
  const permutations = permutationsOf(classes);
  let orbits = 0;
  for (let i = 0; i < graph.states; i++) {
    if (seen.has(idOf(graph.state(i)))) continue;
    orbits++;
    for (const functions of permutations) seen.add(idOf(permute(graph.state(i), ...functions)));
  }
  return orbits;
}

export function symmetric(file, choice = {}) {
  const { model, ir } = both(file);
  const whole = resolveInstance(model, choice);
  const instance = underSymmetry(model, whole);
  return {
    model,
    instance,
    graph: (control = {}) => buildGraph(model, whole, control),
    search: (control = {}) => searchFast(model, ir, instance, control),
  };
}

const MOST_STATES = 20_000;
const blindly = (state, ...functions) =>
  everywhere(state, (x) => functions.reduce((y, f) => f(y), x));

/** Exchanging two values must take the graph to itself, rule for rule. */
function expectAutomorphism(graph, a, b) {
  const swap = (x) => (x === a ? b : x === b ? a : x);
  const images = Array.from({ length: graph.states }, (_, i) =>
    graph.find(everywhere(graph.state(i), swap)),
  );
  const stepsOf = (state, rename) => {
    const steps = [];
    for (let edge = graph.firstEdge(state); edge < graph.firstEdge(state + 1); edge++)
      steps.push(`${graph.edgeLabel(edge).rule} ${rename(graph.edgeTarget(edge))}`);
    return steps.sort().join();
  };
  const isKept = (image, i) =>
    image >= 0 && stepsOf(i, (to) => images[to]) === stepsOf(image, (to) => to);
  expect(images.every(isKept), `${a} and ${b} are interchangeable`).toBe(true);
}

const BREACHES_BY_NAMING = {
  numbers: BREACHES,
  listed: TEXT_BREACHES,
  built: [...TEXT_BREACHES, ...LOOP_BREACHES],
};

const isProcess = (value) => /^(10\d|job_\d+)$/.test(value);

/** Gives whether the model was small enough, and symmetry saved any states. */
export async function expectOrbits(seed: number, naming: Naming = "numbers") {
  const breaches = BREACHES_BY_NAMING[naming];
  const breach = seed % 3 === 2 ? breaches[Math.floor(seed / 3) % breaches.length] : undefined;
  const { graph, search, instance } = symmetric(writeModel(symmetricModel(seed, breach, naming)));
  const whole = await graph({ maxStates: MOST_STATES }).catch(
    (error) => void expect(error.message).toMatch(/limit/),
  );
  if (!whole) return false;
  const found = await search().catch((error) => {
    expect(breach && error.diagnostics.map(({ code }) => code), error.message).toContain(
      "symmetry",
    );
  });
  if (!found) return false;
  const classes = found.symmetry.interchangeable.map(({ values }) => values);
  const processes = classes.filter(([first]) => isProcess(first));
  const hasProcesses = /\b10\d\b|job_/.test(JSON.stringify(whole.state(whole.states - 1)));
  for (const [first, ...rest] of classes)
    for (const other of rest) expectAutomorphism(whole, first, other);
  // A guard breaks nothing if what it compares never meets the state.
  if (!breach && hasProcesses)
    expect(processes.map(({ length }) => length)).toEqual([instance.parameters.n]);
  const plain = classes.filter(([first]) => isProcess(first) || first > 200);
  expect(plain, "only processes and values are interchangeable").toEqual(classes);
  expect(found.states).toBe(orbitsOf(whole, classes, blindly));
  return found.states < whole.states;
}
