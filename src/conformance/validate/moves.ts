/** Runs the model for the search: the steps that fit a line, the hidden steps, and the properties. */
import type { Case, State } from "../../graph/instance.js";
import { inKnownOrder, ValueError } from "../../runtime/intern.js";
import { Safety } from "../../search/plain/safety.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { type Failure, isFailure, UsageError } from "../../support/errors.js";
import { type JsonObject, valueFromJson } from "../../support/json-values.js";
import { agrees, type Observation } from "../observation.js";
import type { LogStep } from "./types.js";

/** What a step must be like. */
export interface Pattern {
  readonly actions: readonly number[];
  readonly choices?: Observation;
  readonly state?: Observation;
}

/** The steps from a state, each with the ids of its next state, and the first error on the way. */
export interface Expansion {
  readonly steps: { readonly action: number; readonly ids: readonly number[] }[];
  failure: Failure | null;
}

function observed(line: number, json: JsonObject = {}): Observation | undefined {
  const entries = Object.entries(json).map(([name, value]) => {
    try {
      // The order of the log's keys must not become the order that the model sees.
      return [name, valueFromJson(value, inKnownOrder)] as const;
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      throw new UsageError(`line ${line} of the log, ${name}: ${error.message}`);
    }
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function asFailure(error: unknown): Failure {
  if (isFailure(error)) return error;
  throw error;
}

export class Moves {
  /** Any step of a hidden rule. */
  readonly hidden: Pattern;
  /** The first error that a rule threw, on any branch. */
  failure: Failure | null = null;
  private readonly all: readonly number[];
  private safety: Safety;

  constructor(
    readonly system: TransitionSystem,
    hidden: readonly string[],
  ) {
    this.all = [...system.actions.keys()];
    this.hidden = { actions: this.all.filter((i) => hidden.includes(system.actions[i].rule)) };
    this.safety = new Safety(system);
    // The system caches what each argument binds, so that must be made before any value can be freed.
    for (const action of this.all) system.mayChoose(action, {});
  }

  patternOf({ line, rule, ...step }: LogStep): Pattern {
    const { system } = this;
    const choices = observed(line, step.choices);
    const named = rule === undefined ? this.all : system.actionsNamed({ rule });
    const actions = choices ? named.filter((action) => system.mayChoose(action, choices)) : named;
    return { actions, choices, state: observed(line, step.state) };
  }

  expand(from: State, { actions, choices, state }: Pattern): Expansion {
    const { system } = this;
    const found: Expansion = { steps: [], failure: null };
    for (const action of actions) {
      try {
        if (choices) {
          for (const step of system.steps(from, [action], choices))
            if (agrees(choices, step.choices) && (!state || agrees(state, step.state)))
              found.steps.push({ action, ids: system.idsOf(step.state) });
        } else
          system.expand(action, from, (ids) => {
            if (!state || agrees(state, system.decode(ids))) found.steps.push({ action, ids });
          });
      } catch (error) {
        const failure = asFailure(error);
        found.failure ??= failure;
        this.failure ??= failure;
      }
    }
    return found;
  }

  /** The first property that the step breaks, or the error that one throws. */
  faultOf(before: State | null, after: State): Case | Failure | null {
    try {
      return this.safety.brokenBy(before, after) ?? null;
    } catch (error) {
      return asFailure(error);
    }
  }

  /** Drops what is cached by id, since the ids have changed. */
  forgetIds(): void {
    this.safety = new Safety(this.system);
  }
}
