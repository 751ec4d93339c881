/** Closes the cells of a model's grid: from what is stored, and where that is not enough by a search. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Cell, Claim } from "../../compiler/targets/isabelle/grid/claims.js";
import { gridOf } from "../../compiler/targets/isabelle/grid/grid.js";
import { textBlock } from "../../compiler/targets/isabelle/text.js";
import type { IsabelleOutput } from "../../compiler/targets/isabelle/theories.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import type { RunControl } from "../../support/control.js";
import type { Isabelle } from "../../tools/isabelle/run.js";
import {
  type CellProof,
  searchCells,
  type SearchJob,
  type Start,
} from "../../tools/isabelle/search.js";
import { librariesOf, theoriesOf } from "../../tools/isabelle/user-proofs.js";
import { candidateTypeInvariants, type TypeInvariant } from "../type-invariants/candidates.js";
import { likelyTypeInvariants } from "../type-invariants/likely.js";
import {
  type CellResult,
  findCounterexamples,
  inductiveTypeInvariants,
} from "../induction/cells.js";
import { findDeadlock, findThrow, type Throw } from "../induction/throws.js";
import type { Proofs, StoredCell } from "./cells.js";
import type { ProofFolder } from "./folder.js";
import { Plan } from "./plan.js";
import { type Refutations, refute } from "./refute.js";

export interface Task {
  readonly model: LoadedModel;
  readonly ir: ModelIR;
  readonly output: IsabelleOutput;
  readonly isabelle: Isabelle;
  readonly folder: ProofFolder;
  /** The properties that are asked for; by default, all. */
  readonly properties?: readonly string[];
  /** Whether to look for methods, or only to replay the stored ones. */
  readonly searches: boolean;
}

export class Discharge {
  plan: Plan;
  proofs: Proofs = new Map();
  /** The cells for which a method was looked for. */
  readonly searched = new Set<string>();
  refutations: Refutations = { violations: [], fault: null };
  /** By the names of open cells, what a search of small instances found there. */
  readonly counterexamples = new Map<string, CellResult>();
  readonly throws = new Map<string, Throw>();
  private readonly stored: ReadonlyMap<string, StoredCell>;
  private readonly storedGrid: string | undefined;
  private facts: readonly TypeInvariant[] = [];

  constructor(
    private readonly task: Task,
    private readonly control: RunControl,
  ) {
    this.plan = this.planWith([]);
    this.stored = task.folder.storedCells(this.plan.grid);
    this.storedGrid = task.folder.storedGrid(this.plan.grid);
    // Facts that differ only in their bound share a name, so the comment tells which it was.
    this.plan = this.planWith(
      candidateTypeInvariants(task.ir).filter(({ doc }) =>
        this.storedGrid?.includes(textBlock(doc)),
      ),
    );
  }

  /** The claims on which the verdict depends. */
  get required(): Claim[] {
    const { wanted, grid } = this.plan;
    const { properties } = this.task;
    return wanted.filter(
      (claim) => claim === grid.neverThrows || (properties?.includes(claim.name) ?? true),
    );
  }

  /** The cells that keep `claims` from a proof. */
  openCells(claims: readonly Claim[]): [Claim, Cell][] {
    return this.plan
      .support(claims, this.proofs)
      .flatMap((claim) =>
        claim.cells
          .filter(({ name }) => !this.proofs.get(name))
          .map((cell): [Claim, Cell] => [claim, cell]),
      );
  }

  /** With `doubting`, no stored method is believed before it has been tried. */
  async run(doubting = false): Promise<void> {
    const { model, ir, searches } = this.task;

    const start = (cell: Cell): Start => {
      const found = this.plan.startOf(cell, this.stored.get(cell.name), searches);
      return doubting && found.kind === "keep" && found.proof.method
        ? { ...found, kind: "try" }
        : found;
    };
    if (this.adopt(start) && this.storedGrid !== undefined) return;
    if (!searches) return this.hasStale(start) ? this.search("replay", start) : undefined;
    this.plan = this.planWith([
      ...this.facts,
      ...(await likelyTypeInvariants(model, ir, this.control)),
    ]);
    await this.search("quick", start);
    if (this.openCells(this.required).length === 0) return;
    await this.explain();
    const hopeful = new Set(
      this.openCells(this.required)
        .filter((open) => this.isHopeful(...open))
        .map(([, cell]) => cell),
    );
    if (hopeful.size === 0) return;
    const known = this.proofs;
    await this.search("thorough", (cell) => {
      const proof = known.get(cell.name);
      if (proof) return { kind: "keep", proof };
      return { kind: proof === null && !hopeful.has(cell) ? "skip" : "search" };
    });
  }

