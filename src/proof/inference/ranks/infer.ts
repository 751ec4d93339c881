/**
 * Inference for one liveness property, on top of the lemmas so far: a rank, unless it has one, and
 * the lemmas that the rank's obligations need.
 */
import { augmented } from "../../../compiler/analysis/history.js";
import type { Liveness } from "../../../compiler/analysis/ranks.js";
import { withRanks } from "../../../compiler/analysis/with-ranks.js";
import { importEmitterOf } from "../../../compiler/compiled.js";
import type { ImportEmitter } from "../../../compiler/import-emitter.js";
import type { ModelIR, PropertyDef } from "../../../compiler/ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import { needsGraph, rankingOf } from "../../../properties/core.js";
import { search } from "../../../search/plain/explore.js";
import { withoutHistory } from "../../../search/plain/load/history.js";
import type { LoadedModel } from "../../../search/plain/load/model.js";
import { type RunControl, runUntil } from "../../../support/control.js";
import {
  ModelError,
  NoVerdictError,
  OverflowError,
  StateLimitError,
} from "../../../support/errors.js";
import { canHelp, scheduled } from "../../liveness/schedule.js";
import { compileLemmas, type LemmaSet, type Unranked } from "../infer.js";
import type { Lemma } from "../search/prune.js";
import type { Refutation } from "../search/runs.js";
import { LemmaSearch } from "../search/search.js";
import { Unprintable } from "../text/expressions.js";
import { type LemmaText, type RankText, type WrittenLemma, writtenLemmas } from "../text/source.js";
import { type FoundRank, rankingFrom, rankSamplesOf, ranksFor } from "./search.js";
import { writtenRank } from "./text.js";

interface Setting {
  /** The model without anything that was inferred. */
  readonly model: LoadedModel;
  readonly emitter: ImportEmitter;
  readonly control: RunControl;
  readonly seed: number;
  /** The file of lemmas. */
  readonly file: string;
  /** The properties that a proof may assume. */
  readonly chosenIn: (ir: ModelIR) => PropertyDef[];
}

type Extended<T extends LemmaSet> = Omit<LemmaSet, "lemmas"> & {
  readonly lemmas: readonly (T["lemmas"][number] | WrittenLemma)[];
};

/** The most states of an instance that is searched for a run that breaks the property. */
const MAX_STATES = 3000;

/** The most ranks of one property for which lemmas are sought in one round. */
const MAX_SEARCHES = 3;

type Outcome = Unranked | { readonly lemmas: WrittenLemma[]; readonly rank?: RankText };

/** The chosen properties that have a rank, and that the named one may build on. */
function othersFor({ ir, unranked }: LemmaSet, name: string, { chosenIn }: Setting): Liveness[] {
  const properties = chosenIn(withRanks(ir.bare ?? ir));
  const own = properties.find((one) => one.name === name) as PropertyDef;
  const isRanked = (one: PropertyDef): one is Liveness =>
    Boolean(rankingOf(one)) && !unranked.some(({ property }) => property === one.name);
  return properties.filter(isRanked).filter((one) => one !== own && canHelp(one, own));
}

const isSameRank = (a: RankText, b: RankText): boolean =>
  a.rank.source === b.rank.source && a.pending?.source === b.pending?.source;

export class LivenessInference {
  readonly banned: Lemma[] = [];
  /** The ranks that the prover could not deal with. */
  readonly bannedRanks: RankText[] = [];
  /** The instances that the searches add to their own. */
  readonly missed: Instance[] = [];
  /** What failed once is tried again only with other properties to build on. */
  private readonly failures = new Map<string, Unranked>();

  constructor(private readonly setting: Setting) {}

