import type { Model } from "../runtime/index.js";

/** A state as the model sees it: a record of runtime values. */
export type State = Readonly<Record<string, unknown>>;
export type Parameters = Readonly<Record<string, unknown>>;
export type AnyModel = Model<State, Parameters>;

/** One finite case of a model, with every choice made and checked. */
export interface Instance {
  /** For people: "n=3, rules SR1,SR2", or "default". */
  readonly label: string;
  /** A value for each parameter; together they satisfy the assumptions. */
  readonly parameters: Parameters;
  /** The rules to run, in the model's order. */
  readonly rules: readonly string[];
  /** The properties to check, in the model's order; only invariants under some of the rules. */
  readonly properties: readonly string[];
  /** Whether states with equal views count as one. */
  readonly view: boolean;
}