  private planWith(facts: readonly TypeInvariant[]): Plan {
    const { ir, folder } = this.task;
    // One order, whichever way the facts were come by.
    this.facts = [...new Map(facts.map((fact) => [fact.name, fact])).values()].sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );
    return new Plan(gridOf(ir, this.facts), theoriesOf(folder.written));
  }

  /** Takes over what is known, and gives whether that leaves nothing to do. */
  private adopt(start: (cell: Cell) => Start): boolean {
    const proofs = new Map<string, CellProof | null>();
    for (const cell of this.plan.automatic.flatMap(({ cells }) => cells)) {
      const found = start(cell);
      if (found.kind === "keep" || found.kind === "skip")
        proofs.set(cell.name, found.kind === "keep" ? found.proof : null);
    }
    this.proofs = proofs;
    return this.plan
      .support(this.plan.wanted, proofs)
      .every(({ cells }) => cells.every(({ name }) => proofs.has(name)));
  }

  private hasStale(start: (cell: Cell) => Start): boolean {
    return this.plan.automatic.some(({ cells }) =>
      cells.some((cell) => start(cell).kind === "try"),
    );
  }

  private async search(effort: SearchJob["effort"], start: SearchJob["start"]): Promise<void> {
    const { isabelle, output, folder } = this.task;
    const { grid, hypotheses, automatic: claims, wanted } = this.plan;
    const job = {
      output,
      grid,
      libraries: librariesOf(folder.written),
      effort,
      hypotheses,
      claims,
      wanted,
      start,
    };
    const { proofs, searched } = await searchCells(isabelle, job, this.control);
    this.proofs = proofs;
    for (const name of searched) this.searched.add(name);
  }

  private isHopeful(claim: Claim, { name }: Cell): boolean {
    const { violations, fault } = this.refutations;
    const isFalse =
      claim === this.plan.grid.neverThrows
        ? fault !== null
        : violations.some(({ violation }) => violation.property === claim.name);
    return (
      !isFalse &&
      claim.kind !== "fact" &&
      !this.counterexamples.get(name)?.counterexample &&
      !this.throws.has(name)
    );
  }

  /** Finds out which open cells are false, so that no time goes on them and the user learns why. */
  private async explain(): Promise<void> {
    const { control } = this;
    const { model, ir } = this.task;
    const proved = this.plan.proved(this.proofs);
    const { neverThrows } = this.plan.grid;
    // A property that is proved may still throw.
    const isSettled = (claim: Claim): boolean =>
      [claim, neverThrows].every((one) => proved.includes(one));
    const doubtful = this.plan.wanted.filter((claim) => claim !== neverThrows && !isSettled(claim));
    this.refutations = await refute(
      model,
      ir,
      doubtful.map(({ name }) => name),
      control,
    );
    const open = this.openCells(this.required).filter((one) => this.isHopeful(...one));
    if (open.length === 0) return;
    const facts = await inductiveTypeInvariants(model, ir, { facts: this.facts }, control);
    const steps = open.filter(
      ([claim, { part }]) => claim.kind === "invariant" || (claim.isOfSteps && !part.property),
    );
    const cells = steps.map(([claim, { part }]) => ({
      invariant: claim.name,
      rule: part.rule ?? null,
    }));
    const results =
      cells.length > 0 ? await findCounterexamples(model, ir, { facts, cells }, control) : [];
    steps.forEach(([, cell], i) => this.counterexamples.set(cell.name, results[i]));
    for (const [claim, { name, part }] of open) {
      if (claim.kind !== "consequence" || claim.isOfSteps || part.constraint) continue;
      const { rule, property } = part;
      const thrower =
        rule !== undefined
          ? { rule }
          : property !== undefined
            ? { property }
            : { init: true as const };
      const found =
        claim === neverThrows
          ? await findThrow(model, ir, { facts, ...thrower }, control)
          : await findDeadlock(model, ir, { facts, property: claim.name }, control);
      if (found) this.throws.set(name, found);
    }
  }
}