  /** The set with ranks and lemmas for the chosen liveness properties that its ranks leave out. */
  async extend<T extends LemmaSet>(start: T): Promise<Extended<T>> {
    const { chosenIn, emitter, control, file } = this.setting;
    // Under a time limit, half of what is left is kept for the other properties.
    const share = chosenIn(emitter.ir).every(needsGraph) ? 1 : 0.5;
    const end = share * (control.deadline ?? Infinity) + (1 - share) * performance.now();
    let set: Extended<T> = start;
    const names = chosenIn(emitter.ir)
      .filter(needsGraph)
      .map(({ name }) => name);
    // The second pass is for a property that builds on a later one.
    for (const [i, name] of [...names, ...names].entries()) {
      if (set.ranks.some(({ property }) => property === name)) continue;
      const failure = set.unranked.find(({ property }) => property === name);
      if (i >= names.length && (!failure || failure.refutation)) continue;
      const key = [name, ...othersFor(set, name, this.setting).map((other) => other.name)].join();
      if (failure && control.signal?.aborted) continue;
      const outcome = this.failures.get(key) ?? (await this.attemptUntil(end, set, name));
      set = { ...set, unranked: set.unranked.filter((one) => one !== failure) };
      if ("reason" in outcome) {
        if (!control.signal?.aborted) this.failures.set(key, outcome);
        set = { ...set, unranked: [...set.unranked, outcome] };
        continue;
      }
      const lemmas = [...set.lemmas, ...outcome.lemmas];
      const ranks = [...set.ranks, ...(outcome.rank ? [outcome.rank] : [])];
      if (outcome.lemmas.length === 0 && !outcome.rank) continue;
      try {
        const compiled = await compileLemmas(lemmas, this.setting, file, ranks);
        set = { ...set, ...compiled, lemmas, ranks };
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        await compileLemmas(set.lemmas, this.setting, file, set.ranks);
        const reason = `what was found cannot be written for this model:\n${error.message}`;
        set = { ...set, unranked: [...set.unranked, { property: name, reason }] };
      }
    }
    return set;
  }

  private async attemptUntil(end: number, set: LemmaSet, name: string): Promise<Outcome> {
    let outcome: Outcome = {
      property: name,
      reason: "its share of the time ran out; raise --timeout",
    };
    try {
      await runUntil(
        () => performance.now() > end,
        this.setting.control,
        async (control) => {
          for await (const latest of this.attempts(set, name, control)) outcome = latest;
        },
      );
      return outcome;
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      return { property: name, reason: error.message };
    }
  }

  /** Each outcome replaces the one before, so a search that is stopped can still show a rank. */
  private async *attempts(
    set: LemmaSet,
    name: string,
    control: RunControl,
  ): AsyncGenerator<Outcome> {
    const [model, ir] = [withoutHistory(set.model), withRanks(set.ir.bare ?? set.ir)];
    const property = ir.properties.find((one) => one.name === name) as Liveness;
    const refutation = await this.refutationOf(name, control);
    if (refutation)
      return yield {
        property: name,
        reason: `it is false for ${refutation.instance.label}`,
        refutation,
      };
    if (ir.properties.some((one) => one.name === name && one.form === "refinement"))
      return yield { property: name, reason: "`implies` needs a written proof", takesNoRank: true };
    const emitter = await importEmitterOf(this.setting.model, set.ir);
    if (rankingOf(property)) {
      const whole = await this.scheduledFor(set, ir, name, control);
      const lemmas =
        typeof whole === "string" ? whole : await this.lemmasFor(set, whole, emitter, control);
      return yield typeof lemmas === "string" ? { property: name, reason: lemmas } : { lemmas };
    }
    let failure: Unranked = {
      property: name,
      reason: "no rank that it can express fits the sampled runs",
    };
    const context = { emitter, others: othersFor(set, name, this.setting), missed: this.missed };
    let searches = 0;
    for await (const found of ranksFor(model, ir, property, context, control)) {
      const rank = await this.textOf(found, emitter);
      if (!rank || this.bannedRanks.some((one) => isSameRank(one, rank))) continue;
      const ranked = { ...property, ranking: rankingFrom(found) };
      const properties = ir.properties.map((one) => (one === property ? ranked : one));
      const whole = await this.scheduledFor(set, { ...ir, properties }, name, control);
      if (typeof whole === "string") {
        if (!failure.rank) failure = { property: name, reason: whole, rank };
        continue;
      }
      const lemmas = await this.lemmasFor(set, whole, emitter, control);
      if (typeof lemmas !== "string") return yield { lemmas, rank };
      // The user is shown the first rank that fits, as it is the simplest.
      if (searches === 0) yield (failure = { property: name, reason: lemmas, rank });
      if (++searches >= MAX_SEARCHES || control.signal?.aborted) break;
    }
    yield failure;
  }

