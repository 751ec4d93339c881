/**
 * Searches for a run of the model that explains a log, in memory that does not grow with the log.
 * "How it searches" in docs/validation.md gives the method.
 */
import { Arena } from "../../runtime/intern.js";
import { Safety } from "../../search/plain/safety.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { formatCount, plural } from "../../support/control.js";
import { NoVerdictError, StateLimitError } from "../../support/errors.js";
import { inSlices } from "../../support/slices.js";
import { Moves } from "./moves.js";
import { type Node, runTo } from "./node.js";
import { Tape } from "./tape.js";
import type { Impasse, Log, LogStep, Validation, ValidationOptions, Verdict } from "./types.js";
import { Window } from "./window.js";

/** These change the time and the memory, and never which logs are explained. */
export const TUNING = {
  /** How many places stay open behind the furthest. */
  window: 500,
  /** How many tasks a place may take before it is cheaper to skip the rest of them. */
  cheapSweep: 64,
  /** The same, where skipping has been tried and has failed. */
  fullSweep: 50_000,
  /** How many tasks a guess gets at one line, and a search for a run without a fault in all. */
  patience: 100_000,
  /** How many nodes and values are made between two collections, at least. */
  garbage: 10_000,
  /** And how many more for each that the last one kept, since it takes time in proportion to those. */
  growth: 2,
};

/** Without `maxStates`, the most nodes in memory at once. */
const MOST_HELD = 2_000_000;
const SHOWN_STATES = 1_000;

class LogSearch {
  private readonly arena = new Arena();
  private readonly moves: Moves;
  /** It drops no place that has work, so only it can show that no run explains a line. */
  private readonly complete: Window;
  /** While there is one, `complete` waits. It follows one run, and drops old places unsearched. */
  private guess: Window | null = null;
  /** The furthest place where a guess has failed. */
  private failedAt = -1;
  /** The nodes of the guesses that failed. */
  private wasted = 0;
  /** How many tasks have gone into finding a run without a fault, since one with a fault was found. */
  private retries = 0;
  private collectAt: number;
  private isOver = false;

  constructor(
    private readonly system: TransitionSystem,
    private readonly tape: Tape,
    private readonly options: ValidationOptions,
    private readonly tuning: typeof TUNING,
  ) {
    this.moves = new Moves(system, options.hidden ?? []);
    this.complete = new Window(this.moves);
    this.collectAt = this.allocated + tuning.garbage;
  }

  async run(): Promise<Validation> {
    const verdict = await this.decide().catch((error: unknown): Verdict => {
      if (!(error instanceof NoVerdictError)) throw error;
      return { kind: "limit", error, impasse: this.impasse() };
    });
    return { ...verdict, steps: this.window.front, states: this.states };
  }

  private get window(): Window {
    return this.guess ?? this.complete;
  }

  private get states(): number {
    return this.complete.made + (this.guess?.made ?? 0) + this.wasted;
  }

  private get held(): number {
    return this.complete.held + (this.guess?.held ?? 0);
  }

  private get allocated(): number {
    return this.states + this.arena.tableSize;
  }

  private get isCollectionDue(): boolean {
    return this.allocated > this.collectAt && this.window.hasDropped;
  }

  private async decide(): Promise<Verdict> {
    const { arena, options } = this;
    const work = (): boolean => this.work();
    const status = (): { states: number; line: string } => ({
      states: this.states,
      line: `${plural(this.window.front, "step")} explained, ${plural(this.states, "state")}`,
    });
    while (!this.isOver) {
      // A slice may be cut off anywhere, which a collection must not be.
      if (this.isCollectionDue) this.collect();
      if (!this.window.at(this.window.front).step) await this.tape.fill(options);
      await inSlices(this.system, () => arena.run(work), status, options);
    }
    const impasse = this.impasse();
    if (!impasse) return this.verdictOn(this.best());
    // The steps that a rule would have given after its error might have explained the line.
    if (this.moves.failure) throw this.moves.failure;
    return { kind: "unexplained", impasse };
  }

  /** Does one task. Gives false if the search is over, or needs more of the log or a collection. */
  private work(): boolean {
    const { window, tape, tuning } = this;
    if (this.isCollectionDue) return false;
    if (!window.at(window.front).step) {
      const step = tape.take();
      if (step) window.read(step);
      else return tape.isAtEnd && this.seekCleanRun();
    }
    this.requireWithinLimits();
    if (window.front - window.base > tuning.window && this.narrow()) return true;
    const goesOn = window.advance();
    if (!this.guess) this.isOver = !goesOn;
    else if (!goesOn || window.effort > tuning.patience) this.endGuess();
    return !this.isOver;
  }

