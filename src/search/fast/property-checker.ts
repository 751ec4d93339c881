/** Holds states and steps against the compiled properties. The plain run confirms what it finds. */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import type { PropertyDef } from "../../compiler/ir/model.js";
import type { Type } from "../../compiler/ir/types.js";
import type { Choices, Entry, PropertyEntries } from "../../compiler/targets/fast/interface.js";
import type { CaseId, State } from "../../graph/instance.js";
import type { Scoreboard } from "../../graph/scoreboard.js";
import type { Trace, Violation } from "../../graph/trace.js";
import { checkedOn, isSafety } from "../../properties/core.js";
import { equal } from "../../runtime/index.js";
import { idOf } from "../../runtime/intern.js";
import { isStuck, Safety } from "../plain/reference.js";
import { type Batch, requireModelFault } from "./batch.js";
import { Disagreement } from "./disagreement.js";
import type { Program } from "./program.js";
import type { Replay } from "./replay.js";
import type { Watch } from "./rounds/property-check.js";
import type { Rows } from "./rows.js";
import { sameWords } from "../../support/shared-words.js";

interface Named extends PropertyEntries {
  readonly name: string;
  /** Among the instance's properties. */
  readonly place: number;
}

/** A property that wants one of some actions enabled, unless the state has an excuse. */
interface Demand extends Named {
  readonly isWay: readonly boolean[];
}

export class PropertyChecker {
  readonly checksSteps: boolean;
  private readonly compiled: readonly Named[];
  private readonly invariants: readonly Named[];
  private readonly ofSteps: readonly Named[];
  private readonly demands: readonly Demand[];
  /** For each case with a goal, its predicates and the ids of its values. */
  private readonly goals = new Map<readonly unknown[], { own: Named; ids: number[] }>();
  private readonly safety: Safety;

  constructor(
    private readonly program: Program,
    private readonly replay: Replay,
    private readonly store: { readonly sources: Rows },
    private readonly board: Scoreboard,
  ) {
    const { properties, entries } = program;
    const { machine } = replay;
    this.safety = new Safety(machine);
    this.compiled = properties.map(({ name }, i) => ({ ...entries.properties[i], name, place: i }));
    const compiledOf = (property: PropertyDef): Named =>
      this.compiled[properties.indexOf(property)];
    this.invariants = checkedOn("state", properties).map(compiledOf);
    this.ofSteps = checkedOn("step", properties).map(compiledOf);
    this.checksSteps = this.ofSteps.length > 0;
    this.demands = checkedOn("enabled", properties).map((property) => ({
      ...compiledOf(property),
      isWay: machine.actions.map(({ rule }) => !property.ignoring.includes(rule)),
    }));
    machine.instance.rules.forEach((rule, i) => {
      const given = machine.actionsOf(i).map((action) => machine.actions[action]);
      this.choicesLike(
        entries.arguments[i],
        given.map((one) => ("argument" in one ? [one.argument] : [])),
        program.argumentTypes(rule),
        rule,
      );
    });
    for (const [place, own] of this.compiled.entries()) {
      if (isSafety(properties[place])) continue;
      const types = quantifiersOf(properties[place]).map(({ variable }) => variable.type);
      const given = machine.cases
        .filter(({ name }) => name === own.name)
        .map((one) => one.arguments);
      this.choicesLike(own.choices, given, types, own.name).forEach((ids, i) =>
        this.goals.set(given[i], { own, ids }),
      );
    }
  }

  /** What a round must look out for, as the scoreboard stands. */
  watch(): Watch {
    const { board } = this;
    const open = <T extends Named>(all: readonly T[]): T[] =>
      all.filter(({ name }) => board.isOpen(name));
    return {
      invariants: open(this.invariants).map(({ place }) => place),
      ofSteps: open(this.ofSteps).map(({ place }) => place),
      demands: open(this.demands).map(({ place, isWay }) => ({ place, isWay })),
      sought: board.sought.map((one) => {
        const { own, ids } = this.goalOf(one);
        return { place: own.place, ids };
      }),
      hasCut: board.constrained,
    };
  }

  /** The goal (0) or the trigger (1) of a case, as a test on a state's fields. */
  testOf(one: CaseId, part: number): (from: Int32Array, at: number) => boolean {
    const { own, ids } = this.goalOf(one);
    return (from, at) => this.program.holds(own.predicates[part], from, at, ids);
  }

