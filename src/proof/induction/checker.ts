/**
 * Evaluates a proof obligation concretely in one pre-state. The plain run executes the action and
 * evaluates everything that the model defines; the IR's interpreter evaluates other assertions.
 */
import {
  type Assertion,
  isStepExpr,
  type ModelPart,
  type Obligation,
  type ProofAction,
} from "../../compiler/analysis/obligations.js";
import { evaluate } from "../../compiler/interpreter/evaluate.js";
import type { ModelIR, StateExpr } from "../../compiler/ir/model.js";
import { argumentOf } from "../../graph/action.js";
import type { Case, Instance, State } from "../../graph/instance.js";
import type { TraceStep } from "../../graph/trace.js";
import { predicatesOf } from "../../properties/core.js";
import { equal } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import { casesOf } from "../../search/plain/load/grounding.js";
import { RefinementCheck } from "../../search/plain/refinement.js";
import { Safety } from "../../search/plain/safety.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import type { RunControl } from "../../support/control.js";
import { type Failure, isFailure, ModelError, OverflowError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { orFault } from "../sampling/samples.js";
import type { Universe } from "../solver/universe.js";

/** A confirmed counterexample to an obligation. */
export interface Cti {
  readonly instance: Instance;
  /** Null if the action has no pre-state. */
  readonly before: State | null;
  /** Null if the action throws. */
  readonly after: State | null;
  /** The step's argument, if the conclusion reads it. */
  readonly argument?: unknown;
  /** For a rank's obligation: the values of the `forAll`s, and the rank. Null where it throws. */
  readonly rank?: { readonly values: readonly unknown[] } & Record<
    "before" | "after",
    (number | null)[]
  >;
  /** The message, if the model throws there. */
  readonly throws: string | null;
}

/** One instance, to be searched for obligations that have a pre-state and the same hypotheses. */
export interface SearchScope {
  readonly checker: ObligationChecker;
  readonly universe: Universe;
  /** Whether to minimise each counterexample. */
  readonly minimises: boolean;
  /** The solver's limit for each query, if it is not the usual one. */
  readonly conflicts?: number;
  readonly control: RunControl;
}

type Outcome = Pick<TraceStep, "state" | "argument">;

const NO_VALUE = new ModelError("an expression has no value");

const firstLine = ({ message }: ModelError): string => message.split("\n")[0];

/** The counterexample for an instance whose `init` throws. Yielding no state is not a throw. */
export function initThrow(instance: Instance, why: Failure): Cti | null {
  const isThrow = why instanceof ModelError && !why.message.includes("it yields no state");
  return isThrow ? { instance, before: null, after: null, throws: firstLine(why) } : null;
}

/** Cached results, since successive searches of one instance visit mostly the same states. */
const memos = new WeakMap<TransitionSystem, Map<string, Map<State | null, unknown>>>();

export class ObligationChecker {
  constructor(
    private readonly ir: ModelIR,
    readonly system: TransitionSystem,
  ) {}

  satisfies(hypotheses: readonly Assertion[], state: State): boolean {
    return hypotheses.every((one) => this.truth(one, null, state) === true);
  }

  confirm(obligation: Obligation, before: State): Cti | null {
    return this.satisfies(obligation.hypotheses, before)
      ? this.violation(obligation, before)
      : null;
  }

  /** Checks one pre-state that satisfies the hypotheses; `before` is null if there is none. */
  violation({ action, conclusion }: Obligation, before: State | null): Cti | null {
    const { instance } = this.system;
    const cti = (after: State | null, thrown: ModelError | false): Cti => {
      return { instance, before, after, throws: thrown ? firstLine(thrown) : null };
    };
    const claim = conclusion.kind === "holds" ? conclusion.assertion.holds : null;
    const steps = orFault((): readonly Outcome[] =>
      claim && isStepExpr(claim) && claim.argument
        ? this.withArguments(action.rules[0].name, before as State)
        : this.postStates(action, before as State).map((state) => ({ state })),
    );
    if (conclusion.kind === "total") return steps instanceof ModelError ? cti(null, steps) : null;
    for (const step of isFailure(steps) ? [] : steps) {
      const { state: after, argument } = step;
      const truth =
        conclusion.kind === "holds"
          ? this.truth(conclusion.assertion, before, after, argument)
          : orFault(() => (this.run(conclusion.subject, before ?? after, after), true));
      // An overflow past 2^53 is no counterexample, since theorems are about exact integers.
      if (truth === true || truth instanceof OverflowError) continue;
      if (truth === false || conclusion.kind === "defined" || action.kind !== "skip")
        return { ...cti(after, truth), ...argumentOf(step) };
    }
    return null;
  }

  private postStates({ kind, rules }: ProofAction, before: State): readonly State[] {
    switch (kind) {
      case "rule":
      case "next":
        return rules.flatMap(({ name }) => this.successors(name, before));
      case "skip":
        return [before];
      case "init":
        return this.system.initialStates();
      case "none":
        return this.system.initialStates().slice(0, 1);
    }
  }

  private truth(
    assertion: Assertion,
    before: State | null,
    after: State,
    argument?: unknown,
  ): boolean | Failure {
    const { property, holds } = assertion;
    if (!property) return this.interpreted(holds, before ?? after, after, argument);
    const { name } = property;
    return orFault(() => {
      switch (property.form) {
        case "invariant":
          return this.memo(`holds ${name}`, after, () => !this.safety(name).brokenBy(null, after));
        case "step":
        case "refinement":
          return !this.safety(name).brokenBy(before, after);
        case "progress":
          return (
            this.predicates(name, after).includes(true) ||
            this.system.instance.rules.some((rule) => this.successors(rule, after).length > 0)
          );
        case "reachability":
        case "temporal":
          throw new Error(`no state or step decides ${name}`);
      }
    });
  }

  private interpreted(
    expr: StateExpr,
    before: State,
    after: State,
    argument: unknown,
  ): boolean | Failure {
    const { ir, system } = this;
    if (isStepExpr(expr) && !expr.coversStuttering && equal(before, after)) return true;
    const states = new Map([[expr.state, isStepExpr(expr) ? before : after]]);
    if (isStepExpr(expr)) states.set(expr.next, after);
    if (isStepExpr(expr) && expr.argument) states.set(expr.argument, argument as State);
    return (evaluate(ir, system.instance.parameters, expr.body, states) as boolean) ?? NO_VALUE;
  }

  /** Evaluates the subject as a search would, only to see whether that throws. */
  private run(subject: ModelPart, before: State, after: State): void {
    const { system } = this;
    if (subject.kind === "constraint") return void system.inConstraint(after);
    if (subject.kind === "stepConstraint") return void system.inStepConstraint(before, after);
    const { name } = subject.property;
    if (subject.kind === "refinedModel") {
      const checks = this.memo(`other ${name}`, null, () =>
        (this.cases(name) as Case<"refinement">[]).map((one) => new RefinementCheck(system, one)),
      );
      for (const check of checks) check.other.successors(check.image(after));
      return;
    }
    this.predicates(name, after);
    this.safety(name).brokenBy(before, after);
  }

  private predicates(name: string, state: State): boolean[] {
    return this.cases(name)
      .flatMap(predicatesOf)
      .map((predicate) => this.system.holds(name, predicate, state));
  }

  private successors(rule: string, state: State): State[] {
    const { system } = this;
    return this.memo(`rule ${rule}`, state, () =>
      system.reachedBy(system.actionsNamed({ rule }), state).map(canonical),
    );
  }

  private withArguments(rule: string, state: State): Outcome[] {
    const { system } = this;
    return this.memo(`steps ${rule}`, state, () =>
      system
        .successors(state, system.actionsNamed({ rule }))
        .map((step) => ({ ...step, state: canonical(step.state) })),
    );
  }

  private cases(name: string): Case[] {
    const { model, instance } = this.system;
    return this.memo(`cases ${name}`, null, () =>
      casesOf(model, { ...instance, properties: [name] }),
    );
  }

  private safety(name: string): Safety {
    return this.memo(`safety ${name}`, null, () => new Safety(this.system, this.cases(name)));
  }

  /** Memoises `work`, including any failure that it throws. */
  private memo<T>(topic: string, state: State | null, work: () => T): T {
    const topics = getOrInsert(memos, this.system, () => new Map());
    const results = getOrInsert(topics, topic, () => new Map());
    const result = getOrInsert(results, state, () => orFault(work));
    if (isFailure(result)) throw result;
    return result as T;
  }
}