  /** Works towards dropping the oldest place. Gives false if that has to stay. */
  private narrow(): boolean {
    const { complete, guess, tuning } = this;
    const mayGuess = complete.front > this.failedAt;
    const { done, tasks } = complete.at(complete.base);
    if (guess) guess.dropOldest();
    else if (tasks.isEmpty || done < (mayGuess ? tuning.cheapSweep : tuning.fullSweep))
      complete.sweep();
    else if (mayGuess) this.startGuess();
    else return false;
    return true;
  }

  /** The guess starts half a window back, since a run's latest choices are the least certain. */
  private startGuess(): void {
    const { complete } = this;
    const from = complete.front - (this.tuning.window >> 1);
    let start = this.best();
    while (start.place > from && start.parent) start = start.parent;
    const steps: LogStep[] = [];
    for (let place = start.place; place <= complete.front; place++)
      steps.push(complete.at(place).step as LogStep);
    this.tape.branch(steps);
    // A copy, since the guess will cut its run short.
    this.guess = new Window(this.moves, { ...start });
  }

  private endGuess(): void {
    this.failedAt = Math.max(this.window.front, this.complete.front);
    this.wasted += this.window.made;
    this.guess = null;
    this.tape.rewind();
  }

  /** The log is explained. Does one task towards a run without a fault, if that is still wanted. */
  private seekCleanRun(): boolean {
    const { window } = this;
    if (this.retries === 0) window.keepClean();
    this.isOver =
      window.isCleanAtFront || ++this.retries > this.tuning.patience || !window.advance();
    return !this.isOver;
  }

  private requireWithinLimits(): void {
    const { maxStates } = this.options;
    if (maxStates === undefined ? this.held <= MOST_HELD : this.states <= maxStates) return;
    throw new StateLimitError(
      `stopped at the limit of ${formatCount(maxStates ?? MOST_HELD)} states; raise --max-states, ` +
        "hide fewer rules, or log more of each step",
    );
  }

  private collect(): void {
    const { arena, tuning } = this;
    const states = [...this.complete.trim(), ...(this.guess?.trim() ?? [])];
    const roots = states.flatMap((state) => Object.values(state));
    this.system.model.keyOrder.across(() => arena.collect(roots));
    this.moves.forgetIds();
    this.collectAt =
      this.allocated + tuning.garbage + tuning.growth * (this.held + arena.tableSize);
  }

  /** The nodes at the furthest place: those without a fault first, then by their hidden steps. */
  private furthest(): Node[] {
    const { nodes } = this.window.at(this.window.front);
    return nodes.toSorted((a, b) => Number(!b.fault) - Number(!a.fault) || a.hidden - b.hidden);
  }

  private best(): Node {
    return this.furthest()[0];
  }

  private impasse(): Impasse | null {
    const { step, nodes } = this.window.at(this.window.front);
    if (!step) return null;
    const keyOf = (state: Node["state"]): string => this.system.idsOf(state).join();
    const shown = new Map<string, Node>();
    let twins = 0;
    for (const node of this.furthest()) {
      if (shown.has(keyOf(node.state))) twins++;
      else if (shown.set(keyOf(node.state), node).size === SHOWN_STATES) break;
    }
    return {
      step,
      states: Array.from(shown.values(), ({ state }) => state),
      stateCount: nodes.length - twins,
      runTo: (state) => runTo(shown.get(keyOf(state)) as Node),
    };
  }

  private verdictOn(end: Node): Verdict {
    if (!end.fault) return { kind: "explained", run: runTo(end) };
    const { cause, line, at } = end.fault;
    if (cause instanceof Error) throw cause;
    const run = runTo(at);
    const violation = new Safety(this.system).violation(cause, run.trace);
    return { kind: "violated", violation, run, line: line ?? 1 };
  }
}

/** Whether some run of the model explains the log. An error of the model or the log is thrown. */
export async function searchLog(
  system: TransitionSystem,
  log: Log,
  options: ValidationOptions = {},
  tuning = TUNING,
): Promise<Validation> {
  const tape = new Tape(log);
  try {
    return await new LogSearch(system, tape, options, tuning).run();
  } finally {
    await tape.close();
  }
}