  private async textOf(found: FoundRank, emitter: ImportEmitter): Promise<RankText | null> {
    try {
      const { property, rank, pending } = await writtenRank(found, emitter);
      const own = (text: LemmaText): LemmaText => this.forModel(text, emitter);
      return { property, rank: own(rank), pending: pending && own(pending) };
    } catch (error) {
      if (error instanceof Unprintable) return null;
      throw error;
    }
  }

  /** The model with just the schedule of the rank that the property has in `bare`, or why it has none. */
  private async scheduledFor(
    { model, ir: { bare: hasHistory } }: LemmaSet,
    bare: ModelIR,
    name: string,
    control: RunControl,
  ): Promise<ModelIR | string> {
    const whole = await scheduled(model, hasHistory ? augmented(bare) : bare, control);
    const schedules = (whole.schedules ?? []).filter(({ property }) => property === name);
    const [{ misfit }] = schedules;
    return misfit === null ? { ...whole, schedules } : `the rank does not fit: ${misfit}`;
  }

  /** The lemmas for the schedule of `whole`, or why there are none. */
  private async lemmasFor(
    { model }: LemmaSet,
    whole: ModelIR,
    emitter: ImportEmitter,
    control: RunControl,
  ): Promise<WrittenLemma[] | string> {
    const { seed, chosenIn } = this.setting;
    const chosen = chosenIn(whole);
    // The schedule may build on a liveness property that was not chosen.
    const properties = whole.properties.filter((one) => chosen.includes(one) || needsGraph(one));
    const lemmas = new LemmaSearch(model, { ...whole, properties }, emitter, seed, control);
    lemmas.ban(this.banned);
    if (this.missed.length > 0) await lemmas.enlarge(this.missed);
    const found = await lemmas.run();
    if ("violation" in found)
      return `${found.violation.property} is false for ${found.instance.label}`;
    if (found.stuck === null) {
      const written = await writtenLemmas(found.lemmas, found.vocabulary, emitter);
      return written.map((lemma) => this.forModel(lemma, emitter));
    }
    const why = control.signal?.aborted
      ? "the time ran out in the search for its lemmas"
      : found.stuck;
    return `the rank fits the sampled runs, but ${why}`;
  }

  /** The text, with its callees named as in the model alone: a file of lemmas may shift names. */
  private forModel<T extends LemmaText>(text: T, emitter: ImportEmitter): T {
    const own = this.setting.emitter;
    const names = text.callees.map((callee) => emitter.written(callee)?.name ?? "");
    const callees = own.ir.functions.map(({ name }) => name);
    return {
      ...text,
      callees: callees.filter((one) => names.includes(own.written(one)?.name ?? one)),
    };
  }

  /** A fair run that breaks the property, in one of the instances that a rank is fitted to. */
  private async refutationOf(name: string, control: RunControl): Promise<Refutation | null> {
    const { model, emitter } = this.setting;
    for (const { system } of await rankSamplesOf(model, emitter.ir, this.missed, control)) {
      if (system.initialStates().length > MAX_STATES) continue;
      const instance = { ...system.instance, properties: [name] };
      try {
        const { violation } = await search(model, instance, {
          ...control,
          maxStates: MAX_STATES,
          failFast: true,
        });
        if (violation) return { instance, violation };
      } catch (error) {
        const kinds = [StateLimitError, OverflowError, ModelError];
        if (!kinds.some((kind) => error instanceof kind)) throw error;
      }
    }
    return null;
  }
}
