/** The types of a driver: the user's functions that start a system, take its steps and look at it. */
import type { ModelTypes } from "../model-types.js";

/** For a model whose types are not given. A `never` can be passed on as it is, or annotated. */
export interface Untyped extends ModelTypes {
  readonly state: Record<string, never>;
  readonly parameters: Record<string, never>;
  readonly choices: Record<string, never>;
}

/** The model's states around the step that is asked for. */
export interface StepStates<State> {
  readonly before: State;
  readonly after: State;
}

/** A bound that allows `Seen` only the state's fields. Values are checked when they are compared. */
export type OnlyFields<Seen, State> = object & {
  readonly [Field in keyof Seen]: Field extends keyof State | symbol
    ? unknown
    : `${Field & string} is no field of the state`;
};

/** The model's own type if it is known, and else the one that the driver has annotated. */
type Known<OfModel, Annotated> = string extends keyof OfModel ? Annotated : OfModel;

/** Each function may be asynchronous, and gets its own copy of the model's values. */
export interface Driver<
  System,
  Types extends ModelTypes = Untyped,
  State = Types["state"],
  Parameters = Types["parameters"],
  Seen = { readonly [Field in keyof Types["state"]]?: unknown },
> {
  /** Makes a fresh system in an initial state. Each run calls it once. */
  readonly start: (
    state: Known<Types["state"], State>,
    parameters: Known<Types["parameters"], Parameters>,
  ) => System | PromiseLike<System>;
  /** For each of the model's rules, a function that has the system take a step of it. */
  readonly rules: {
    readonly [Rule in keyof Types["choices"]]: (
      system: NoInfer<System>,
      choices: Types["choices"][Rule],
      states: StepStates<Known<Types["state"], NoInfer<State>>>,
    ) => unknown;
  };
  readonly observe: (system: NoInfer<System>) => Seen | PromiseLike<Seen>;
  /** Ends a run, however it went. */
  readonly stop?: (system: NoInfer<System>) => unknown;
  /**
   * Whether it is a divergence if the system goes against a choice that the driver read. By default
   * it is one if the system follows that choice elsewhere, and is not random.
   */
  readonly strict?: boolean;
}

/** A driver as `conform` calls it. */
export type AnyDriver = Driver<
  unknown,
  { state: object; parameters: object; choices: Record<string, object> }
>;