  /** For a step of the batch from state `source`, which is negative for an initial state. */
  arrive(batch: Batch, step: number, source: number, isNew: boolean): void {
    const { board, invariants, ofSteps, program } = this;
    const { sources } = this.store;
    const to = batch.words;
    const at = batch.stateAt(step);
    try {
      for (let i = 0; isNew && i < invariants.length; i++) {
        const { name, predicates } = invariants[i];
        if (board.isOpen(name) && !program.holds(predicates[0], to, at))
          this.break(name, this.runTo(batch, step, source));
      }
      for (let i = 0; i < ofSteps.length; i++) {
        const { name, initially, step: allows } = ofSteps[i];
        if (!board.isOpen(name)) continue;
        if (source >= 0 && sameWords(sources.words, sources.start(source), to, at, sources.width))
          break;
        const holds =
          source < 0
            ? initially === null || program.holds(initially, to, at)
            : program.holds(
                allows as Entry,
                sources.words,
                sources.start(source),
                to.subarray(at, at + sources.width),
              );
        if (!holds) this.break(name, this.runTo(batch, step, source));
      }
      if (!isNew || board.isOver) return;
      for (const one of board.sought) {
        if (!this.testOf(one, 0)(to, at)) continue;
        if (!this.replay.machine.holds(one.name, one.goal, this.program.state(to, at)))
          throw new Disagreement(one.name);
        board.reach(one, this.runTo(batch, step, source));
      }
    } catch (error) {
      requireModelFault(error);
      this.explainFault(
        source < 0 || !this.checksSteps ? null : this.stateAt(source),
        this.program.state(to, at),
      );
    }
  }

  /** For a state whose steps are those of the batch from `first` up to `end`. */
  leave(batch: Batch, first: number, end: number, source: number): void {
    const { board, demands } = this;
    const { sources } = this.store;
    for (let i = 0; i < demands.length; i++) {
      const { name, isWay, predicates } = demands[i];
      let step = first;
      while (step < end && !isWay[batch.action(step)]) step++;
      if (step < end || !board.isOpen(name)) continue;
      try {
        if (
          predicates.length > 0 &&
          this.program.holds(predicates[0], sources.words, sources.start(source))
        )
          continue;
      } catch (error) {
        requireModelFault(error);
        const state = this.stateAt(source);
        this.replay.fault(name, (machine) => isStuck(machine, name, state));
      }
      this.break(name, () => this.replay.pathTo(source));
    }
  }

  /** The batch is gone by the time that the run is wanted. */
  runTo(batch: Batch, step: number, source: number): () => Trace {
    const { replay } = this;
    const [action, last] = [
      batch.action(step),
      this.program.state(batch.words, batch.stateAt(step)),
    ];
    return () => {
      const trace = replay.pathTo(source);
      return [...trace, replay.step(trace, [action], (state) => equal(state, last))];
    };
  }

  stateAt(source: number): State {
    const { sources } = this.store;
    return this.program.state(sources.words, sources.start(source));
  }

  private goalOf(one: CaseId): { own: Named; ids: number[] } {
    return this.goals.get(one.arguments) as { own: Named; ids: number[] };
  }

  private break(property: string, run: () => Trace): void {
    const violation = (): Violation =>
      this.replay.confirmed({ property, trace: run(), loop: null });
    this.board.break(property, violation);
  }

  private explainFault(before: State | null, after: State): never {
    const { safety, board } = this;
    return this.replay.fault("a property", (machine) => {
      for (const one of [...safety.invariants, ...safety.ofSteps])
        if (board.isOpen(one.name)) safety.keeps(one, before, after);
      for (const { name, goal } of board.sought) machine.holds(name, goal, after);
    });
  }

  /** The engine's ids for the plain run's actions or cases. Both must list the same values. */
  private choicesLike(
    choices: Choices,
    given: readonly (readonly unknown[])[],
    types: readonly Type[],
    owner: string,
  ): number[][] {
    try {
      const valuesOf = (ids: number[]): unknown[] =>
        ids.map((id, i) => this.program.decoded(id, types[i]));
      const found = new Map(this.program.choices(choices).map((ids) => [idOf(valuesOf(ids)), ids]));
      const matched = given.map((values) => found.get(idOf(values)));
      if (found.size === given.length && matched.every((ids) => ids !== undefined)) return matched;
    } catch (error) {
      requireModelFault(error);
    }
    throw new Disagreement(`the domain of ${owner}`);
  }
}
