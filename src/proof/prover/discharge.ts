/**
 * Discharges a grid's obligations by the stored proofs, and where those fail by proof search. An open
 * cell goes through three stages: a quick search, a search for counterexamples, and a thorough
 * search. Each result is recorded as it arrives, so `run` can be stopped, and goes on from there.
 */
import type { CellLemma, GridRow } from "../../compiler/targets/isabelle/grid/rows.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { plural, type RunControl, runUntil, throwIfStopped } from "../../support/control.js";
import type { Isabelle } from "../../tools/isabelle/run.js";
import {
  type CellSearchResult,
  searchCells,
  type SearchJob,
  type Start,
} from "../../tools/isabelle/search.js";
import { librariesOf } from "../../tools/isabelle/user-proofs.js";
import type { ObligationResult } from "../induction/counterexamples.js";
import type { TypeInvariant } from "../type-invariants/candidates.js";
import { inductiveTypeInvariants } from "../induction/houdini.js";
import { likelyTypeInvariants } from "../type-invariants/likely.js";
import { type CellState, type Proofs, restedOn, type Resumption, UNTRIED } from "./cells.js";
import { explainCells } from "./explain.js";
import type { Plan } from "./plan.js";
import { CellRecords, type Subject } from "./records.js";
import { type Refutations, refute } from "./refute.js";

/** What `prove --infer` tells the prover in each of its rounds. */
export interface InferenceRound {
  /** The inferred lemmas. One matters only if the proof of something else assumes it. */
  readonly lemmas: readonly string[];
  /** The milliseconds of thorough search without a new proof, after which other lemmas are the better move. */
  readonly patience: number;
  /** The names of the cells that have closed, in all rounds. The progress line counts them. */
  readonly closed: Set<string>;
  /** Whether the search for ranks is still to come. */
  readonly isBeforeRanks?: boolean;
  /** The runs that the search for ranks found against liveness properties. The caller reports them. */
  readonly refuted?: Refutations["violations"];
}

export interface Task extends Subject {
  readonly model: LoadedModel;
  readonly isabelle: Isabelle;
  /** The properties that are asked for; by default, all. */
  readonly properties?: readonly string[];
  /** Whether to search for proof methods, or only to replay the stored ones. */
  readonly searches: boolean;
  readonly round?: InferenceRound;
}

type Effort = SearchJob["effort"];
type Cell = [GridRow, CellLemma];

export class Discharge {
  readonly records: CellRecords;
  /** The names of the cells for which a proof was searched. */
  readonly searched = new Set<string>();
  refutations: Refutations = { violations: [], ranks: [], fault: null };
  /** The result of the counterexample search for each open cell, by the cell's name. */
  readonly results = new Map<string, ObligationResult>();
  /** The names of the cells on which the thorough search has failed in this run. */
  readonly exhausted = new Set<string>();
  /** Whether `run` has done all that it can. */
  isFinished = false;
  /** Whether any cell has got further. */
  hasProgressed = false;
  private readonly round: InferenceRound;
  /** The names of the closed cells whose methods Isabelle must try again. */
  private doubted = new Set<string>();
  private quick: "due" | "done" | "skipped";
  private likely?: readonly TypeInvariant[];
  private hasRefuted = false;
  /** When the thorough search began, or last closed a cell. */
  private stalledSince?: number;

  /** `onResults` is called often while Isabelle works on cells, with whether one has just closed. */
  constructor(
    private readonly task: Task,
    private readonly onResults?: (hasClosed: boolean) => void,
  ) {
    this.records = new CellRecords(task);
    this.round = task.round ?? { lemmas: [], patience: Infinity, closed: new Set() };
    this.quick = this.untried.length > 0 || !this.records.hasStoredGrid ? "due" : "skipped";
  }

  get plan(): Plan {
    return this.records.plan;
  }

  get proofs(): Proofs {
    return this.records.proofs;
  }

  /** The open cells that keep what was asked for from a proof, unless that is false. */
  get obstacles(): Cell[] {
    return this.needed.filter(([row, { name }]) => !this.proofs.get(name) && !this.isFalse(row));
  }

