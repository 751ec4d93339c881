/**
 * Infers lemmas (auxiliary invariants) for a command, writes their file, and records the outcome.
 */
import path from "node:path";
import {
  type NamedAssertion,
  type Obligation,
  proofGoalsOf,
} from "../compiler/analysis/obligations.js";
import { withRanks } from "../compiler/analysis/with-ranks.js";
import { importEmitterOf } from "../compiler/compiled.js";
import type { ModelIR, PropertyDef } from "../compiler/ir/model.js";
import { type ImportEmitter, specifierOf } from "../compiler/import-emitter.js";
import type { Instance } from "../graph/instance.js";
import {
  type CtiOptions,
  findCounterexamples,
  isInductionCell,
  type ObligationResult,
  unsearched,
} from "../proof/induction/counterexamples.js";
import { inductiveTypeInvariants } from "../proof/induction/houdini.js";
import { compileLemmas, inferLemmas } from "../proof/inference/infer.js";
import type { Inferred, LemmaSet } from "../proof/inference/infer.js";
import { rankAdvice, unrankedAdvice } from "../proof/inference/ranks/advice.js";
import { LivenessInference } from "../proof/inference/ranks/infer.js";
import { storedLemmas, storedRanks } from "../proof/inference/reuse.js";
import type { Lemma } from "../proof/inference/search/prune.js";
import type { Refutation } from "../proof/inference/search/runs.js";
import { LemmaSearch } from "../proof/inference/search/search.js";
import { lemmaFileFor, storeLemmas } from "../proof/inference/text/file.js";
import { functionsOf, type LemmaText, type RankText } from "../proof/inference/text/source.js";
import { scheduled } from "../proof/liveness/schedule.js";
import { needsGraph, rankingOf } from "../properties/core.js";
import { cellsToJson } from "../report/cells.js";
import { violationToJson } from "../report/to-json.js";
import { withHistory } from "../search/plain/load/history.js";
import { chosenNames } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { plural, type RunControl, throwIfStopped } from "../support/control.js";
import { caught, ModelError, NoVerdictError, StdformError, UsageError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { requireCount, type RunOptions } from "./options.js";
import type { Session } from "./session.js";

export interface InferOptions extends Omit<
  RunOptions,
  "parameters" | "rules" | "view" | "maxStates"
> {
  /** The file to write the lemmas to; by default, MODEL.lemmas.ts beside the model. */
  readonly out?: string;
  readonly seed?: number;
}

export type InferenceOutcome = Inferred | Refutation | NoVerdictError;

export const isInferred = <Set extends LemmaSet>(
  outcome: Set | Refutation | NoVerdictError,
): outcome is Set => "lemmas" in outcome;

const TASK = { kind: "inference", tool: "stdform", instance: null } as const;

/** A search for lemmas, in one or more rounds. Only `report` records a result in the session. */
export class LemmaFinder {
  /** The model without the inferred lemmas. */
  readonly model: LoadedModel;
  /** The time of all rounds so far. */
  milliseconds = 0;
  private readonly file: string;
  private readonly properties: readonly string[];
  private readonly control: RunControl;
  private search?: LemmaSearch;
  private liveness?: LivenessInference;
  private emitter?: ImportEmitter;
  /** The lemmas of an earlier run, if they are in use. */
  private kept: readonly LemmaText[] = [];

  constructor(
    private readonly session: Session,
    readonly ir: ModelIR,
    private readonly options: InferOptions,
  ) {
    requireCount("the seed", options.seed, 0);
    if (options.out === undefined && !session.input.project.writable)
      throw new UsageError("this model is part of the installed package; give --out FILE");
    this.model = withHistory(session.model);
    this.file = lemmaFileFor(this.model, options.out);
    const names = ir.properties.map(({ name }) => name);
    this.properties = chosenNames("property", names, options.properties);
    this.control = session.controlFor("search for lemmas");
  }

  /** Why the run was stopped; null while it goes on. */
  get stopped(): string | null {
    return caught(() => throwIfStopped(this.control), StdformError)?.message ?? null;
  }

  /** The lemmas and ranks that an earlier run wrote, if they still fit the model. */
  async stored(): Promise<LemmaSet | NoVerdictError | null> {
    const { hasCurrentProofs } = await import("./prove.js");
    try {
      const lemmas = storedLemmas(this.file, await this.importEmitter());
      const ranks = storedRanks(this.file, await this.importEmitter());
      if (lemmas.length + ranks.length === 0) return null;
      const set = await this.compiled(lemmas, ranks);
      // Lemmas reach the prover only after the solver has passed them.
      if (!(await hasCurrentProofs(this.session, set))) {
        const cells = await this.gridWith(set, { failFast: true, isQuick: true });
        throwIfStopped(this.control);
        if (cells.some(({ counterexample }) => counterexample)) return null;
      }
      this.kept = [...lemmas, ...ranks.flatMap(functionsOf)];
      return set;
    } catch (error) {
      if (error instanceof NoVerdictError && this.stopped !== null) return error;
      if (error instanceof NoVerdictError || error instanceof ModelError) return null;
      throw error;
    }
  }

  /** Whether a chosen property needs a rank that the set lacks, while another needs none. */
  isPartlyUnranked({ ir }: LemmaSet): boolean {
    const own = withRanks(ir).properties.filter(
      ({ name, lemma, form }) =>
        !lemma && form !== "reachability" && this.properties.includes(name),
    );
    const unranked = own.filter((one) => needsGraph(one) && !rankingOf(one));
    return unranked.length > 0 && unranked.length < own.length;
  }

  /** The set with the ranks, and their lemmas, that the chosen liveness properties lack. */
  async ranked<Set extends LemmaSet>(set: Set): Promise<Set> {
    const start = performance.now();
    this.store(set);
    const extended = await (await this.livenessInference()).extend(set);
    this.milliseconds += performance.now() - start;
    return { ...set, ...extended };
  }

  /** Takes these lemmas out of the set and its file. */
  async without(set: LemmaSet, names: readonly string[]): Promise<LemmaSet> {
    const rest = await this.compiled(
      set.lemmas.filter(({ name }) => !names.includes(name)),
      set.ranks,
    );
    return { ...rest, instances: set.instances, unranked: set.unranked };
  }

  /** Makes the file of lemmas hold this set. */
  store({ text }: LemmaSet): void {
    storeLemmas(this.file, this.model, text);
  }

  /** Runs one round. With `missed`, the search adds those instances and the next larger ones. */
  async round(missed?: readonly Instance[]): Promise<InferenceOutcome> {
    const outcome = await this.safetyRound(missed);
    return isInferred(outcome) && outcome.stuck === null ? this.ranked(outcome) : outcome;
  }

  /** The part of a round that comes before the search for ranks. */
  async safetyRound(missed?: readonly Instance[]): Promise<InferenceOutcome> {
    const { model, ir, options, control } = this;
    const start = performance.now();
    try {
      const asked = { ...ir, properties: this.chosenIn(ir), schedules: undefined };
      const emitter = await this.importEmitter();
      this.search ??= new LemmaSearch(model, asked, emitter, options.seed ?? 1, control);
      if (missed) await this.search.enlarge(missed);
      const liveness = await this.livenessInference();
      liveness.missed.push(...(missed ?? []));
      return await inferLemmas(this.search, this.file);
    } catch (error) {
      if (error instanceof NoVerdictError) return error;
      throw error;
    } finally {
      this.milliseconds += performance.now() - start;
    }
  }

  /** Excludes these lemmas and ranks from later rounds. */
  ban(lemmas: readonly Lemma[], ranks: readonly RankText[] = []): void {
    this.search?.ban(lemmas);
    this.liveness?.banned.push(...lemmas);
    this.liveness?.bannedRanks.push(...ranks);
  }

  /** The grid that `induct` would report for the model with the inferred lemmas. */
  async gridWith(set: LemmaSet, options: CtiOptions = {}): Promise<ObligationResult[]> {
    const { control } = this;
    const { model } = set;
    // This ignores the time limit, as the grid is also shown after a stop.
    const ir = await scheduled(model, set.ir, {});
    const properties = this.chosenIn(ir).filter(
      ({ name }) => !set.unranked.some(({ property }) => property === name),
    );
    const cellsGiven = (typeInvariants: readonly NamedAssertion[]): Obligation[] =>
      proofGoalsOf(ir, typeInvariants, properties)
        .slice(typeInvariants.length)
        .flatMap(({ obligations }) => obligations.filter(isInductionCell));
    try {
      const cells = cellsGiven(await inductiveTypeInvariants(model, ir, { properties }, control));
      return await findCounterexamples(model, ir, cells, options, control);
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      return cellsGiven([]).map((cell) => unsearched(cell, error.message));
    }
  }

  /** Records an outcome. If it has lemmas, restores the lemma file to that outcome's text. */
  report(outcome: InferenceOutcome | LemmaSet, cells: readonly ObligationResult[] = []): void {
    const { session, file, milliseconds } = this;
    if (outcome instanceof NoVerdictError) {
      session.record(
        TASK,
        { status: "no-verdict", reason: outcome.message, lemmas: [] },
        milliseconds,
      );
    } else if (!isInferred(outcome)) {
      this.reportFalse(outcome, milliseconds);
    } else {
      const { lemmas, instances, text } = outcome;
      this.store(outcome);
      session.instances.push(
        ...instances.filter(({ label }) => !session.instances.some((one) => one.label === label)),
      );
      const isBroken = cells.some(({ counterexample }) => counterexample);
      const stuck =
        outcome.stuck ?? (isBroken ? "a step that its solver does not see breaks them" : null);
      const reason =
        stuck === null
          ? (cells.find(({ unfinished }) => unfinished)?.unfinished ?? this.missingRank(outcome))
          : `gave up with ${plural(lemmas.length, "lemma")}: ${stuck}`;
      session.record(
        TASK,
        {
          status: reason === null ? "passed" : "no-verdict",
          reason,
          lemmas: [
            ...lemmas.map(({ name, source }) => ({ name, source })),
            ...outcome.ranks.flatMap((one) =>
              functionsOf(one).map(({ name, source }) => ({ name, source, hintOf: one.property })),
            ),
          ],
          ...(text !== null && { lemmaFile: displayPath(file) }),
          ...(cells.length > 0 && { cells: cellsToJson(withHistory(session.model), cells) }),
        },
        milliseconds,
      );
      if (text !== null) session.notes.push(this.advice(outcome));
      for (const one of outcome.unranked)
        if (one.refutation) this.reportFalse(one.refutation, 0);
        else session.notes.push(unrankedAdvice(one));
    }
  }

  /** A missing rank fails `infer` only if it was asked for: by name, or as all there is to find. */
  private missingRank({ unranked }: LemmaSet): string | null {
    const isAsked = this.options.properties !== undefined || this.ir.properties.every(needsGraph);
    const names = unranked.filter(({ refutation }) => !refutation).map(({ property }) => property);
    return isAsked && names.length > 0 ? `gave up on ${names.join(", ")}` : null;
  }

  private reportFalse({ instance, violation: run }: Refutation, milliseconds: number): void {
    if (this.session.checks.some(({ violation }) => violation?.property === run.property)) return;
    const violation = violationToJson(this.model, instance, run);
    this.session.record(
      { kind: "search", tool: "explorer", instance },
      { status: "failed", reason: null, violation, lemmas: [] },
      milliseconds,
    );
  }

  private async livenessInference(): Promise<LivenessInference> {
    const { model, control, file, options } = this;
    const emitter = await this.importEmitter();
    const chosenIn = (ir: ModelIR): PropertyDef[] => this.chosenIn(ir);
    const seed = options.seed ?? 1;
    return (this.liveness ??= new LivenessInference({
      model,
      emitter,
      control,
      seed,
      file,
      chosenIn,
    }));
  }

  private chosenIn({ properties }: ModelIR): PropertyDef[] {
    return properties.filter((one) => one.lemma ?? this.properties.includes(one.name));
  }

  private async importEmitter(): Promise<ImportEmitter> {
    return (this.emitter ??= await importEmitterOf(this.model, this.ir));
  }

  private async compiled(
    lemmas: readonly LemmaText[],
    ranks: readonly RankText[],
  ): Promise<LemmaSet> {
    const { model, control, file } = this;
    const setting = { model, control, emitter: await this.importEmitter() };
    return {
      ...(await compileLemmas(lemmas, setting, file, ranks)),
      lemmas,
      ranks,
      unranked: [],
      instances: [],
      stuck: null,
    };
  }

  private advice({ lemmas, ranks, ir }: LemmaSet): string {
    const { file, model } = this;
    const origin = [...lemmas, ...ranks.flatMap(functionsOf)].every((lemma) =>
      this.kept.includes(lemma),
    )
      ? `The lemmas of ${displayPath(file)} still fit; delete it to infer others`
      : `Wrote ${displayPath(file)}`;
    const [own, specifier] = [
      path.basename(model.file),
      JSON.stringify(specifierOf(model.file, file)),
    ];
    if (ranks.length > 0)
      return `${origin}. ${rankAdvice(ranks, ir, lemmas.length > 0, own, specifier)}`;
    return (
      `${origin}. To keep these lemmas, give ${own} the line\n` +
      `  import { lemmas as inferred } from ${specifier};\n` +
      "and list them in defineModel, as in lemmas: { ...inferred }."
    );
  }
}
