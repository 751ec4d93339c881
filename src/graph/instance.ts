/**
 * The types of states, parameters and instances. An instance is what one search checks: a model
 * with values for its parameters, and a choice of its rules and properties.
 */
import type { CoreForm, CoreProperty, OfForm } from "../properties/core.js";
import type { Model, Predicate, Rank } from "../runtime/index.js";
import type { EveryStep, Refines } from "../runtime/properties.js";

/** A state as the model sees it: a record of runtime values. */
export type State = Readonly<Record<string, unknown>>;
export type Parameters = Readonly<Record<string, unknown>>;
export type AnyModel = Model<State, Parameters, unknown>;

/** One finite case of a model: its parameters, rules and properties, all validated. */
export interface Instance {
  /** For display: "n=3, rules SR1,SR2", or "default". */
  readonly label: string;
  /** A value for each parameter; together they satisfy the assumptions. */
  readonly parameters: Parameters;
  /** The rules to run, in the model's order. */
  readonly rules: readonly string[];
  /** The properties to check, in the model's order. With a subset of the rules, only safety. */
  readonly properties: readonly string[];
  /** Whether states with equal views count as one. */
  readonly view: boolean;
  /** Present if states that differ by a permutation of interchangeable values count as one. */
  readonly symmetry?: true;
}

export type StatePredicate = Predicate<State, Parameters>;
export type StateRank = Rank<State, Parameters>;
export type StepPredicate = EveryStep<State, Parameters>["holds"];
export type Mapping = Pick<Refines<State, Parameters>, "model" | "state" | "parameters">;

/** A core property whose terms are the model's own closures. */
export type RunProperty = CoreProperty<StatePredicate, StepPredicate, Mapping, StateRank>;

export interface CaseId {
  /** The property's name. */
  readonly name: string;
  /** A value for each `forAll` around it, outermost first. */
  readonly arguments: readonly unknown[];
}

/** A property of an instance, with one value for each `forAll` around it. */
export type Case<F extends CoreForm = CoreForm> = CaseId & OfForm<RunProperty, F>;

/** The `arguments` field of a case, to be spread into a violation or a witness. */
export const argumentsOf = (one: CaseId): { arguments?: readonly unknown[] } =>
  one.arguments.length > 0 ? { arguments: one.arguments } : {};