  /** The obstacles, and the open cells of the inferred lemmas that a proof may yet assume. */
  get remaining(): Cell[] {
    const inferred = this.plan.wanted.filter(({ name }) => this.round.lemmas.includes(name));
    const open = this.records.openCells([...this.required, ...inferred]);
    return open.filter(([row]) => !this.isFalse(row));
  }

  /** If only inferred lemmas that no proof assumes have open cells: all that no proof assumes. */
  get superfluous(): string[] {
    const { lemmas } = this.round;
    const isDone = this.needed.every(([, { name }]) => this.proofs.get(name));
    if (!isDone || this.required.some((row) => this.isFalse(row))) return [];
    const unused = this.plan.wanted.filter(
      (row) => lemmas.includes(row.name) && !this.needed.some(([other]) => other === row),
    );
    const open = this.records.openCells([...unused, this.plan.grid.neverThrows]);
    return open.length > 0 ? unused.map(({ name }) => name) : [];
  }

  /** Has the next `run` try each stored method, even one whose digest is current. */
  recheck(): void {
    const closed = this.plan.cells.filter(({ name }) => this.proofs.get(name)?.method);
    this.doubted = new Set(closed.map(({ name }) => name));
    this.quick = "due";
    this.isFinished = false;
  }

  async run(control: RunControl): Promise<void> {
    if (this.task.searches) return this.discharge(control);
    if (this.untried.some((cell) => this.records.stateOf(cell).earlier))
      await this.search("replay", [], control);
    this.isFinished = true;
  }

  private async discharge(control: RunControl): Promise<void> {
    const { model, ir } = this.task;
    if (this.quick === "due") {
      this.records.include((this.likely ??= await likelyTypeInvariants(model, ir, control)));
      await this.search("quick", [], control);
      await this.fallBack(this.likely, control);
      this.quick = "done";
    }
    if (!(await this.searchThoroughly(control))) return;
    // A search ends by freeing proofs from unproved lemmas. A stopped run may not have got there.
    const open = this.records.openCells(this.plan.wanted);
    if (this.quick === "skipped" && this.exhausted.size === 0 && open.length > 0) {
      const hopeful = open.filter((one) => this.isHopeful(one)).map(([, cell]) => cell);
      await this.search("quick", hopeful, control);
      this.quick = "done";
      if (!(await this.searchThoroughly(control))) return;
    }
    await this.explain(control);
    this.isFinished = true;
  }

  /** If a proof needed a likely type invariant that is not proved, a weaker one may serve. */
  private async fallBack(likely: readonly TypeInvariant[], control: RunControl): Promise<void> {
    const hasFailed = ({ name }: CellLemma): boolean =>
      this.searched.has(name) && !this.proofs.get(name);
    const failed = this.plan.automatic.filter(({ cells }) => cells.some(hasFailed));
    const canWeaken = likely.some(
      (one) => one.weaker && failed.some((row) => row.name === one.name),
    );
    if (!canWeaken || this.obstacles.length === 0) return;
    const { model, ir } = this.task;
    const kept = await inductiveTypeInvariants(model, ir, { candidates: likely }, control);
    const weaker = kept.filter((one) => !likely.includes(one));
    if (weaker.length === 0) return;
    this.records.include(weaker);
    await this.search(
      "quick",
      this.obstacles.map(([, cell]) => cell),
      control,
    );
  }

  /** Returns false if it gives way to another round of inference. */
  private async searchThoroughly(control: RunControl): Promise<boolean> {
    const { records, round } = this;
    const hopeful = (): CellLemma[] =>
      this.obstacles
        .filter((one) => this.isHopeful(one) && !this.exhausted.has(one[1].name))
        .map(([, cell]) => cell);
    const unexplained = (): CellLemma[] =>
      hopeful().filter((cell) => records.stateOf(cell).next.stage !== "thorough");
    const isImpatient = (): boolean =>
      performance.now() - (this.stalledSince ?? Infinity) >= round.patience;
    // A proof that is found may assume another lemma, whose open cells then matter too.
    while (hopeful().length > 0) {
      if (unexplained().length > 0) {
        // However short the time limit, leave half of it for the next stage.
        const end = (performance.now() + (control.deadline ?? Infinity)) / 2;
        const isLate = (): boolean => performance.now() > end;
        await runUntil(isLate, control, (limited) => this.explain(limited));
        for (const cell of unexplained()) this.moveTo("thorough", cell);
      }
      const cells = hopeful();
      if (cells.length === 0) break;
      if (round.patience < Infinity && this.needsOtherLemmas) return false;
      const search = (limited: RunControl): Promise<void> =>
        this.search("thorough", cells, limited);
      if (!(await runUntil(isImpatient, control, search))) return false;
      for (const { name } of cells) this.exhausted.add(name);
    }
    return true;
  }

