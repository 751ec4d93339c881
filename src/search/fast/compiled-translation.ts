/**
 * Evaluates a model's rules and properties on given states with its compiled WebAssembly, so that
 * translation validation can compare the answers with those of the model run as JavaScript.
 */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import type { PropertyDef } from "../../compiler/ir/model.js";
import type { EntryPoint, PropertyEntries } from "../../compiler/targets/fast/interface.js";
import type { State } from "../../graph/instance.js";
import {
  type CompiledAnswer,
  THROWS,
  type CompiledSystem,
  UNKNOWN,
} from "../translation/translation.js";
import type { Batch } from "./batch.js";
import { requireModelFault } from "./errors.js";
import type { Program } from "./program.js";

export class CompiledTranslation implements CompiledSystem {
  /** Caches the last state's row, since consecutive queries are often about one state. */
  private last?: { readonly state: State; readonly collections: number; readonly row: Int32Array };

  constructor(
    private readonly program: Program,
    private readonly actions: number,
  ) {}

  initialStates(): CompiledAnswer<readonly State[]> {
    return this.byAction(this.program.expander.start(), 1)[0];
  }

  successors(state: State): readonly CompiledAnswer<readonly State[]>[] {
    return this.byAction(this.program.expander.expand(this.rowOf(state), 0, 1), this.actions);
  }

  inConstraint(state: State): CompiledAnswer<boolean> {
    return this.test(this.program.entries.inConstraint, state);
  }

  inStepConstraint(before: State, after: State): CompiledAnswer<boolean> {
    return this.test(this.program.entries.inStepConstraint, before, this.program.rowOf(after));
  }

  holds(
    property: PropertyDef,
    part: number,
    values: readonly unknown[],
    state: State,
  ): CompiledAnswer<boolean> {
    const ids = quantifiersOf(property).map(({ variable }, i) =>
      this.program.encoded(values[i], variable.type),
    );
    return this.test(this.entriesOf(property).predicates[part], state, ids);
  }

  allows(property: PropertyDef, before: State | null, after: State): CompiledAnswer<boolean> {
    const { initially, step } = this.entriesOf(property);
    return before
      ? this.test(step, before, this.program.rowOf(after))
      : this.test(initially, after);
  }

  private entriesOf(property: PropertyDef): PropertyEntries {
    return this.program.entries.properties[this.program.properties.indexOf(property)];
  }

  private rowOf(state: State): Int32Array {
    const { collections } = this.program;
    if (this.last?.state !== state || this.last.collections !== collections)
      this.last = { state, collections, row: this.program.rowOf(state) };
    return this.last.row;
  }

  private test(
    entry: EntryPoint | null,
    state: State,
    second?: ArrayLike<number>,
  ): CompiledAnswer<boolean> {
    try {
      return entry === null || this.program.holds(entry, this.rowOf(state), 0, second);
    } catch (error) {
      requireModelFault(error);
      return THROWS;
    }
  }

  /** Groups the successors by action. The actions after one that throws are not run: UNKNOWN. */
  private byAction(batch: Batch, actions: number): CompiledAnswer<State[]>[] {
    const reached = Array.from({ length: actions }, (): State[] => []);
    for (let step = 0, { steps } = batch; step < steps; step++)
      reached[actions === 1 ? 0 : batch.action(step)].push(
        this.program.state(batch.words, batch.stateAt(step)),
      );
    const { failedRule } = batch;
    return reached.map((states, action) =>
      failedRule < 0 || action < failedRule ? states : action === failedRule ? THROWS : UNKNOWN,
    );
  }
}
