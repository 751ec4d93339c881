/** Everything that a model may import from "stdform". */
export { equal } from "./intern.js";
export { allMaps, MapOf, mapOf } from "./map.js";
export { defineModel } from "./model.js";
export type { ChartEvent, ChartStep, Defaults, InstanceDefinition } from "./model.js";
export type { Model, Rule, Steps } from "./model.js";
export { deadlockFree, eventually, leadsTo, terminates } from "./properties.js";
export type { Fairness, Predicate, Property } from "./properties.js";
export { range, setFrom, SetOf, setOf } from "./set.js";
