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
import { scheduled } from "../../liveness/schedule.js";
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

type Outcome = Unranked | { readonly lemmas: WrittenLemma[]; readonly rank?: RankText };

export class LivenessInference {
  readonly banned: Lemma[] = [];
  /** The instances that the search for lemmas adds to its own. */
  readonly missed: Instance[] = [];
  /** What failed once is not tried in later rounds. */
  private readonly failures = new Map<string, Unranked>();

  constructor(private readonly setting: Setting) {}

  /** The set with ranks and lemmas for the chosen liveness properties that its ranks leave out. */
  async extend<T extends LemmaSet>(start: T): Promise<Extended<T>> {
    const { chosenIn, emitter, control, file } = this.setting;
    // Under a time limit, half of what is left is kept for the other properties.
    const share = chosenIn(emitter.ir).every(needsGraph) ? 1 : 0.5;
    const end = share * (control.deadline ?? Infinity) + (1 - share) * performance.now();
    let set: Extended<T> = start;
    for (const { name } of chosenIn(emitter.ir).filter(needsGraph)) {
      if (set.ranks.some(({ property }) => property === name)) continue;
      const outcome = this.failures.get(name) ?? (await this.attemptUntil(end, set, name));
      if ("reason" in outcome) {
        if (!control.signal?.aborted) this.failures.set(name, outcome);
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
          outcome = await this.attempt(set, name, control);
        },
      );
      return outcome;
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      return { property: name, reason: error.message };
    }
  }

  private async attempt(set: LemmaSet, name: string, control: RunControl): Promise<Outcome> {
    const [model, ir] = [withoutHistory(set.model), withRanks(set.ir.bare ?? set.ir)];
    const property = ir.properties.find((one) => one.name === name) as Liveness;
    const refutation = await this.refutationOf(name, control);
    if (refutation)
      return { property: name, reason: `it is false for ${refutation.instance.label}`, refutation };
    if (ir.properties.some((one) => one.name === name && one.form === "refinement"))
      return { property: name, reason: "`implies` needs a written proof", takesNoRank: true };
    const emitter = await importEmitterOf(this.setting.model, set.ir);
    if (rankingOf(property)) {
      const lemmas = await this.lemmasFor(set, ir, name, emitter, control);
      return typeof lemmas === "string" ? { property: name, reason: lemmas } : { lemmas };
    }
    let failure: Unranked = {
      property: name,
      reason: "no rank that it can express fits the sampled runs",
    };
    for await (const found of ranksFor(model, ir, property, emitter, control)) {
      const rank = await this.textOf(found, emitter);
      if (!rank) continue;
      const ranked = { ...property, ranking: rankingFrom(found) };
      const properties = ir.properties.map((one) => (one === property ? ranked : one));
      const lemmas = await this.lemmasFor(set, { ...ir, properties }, name, emitter, control);
      if (typeof lemmas !== "string") return { lemmas, rank };
      failure = { property: name, reason: lemmas, rank };
    }
    return failure;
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

  /** The lemmas for the rank that the property has in `bare`, or why there are none. */
  private async lemmasFor(
    { model, ir: { bare: hasHistory } }: LemmaSet,
    bare: ModelIR,
    name: string,
    emitter: ImportEmitter,
    control: RunControl,
  ): Promise<WrittenLemma[] | string> {
    const { seed, chosenIn } = this.setting;
    const whole = await scheduled(model, hasHistory ? augmented(bare) : bare, control);
    const schedules = (whole.schedules ?? []).filter(({ property }) => property === name);
    const [{ misfit }] = schedules;
    if (misfit !== null) return `the rank does not fit: ${misfit}`;
    const chosen = chosenIn(whole);
    // The schedule may build on a liveness property that was not chosen.
    const properties = whole.properties.filter((one) => chosen.includes(one) || needsGraph(one));
    const lemmas = new LemmaSearch(
      model,
      { ...whole, properties, schedules },
      emitter,
      seed,
      control,
    );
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
    for (const { system } of await rankSamplesOf(model, emitter.ir, control)) {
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