  /** The rows that were asked for. */
  get required(): GridRow[] {
    const { wanted, grid } = this.plan;
    const isAsked = (name: string): boolean =>
      (this.task.properties?.includes(name) ?? true) && !this.round.lemmas.includes(name);
    return wanted.filter((row) => row === grid.neverThrows || isAsked(row.name));
  }

  private get needed(): Cell[] {
    const roots = this.required.filter((row) => !this.isFalse(row));
    return this.plan.neededCells(roots, this.proofs, this.round.lemmas);
  }

  /** The open cells that have not been through the quick search. */
  private get untried(): CellLemma[] {
    const open = this.records.openCells(this.plan.wanted).map(([, cell]) => cell);
    return open.filter((cell) => this.records.stateOf(cell).next.stage === "quick");
  }

  private get needsOtherLemmas(): boolean {
    const { plan, round, results } = this;
    return (
      plan.wanted.some((row) => round.lemmas.includes(row.name) && this.isFalse(row)) ||
      this.obstacles.some(([, { name }]) => results.get(name)?.counterexample)
    );
  }

  /** Why the row's rank is no proof, if a reachable state shows that. */
  misfitOf({ name }: GridRow): string | null {
    const wrong = this.refutations.ranks.find(({ check }) => check.property === name);
    if (wrong) return `its rank is wrong for ${wrong.instance.label}`;
    const misfit = this.task.ir.schedules?.find(({ property }) => property === name)?.misfit;
    return misfit ? `its rank does not fit: ${misfit}` : null;
  }

  /** Whether a reachable state breaks one of the row's cells, so that no lemma can help. */
  private isFalse(row: GridRow): boolean {
    const { violations, fault } = this.refutations;
    if (row === this.plan.grid.neverThrows) return fault !== null;
    // A property whose rank does not fit may be false, and then that is the news.
    if (this.hasRefuted && this.misfitOf(row) !== null) return true;
    return violations.some(({ violation }) => violation.property === row.name);
  }

  /** One broken cell spoils an inferred lemma. The user may mend a property, so its others count. */
  private isHopeful([row, cell]: Cell): boolean {
    const decisive = this.round.lemmas.includes(row.name) ? row.cells : [cell];
    const isBroken = decisive.some(({ name }) => this.results.get(name)?.counterexample);
    return !this.isFalse(row) && row.kind !== "auxiliary" && !isBroken;
  }

  private moveTo(stage: Resumption["stage"], cell: CellLemma): void {
    this.hasProgressed = true;
    this.records.set(cell, { ...this.records.stateOf(cell), next: { stage, attempts: 0 } });
  }

  /** Searches the `chosen` cells, and any that have not been through the quick search. */
  private async search(
    effort: Effort,
    chosen: readonly CellLemma[],
    control: RunControl,
  ): Promise<void> {
    const { isabelle, output, folder } = this.task;
    const { plan, records, round } = this;
    const before = new Map(plan.cells.map((cell) => [cell, records.stateOf(cell)]));
    const doubted = new Set(this.doubted);
    const start = (cell: CellLemma): Start => {
      const { proof, earlier, next } = before.get(cell) as CellState;
      if (proof) return { kind: doubted.has(cell.name) ? "try" : "keep", proof };
      if (next.stage !== "quick" && !chosen.includes(cell)) return { kind: "skip" };
      return earlier ? { kind: "try", proof: earlier } : { kind: "search" };
    };
    const tried = (cell: CellLemma): number => {
      const { stage, attempts } = (before.get(cell) as CellState).next;
      return stage === effort ? attempts : 0;
    };
    const onResults = (results: CellSearchResult): void => {
      if (results.proofs.size + results.begun.size === 0) return;
      const hasClosed = this.record(effort, before, results);
      if (effort === "thorough" && (hasClosed || this.stalledSince === undefined))
        this.stalledSince = performance.now();
      const cells = plan.neededCells(plan.wanted, this.proofs).map(([, { name }]) => name);
      const open = cells.filter((name) => !this.proofs.get(name));
      for (const name of cells) if (this.proofs.get(name)) round.closed.add(name);
      this.onResults?.(hasClosed);
      control.progress?.(
        `Isabelle: ${plural(round.closed.size, "cell")} closed, ${open.length} open`,
      );
    };
    const needed = new Set(this.needed.map(([row]) => row));
    const job: SearchJob = {
      project: folder.directory,
      output,
      effort,
      start,
      tried,
      onResults,
      grid: plan.grid,
      libraries: librariesOf(folder.written),
      hypotheses: plan.hypotheses,
      rows: plan.automatic,
      wanted: effort === "thorough" ? plan.wanted.filter((row) => needed.has(row)) : plan.wanted,
    };
    onResults(await searchCells(isabelle, job, control));
  }

