/**
 * Expands states on one thread, in the same order as the reference search in src/search/plain.
 * Parallel workers leave every violation and error to it, so what is reported is deterministic.
 */
import { showAction } from "../../graph/action.js";
import { NO_PARENT, OUTSIDE } from "../../graph/edges.js";
import type { Scoreboard } from "../../graph/scoreboard.js";
import { Targets } from "../../graph/targets.js";
import { nothingInConstraint } from "../../support/errors.js";
import type { Batch } from "./batch.js";
import type { PropertyChecker } from "./property-checker.js";
import { Target } from "./offsets.js";
import type { Replayer } from "./replay.js";
import type { Store } from "./store.js";

export class Stepper {
  private readonly targets = new Targets();

  constructor(
    private readonly store: Store,
    private readonly replay: Replayer,
    private readonly checker: PropertyChecker,
    private readonly board: Scoreboard,
  ) {}

  /** Adds the initial states. */
  start(): void {
    const batch = this.store.program.expander.start();
    if (batch.failedRule >= 0) this.replay.fault("init", () => {});
    for (let step = 0; step < batch.steps; step++) this.arrive(batch, NO_PARENT, step);
    if (this.store.table.size === 0 && !this.board.isOver) throw nothingInConstraint();
  }

  /** Expands at least one and at most `count` states from the head of the queue. */
  expand(count: number): void {
    const { store, board } = this;
    const { sources, program } = store;
    const batch = program.expander.expand(sources.words, sources.start(store.head), count);
    for (let i = 0; i < batch.sources && !board.isOver; i++) {
      const [source, version] = [store.head++, board.version];
      this.takeSteps(batch, i, source);
      if (board.version !== version) store.eventful.push(source);
    }
  }

  /** As in the plain run, the action that ends the search is finished, and no other is begun. */
  private takeSteps(batch: Batch, row: number, source: number): void {
    const { board, store } = this;
    const first = batch.end(row - 1);
    const end = batch.end(row);
    const failed = row === batch.sources - 1 ? batch.failedRule : -1;
    board.requireWithinLimits(store.known.size, store.known.depth);
    let step = first;
    while (step < end && !board.isOver) step = this.takeAction(batch, source, step, end);
    if (failed >= 0 && (!board.isOver || (step > 0 && batch.action(step - 1) === failed)))
      this.replay.fault(`rule ${showAction(this.replay.system.actions[failed])}`, (system) =>
        system.reachedBy([failed], store.state(source)),
      );
    store.table.edges?.endState();
    this.checker.leave(batch, first, end, source);
  }

  /** Takes the steps of one action, from `first` on, and gives the step after them. */
  private takeAction(batch: Batch, source: number, first: number, end: number): number {
    const { targets, store } = this;
    const rule = batch.action(first);
    let step = first;
    for (targets.clear(); step < end && batch.action(step) === rule; step++) {
      const target = this.arrive(batch, source, step);
      if (!targets.add(target)) continue;
      if (target !== OUTSIDE) store.counts[rule]++;
      store.table.edges?.add(rule, target);
    }
    return step;
  }

  /** Adds and checks the target of a step, and gives its number in the table. */
  private arrive(batch: Batch, parent: number, step: number): number {
    const { store, board, checker } = this;
    const { table } = store;
    let index = OUTSIDE;
    if (batch.target(step) === Target.inside) {
      const fresh = table.size;
      index = table.add(batch, step, parent);
      if (index < fresh) {
        if (checker.checksSteps) checker.arrive(batch, step, parent, false);
        return index;
      }
    } else if (batch.target(step) !== Target.beyond)
      this.explainKeyFault(batch.words, batch.stateAt(step), parent);
    else if (!board.constrained) board.cut(checker.runTo(batch, step, parent));
    checker.arrive(batch, step, parent, true);
    if (!board.isOver) store.requireWithinLimit();
    return index;
  }

  private explainKeyFault(states: Int32Array, at: number, parent: number): never {
    const state = this.store.program.state(states, at);
    const before = parent === NO_PARENT ? null : this.store.state(parent);
    return this.replay.fault(
      "the constraint or the view",
      (system) => system.inConstraint(state, before) && system.instance.view && system.view(state),
    );
  }
}
