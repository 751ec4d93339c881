/** Checks a refinement mapping step by step, by running the abstract model. */
import type { Action } from "../../graph/action.js";
import type { AnyModel, Case, Parameters, State } from "../../graph/instance.js";
import type { Abstraction, Moves } from "../../graph/liveness/refinement.js";
import { equal } from "../../runtime/index.js";
import { ModelError, UsageError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { displayPath } from "../../support/paths.js";
import { showPlace } from "../../support/source.js";
import { checkedDefinition } from "./load/definition.js";
import { withoutHistory } from "./load/history.js";
import type { LoadedModel } from "./load/model.js";
import { resolveParameters } from "./load/parameters.js";
import { TransitionSystem } from "./transition-system.js";

/** The successors of this many abstract states are cached, since many steps map to one state. */
const REMEMBERED = 50_000;

function whereIs(model: LoadedModel, code: unknown): string {
  const place = model.spanOf(code);
  return place ? showPlace(place) : displayPath(model.file);
}

function sameNamed(other: AnyModel, parameters: Parameters): Parameters {
  const names = Object.keys(other.parameters ?? {});
  const missing = names.find((name) => !Object.hasOwn(parameters, name));
  if (missing !== undefined)
    throw new UsageError(`it needs the parameter ${missing}; give \`parameters\` in the mapping`);
  return Object.fromEntries(names.map((name) => [name, parameters[name]]));
}

function otherSystem(system: TransitionSystem, mapping: Case<"refinement">): TransitionSystem {
  const { name } = mapping;
  const { model: own, instance } = system;
  const definition = checkedDefinition(mapping.model, own.file);
  const model: LoadedModel = { ...withoutHistory(own), definition };
  try {
    const given = mapping.parameters
      ? system.attempt(name, null, () => ({ ...mapping.parameters?.(instance.parameters) }))
      : sameNamed(definition, instance.parameters);
    const parameters = resolveParameters(model, given);
    const rules = Object.keys(definition.rules);
    return new TransitionSystem(model, {
      ...instance,
      parameters,
      rules,
      properties: [],
      view: false,
    });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new ModelError(
      `${whereIs(own, mapping.parameters ?? mapping.state)}: ${name} maps ${instance.label} to ` +
        `parameters that ${definition.name} does not take: ${error.message}`,
    );
  }
}

export class RefinementCheck implements Abstraction {
  readonly other: TransitionSystem;
  private readonly initial: ReadonlySet<string>;
  private readonly successors = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly system: TransitionSystem,
    private readonly mapping: Case<"refinement">,
  ) {
    this.other = otherSystem(system, mapping);
    this.initial = new Set(this.other.initialStates().map(this.keyOf));
  }

  /** Maps a state to the abstract model. */
  image(state: State): State {
    const { system, other, mapping } = this;
    const what = `the mapping of ${mapping.name} to ${other.model.definition.name}`;
    return system.attempt(what, state, () => {
      const image = mapping.state(state, system.instance.parameters) as State;
      this.requireFields(image);
      return other.decode(other.idsOf(image));
    });
  }

  private requireFields(image: State): void {
    const { fields, model } = this.other;
    const given = this.other.fieldsOf(image);
    if (given.length === fields.length && given.every((name) => fields.includes(name))) return;
    throw new ModelError(
      `${whereIs(this.system.model, this.mapping.state)}: the mapping of ${this.mapping.name} gives the ` +
        `fields { ${given.join(", ")} }, but a state of ${model.definition.name} has { ${fields.join(", ")} }`,
    );
  }

  /** Whether the abstract model allows the step. If `before` is null, `after` is initial. */
  allows(before: State | null, after: State): boolean {
    const to = this.image(after);
    if (!before) return this.initial.has(this.keyOf(to));
    const from = this.image(before);
    return equal(from, to) || this.successorsOf(from).has(this.keyOf(to));
  }

  get name(): string {
    return this.other.model.definition.name;
  }

  get actions(): readonly Action[] {
    return this.other.actions;
  }

  imageKey(state: State): string {
    return this.keyOf(this.image(state));
  }

  movesOf(state: State): Moves {
    const from = this.image(state);
    const own = this.keyOf(from);
    return this.actions.map((_, action) =>
      this.other
        .reachedBy([action], from)
        .map(this.keyOf)
        .filter((key) => key !== own),
    );
  }

  private readonly keyOf = (state: State): string => this.other.idsOf(state).join();

  private successorsOf(state: State): ReadonlySet<string> {
    const { successors, other } = this;
    if (successors.size === REMEMBERED) successors.clear();
    const keys = (): string[] => other.reachedBy(other.actions.keys(), state).map(this.keyOf);
    return getOrInsert(successors, this.keyOf(state), () => new Set(keys()));
  }
}