  /** Records a search's results so far, and returns whether a cell has newly closed. */
  private record(
    effort: Effort,
    before: ReadonlyMap<CellLemma, CellState>,
    { proofs, searched, begun }: CellSearchResult,
  ): boolean {
    let hasClosed = false;
    for (const name of searched) this.searched.add(name);
    for (const { kind, cells } of this.plan.automatic)
      for (const cell of cells) {
        const [proof, attempts] = [proofs.get(cell.name), begun.get(cell.name) ?? 0];
        const old = before.get(cell) as CellState;
        if (proof !== undefined) this.doubted.delete(cell.name);
        if (proof) {
          hasClosed ||= !this.proofs.get(cell.name);
          this.records.set(cell, { proof, next: UNTRIED });
        } else if (proof === null || !old.proof) {
          if (attempts === 0) continue;
          const next = resumption(old.next, effort, attempts, proof === null);
          // A type invariant gets no more than the quick search.
          const isRepeated = kind === "auxiliary" && proof === null;
          const earlier = old.proof ?? old.earlier;
          this.records.set(cell, { proof: null, earlier, next: isRepeated ? UNTRIED : next });
        }
      }
    this.hasProgressed ||= begun.size > 0;
    return hasClosed;
  }

  /** Finds the open cells that are false, to skip their proof search and tell the user why. */
  private async explain(control: RunControl): Promise<void> {
    const { model, ir } = this.task;
    if (this.obstacles.length === 0) return;
    if (!this.hasRefuted) {
      const proved = this.plan.proved(this.proofs);
      const { neverThrows } = this.plan.grid;
      // A property that is proved may still throw.
      const isSettled = (row: GridRow): boolean =>
        [row, neverThrows].every((one) => proved.includes(one));
      const doubtful = this.plan.wanted.filter((row) => row !== neverThrows && !isSettled(row));
      // The check of a rank needs the properties that it rests on, also those that are proved.
      const rows = new Set(doubtful);
      for (const row of rows) for (const other of restedOn(this.plan.grid, row)) rows.add(other);
      const names = Array.from(rows, ({ name }) => name);
      this.refutations = await refute(model, ir, names, control);
      throwIfStopped(control);
      this.hasRefuted = true;
    }
    const cells = this.obstacles
      .filter((one) => this.isHopeful(one) && !this.results.has(one[1].name))
      .map(([, cell]) => cell);
    const results = await explainCells(this.task, cells, this.records.typeInvariants, control);
    for (const [cell, result] of results) {
      if (result.counterexample) this.moveTo("counterexample", cell);
      if (result.counterexample || !control.signal?.aborted) this.results.set(cell.name, result);
    }
    throwIfStopped(control);
  }
}

/** Where to go on with a cell on which a search has begun `attempts`, and has failed or not ended. */
function resumption(
  old: Resumption,
  effort: Effort,
  attempts: number,
  hasFailed: boolean,
): Resumption {
  if (hasFailed && old.stage === "quick") return { stage: "counterexample", attempts: 0 };
  if (old.stage !== effort) return old;
  // The count stays if a whole search fails again, so that the stored file stays too.
  const count = hasFailed ? Math.max(old.attempts, attempts) : old.attempts + attempts;
  return { stage: old.stage, attempts: count };
}
