/** Everything that a model may import from "stdform". */
export { BagOf, bagFrom, bagOf } from "./bag.js";
export { MapOf, SetOf, allMaps, mapOf, range, setFrom, setOf } from "./collections.js";
export { isPrefix, permutations, prefixes, reachableFrom, transitiveClosure } from "./derived.js";
export { equal } from "./intern.js";
export { defineModel, eachOf } from "./model.js";
export type {
  ChartEvent,
  ChartStep,
  Defaults,
  History,
  InstanceDefinition,
  Lemma,
  Model,
  Rule,
  Steps,
} from "./model.js";
export {
  alwaysEventually,
  deadlockFree,
  eventually,
  eventuallyAlways,
  everyStep,
  forAll,
  leadsTo,
  refines,
  sometimes,
  terminates,
} from "./properties.js";
export type { Fairness, Predicate, Property, Rank } from "./properties.js";
export { update } from "./update.js";
export type { Draft } from "./update.js";
