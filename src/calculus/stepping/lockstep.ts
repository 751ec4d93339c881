/** Pairs the model's steps from one state with those of the calculus. */
import { differingFields } from "../../graph/compare/fields.js";
import type { Instance, State } from "../../graph/instance.js";
import type { Successor } from "../../graph/trace.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { TransitionSystem } from "../../search/plain/transition-system.js";
import { requireCalculus } from "../applicability.js";
import { initialConfiguration } from "../consensus/encoding.js";
import { expectedRule, START } from "../consensus/rule-names.js";
import { consensusSystem, reportedState, type System } from "../consensus/system.js";
import type { Configuration } from "../syntax.js";
import { locationOf, type Transition } from "../transitions.js";

export interface PairedState {
  /** Null before the trusted immortal is chosen. */
  readonly state: State | null;
  readonly configuration: Configuration;
}

export interface PairedStep extends Successor {
  /** "SR1", or "SR1:2" where that rule has several steps. */
  readonly name: string;
  readonly inModel: boolean;
  /** The calculus's step, or null if only the model has this step. */
  readonly step: Transition | null;
}

function same(a: Successor, b: Successor): boolean {
  return a.rule === b.rule && differingFields(a.state, b.state).length === 0;
}

function rank(step: Transition | null): number {
  const location = step && locationOf(step.derivation);
  return typeof location === "number" ? location : Number.MAX_SAFE_INTEGER;
}

export class Lockstep {
  readonly system: System;
  readonly start: PairedState;
  private readonly machine: TransitionSystem;

  constructor(
    readonly model: LoadedModel,
    instance: Instance,
  ) {
    this.system = consensusSystem(requireCalculus(model, instance));
    this.machine = new TransitionSystem(model, instance);
    this.start = { state: null, configuration: initialConfiguration(this.system.parameters) };
  }

  /** The steps of either side, in the order of the model's rules and then of the agents. */
  choices({ state, configuration }: PairedState): PairedStep[] {
    const { machine, system } = this;
    const byModel = state
      ? machine.successors(state)
      : machine.initialStates().map((initial) => ({ rule: START, state: initial }));
    const byCalculus = system.semantics.steps(configuration).map((step) => ({
      rule: expectedRule(system.forms, step, system.forms.evaluator.evaluate(step.result)),
      state: reportedState(system, step.result),
      step,
    }));
    const all = [
      ...byModel.map((own) => {
        const step = byCalculus.find((other) => same(own, other))?.step ?? null;
        return { ...own, inModel: true, step };
      }),
      ...byCalculus
        .filter((own) => !byModel.some((other) => same(own, other)))
        .map((own) => ({ ...own, inModel: false })),
    ];
    const rules = Object.keys(this.model.definition.rules);
    all.sort(
      (a, b) => rules.indexOf(a.rule) - rules.indexOf(b.rule) || rank(a.step) - rank(b.step),
    );
    return all.map((choice) => {
      const rivals = all.filter(({ rule }) => rule === choice.rule);
      const place = rivals.length > 1 ? `:${rivals.indexOf(choice) + 1}` : "";
      return { ...choice, name: choice.rule + place };
    });
  }
}
