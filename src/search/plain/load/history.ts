/**
 * Adds a model's history variable (ghost state for proofs) to its states as one more field, when it
 * is run as JavaScript. Only the history's own code and the lemmas that read it see that field, so
 * it cannot affect a run.
 */
import type { AnyModel, Parameters, RunProperty, State } from "../../../graph/instance.js";
import type { Trace } from "../../../graph/trace.js";
import { type OfForm, rankingOf } from "../../../properties/core.js";
import { canonical, equal, ValueError } from "../../../runtime/intern.js";
import { HISTORY_FIELD } from "../../../runtime/model.js";
import { memoised } from "../../../support/maps.js";
import { takesHistory } from "./definition.js";
import type { LoadedModel } from "./model.js";

export const historyLemmasOf = ({ lemmas = {} }: AnyModel): string[] =>
  Object.keys(lemmas).filter((name) => takesHistory(lemmas[name]));

/** The augmented model; the model itself if it has no history or is augmented already. */
export const withHistory = memoised((model: LoadedModel): LoadedModel => {
  const { definition, optionals, bare } = model;
  if (bare || !definition.history) return model;
  const properties = { ...definition.properties, ...definition.lemmas } as AnyModel["properties"];
  return {
    ...model,
    bare: model,
    definition: { ...definition, properties, view: undefined },
    // Undefined may occur within the history, even if it does not in the state.
    optionals: optionals ?? { fields: [] },
  };
});

export const withoutHistory = (model: LoadedModel): LoadedModel => model.bare ?? model;

/** The model in which the property of this name is checked. */
export const modelFor = (model: LoadedModel, property: string): LoadedModel =>
  historyLemmasOf(model.definition).includes(property) ? withHistory(model) : withoutHistory(model);

/** A state of the augmented model, without its history. */
export const bareState = memoised((state: State): State =>
  Object.freeze(
    Object.fromEntries(Object.entries(state).filter(([name]) => name !== HISTORY_FIELD)),
  ),
);

export const bareTrace = (trace: Trace): Trace =>
  trace.map((step) => ({ ...step, state: bareState(step.state) }));

/** What `init` or a rule has yielded, with its history. `before` is null for `init`. */
export function recorded(
  { history }: AnyModel,
  before: State | null,
  yielded: State,
  parameters: Parameters,
): State {
  // The codec has the message for what is no state.
  if (!history || typeof yielded !== "object" || !yielded || Array.isArray(yielded)) return yielded;
  if (Object.hasOwn(yielded, HISTORY_FIELD))
    throw new ValueError(
      `the state has a field ${HISTORY_FIELD}, which is where traces show the model's history; rename it`,
    );
  const given = Object.entries(yielded).filter(([, value]) => value !== undefined);
  const after = Object.freeze(
    Object.fromEntries(given.map(([name, value]) => [name, canonical(value)])),
  );
  const next = before
    ? history.next(before[HISTORY_FIELD], bareState(before), after, parameters)
    : history.init(after, parameters);
  if (next === undefined)
    throw new ValueError(`history.${before ? "next" : "init"} must return the history`);
  return { ...yielded, [HISTORY_FIELD]: next };
}

type OfState<T> = (state: State, parameters: Parameters) => T;

const ofBare =
  <T>(read: OfState<T>): OfState<T> =>
  (state, parameters) =>
    read(bareState(state), parameters);

function liftedRanking(property: RunProperty): Pick<OfForm<RunProperty, "temporal">, "ranking"> {
  const given = rankingOf(property);
  if (!given) return {};
  return { ranking: { rank: ofBare(given.rank), pending: given.pending && ofBare(given.pending) } };
}

/** The property of this name, as a property of the augmented model's states. */
export function lifted(definition: AnyModel, name: string, property: RunProperty): RunProperty {
  switch (property.form) {
    case "invariant": {
      if (!historyLemmasOf(definition).includes(name))
        return { ...property, holds: ofBare(property.holds) };
      const lemma = (definition.lemmas ?? {})[name];
      const holds: OfState<boolean> = (state, parameters) =>
        lemma(bareState(state), parameters, state[HISTORY_FIELD]);
      return { ...property, holds };
    }
    case "step":
      return {
        ...property,
        holds(from, to, parameters) {
          // A step that changes only the history is still a stutter.
          const [before, after] = [bareState(from), bareState(to)];
          return equal(before, after) || property.holds(before, after, parameters);
        },
      };
    case "refinement":
      return { ...property, state: ofBare(property.state) };
    case "progress":
      return {
        ...property,
        ...liftedRanking(property),
        unless: property.unless && ofBare(property.unless),
      };
    case "reachability":
      return { ...property, goal: ofBare(property.goal) };
    case "temporal": {
      const { trigger: given, goal } = property;
      const trigger = typeof given === "string" ? given : ofBare(given);
      return { ...property, ...liftedRanking(property), trigger, goal: ofBare(goal) };
    }
  }
}
