/** `node main.js FILE…` imports each model, searches it, and prints its behaviour on one line. */
import { pathToFileURL } from "node:url";
import { keyOf, labelOf, START, walk } from "./walk.js";

const MAX_STATES = 50_000;

const failure = (error) => ({ throws: String(error) });

function parametersOf({ parameters: defaults = {} }) {
  const parameters = {};
  for (const [name, value] of Object.entries(defaults))
    Object.defineProperty(parameters, name, {
      enumerable: true,
      get: () => (typeof value === "function" ? value(parameters) : value),
    });
  return { ...parameters };
}

/** The labelled steps from `state`, or from null to the initial states. */
function stepsOf({ init, rules }, parameters, state) {
  const labelled = (action, states) => Array.from(states, (next) => [labelOf(action), next]);
  if (!state) return labelled({ rule: "init" }, init(parameters));
  return Object.entries(rules).flatMap(([rule, run]) =>
    run.each
      ? [...run.each.domain(parameters)].flatMap((argument) =>
          labelled({ rule, argument }, run.each.rule(state, argument, parameters)),
        )
      : labelled({ rule }, run(state, parameters)),
  );
}

function refines(mapping, parameters, before, after) {
  const theirs = mapping.parameters?.(parameters) ?? parameters;
  const [from, to] = [before, after].map((state) => state && mapping.state(state, parameters));
  const allowed = [from, ...stepsOf(mapping.model, theirs, from).map(([, next]) => next)];
  return allowed.some((state) => keyOf(state) === keyOf(to));
}

function systemOf(model) {
  const parameters = parametersOf(model);
  const casesOf = ([name, property]) =>
    property.kind === "forAll"
      ? [...property.domain(parameters)].flatMap((one) => casesOf([name, property.property(one)]))
      : [[name, property]];
  const cases = Object.entries({ ...model.properties, ...model.lemmas }).flatMap(casesOf);
  const failing = (holds) => cases.filter(([, one]) => !holds(one)).map(([name]) => name);
  const allows = (before, after) =>
    !before ||
    !model.stepConstraint ||
    keyOf(before) === keyOf(after) ||
    model.stepConstraint(before, after, parameters);
  return {
    steps: (state) =>
      stepsOf(model, parameters, state).filter(
        ([, next]) => (model.constraint?.(next, parameters) ?? true) && allows(state, next),
      ),
    broken: (state) => failing((one) => typeof one !== "function" || one(state, parameters)),
    brokenByStep: (before, after) =>
      failing((one) =>
        one.kind === "refines"
          ? refines(one, parameters, before, after)
          : one.kind !== "everyStep" || !before || one.holds(before, after, parameters),
      ),
    failure,
  };
}

for (const file of process.argv.slice(2)) {
  const behaviour = await import(pathToFileURL(file).href)
    .then((module) => walk(systemOf(module.default), MAX_STATES))
    .catch((error) => new Map([[START, failure(error)]]));
  if (behaviour.size > MAX_STATES) throw new Error(`${file} has over ${MAX_STATES} states`);
  console.log(JSON.stringify([...behaviour]));
}
