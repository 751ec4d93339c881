/** A statement about one state. As a property it is an invariant: true of each reachable state. */
export type Predicate<S, P> = (state: S, parameters: P) => boolean;

export interface Fairness {
  /** The rules under weak fairness: a run may not keep one of them enabled and never take it. */
  readonly fair: readonly string[];
}

export interface DeadlockFree<S, P> {
  readonly kind: "deadlockFree";
  /** Where this holds, it is fine that no rule is enabled. */
  readonly unless?: Predicate<S, P>;
}

export interface Terminates<S, P> {
  readonly kind: "terminates";
  /** The goal: until it holds, some rule must be enabled. */
  readonly until: Predicate<S, P>;
  /** Rules that do not count as a way forward, such as crashes. */
  readonly ignoring?: readonly string[];
}

export interface Eventually<S, P> extends Fairness {
  readonly kind: "eventually";
  readonly goal: Predicate<S, P>;
}

export interface LeadsTo<S, P> extends Fairness {
  readonly kind: "leadsTo";
  readonly trigger: Predicate<S, P>;
  readonly goal: Predicate<S, P>;
}

export type Property<S, P> =
  Predicate<S, P> | DeadlockFree<S, P> | Terminates<S, P> | Eventually<S, P> | LeadsTo<S, P>;

function fairRules(fairness: Fairness | undefined): readonly string[] {
  if (fairness) return fairness.fair;
  throw new TypeError('say last which rules are fair, as in { fair: ["Send"] }');
}

/** In every reachable state some rule is enabled, or `unless` holds. */
export function deadlockFree<S, P>(options: { unless?: Predicate<S, P> } = {}): DeadlockFree<S, P> {
  return { kind: "deadlockFree", unless: options.unless };
}

/** Every run is finite, and while `until` is false some rule outside `ignoring` is enabled. */
export function terminates<S, P>(options: {
  until: Predicate<S, P>;
  ignoring?: readonly string[];
}): Terminates<S, P> {
  return { kind: "terminates", until: options.until, ignoring: options.ignoring };
}

/** Every fair run reaches a state where `goal` holds. */
export function eventually<S, P>(goal: Predicate<S, P>, fairness: Fairness): Eventually<S, P> {
  return { kind: "eventually", goal, fair: fairRules(fairness) };
}

/** In every fair run, whenever `trigger` holds, `goal` holds then or later. */
export function leadsTo<S, P>(
  trigger: Predicate<S, P>,
  goal: Predicate<S, P>,
  fairness: Fairness,
): LeadsTo<S, P> {
  return { kind: "leadsTo", trigger, goal, fair: fairRules(fairness) };
}
