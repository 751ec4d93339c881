/**
 * Invariant inference: from a model to the same model with the lemmas that make its invariants
 * inductive. search/ finds them by generalising counterexamples to induction, over the clauses that
 * language/ enumerates, and text/ writes them to a file of their own.
 */
import { proofGoalsOf } from "../../compiler/analysis/obligations.js";
import { irOf } from "../../compiler/compiled.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { ImportEmitter } from "../../compiler/import-emitter.js";
import type { Instance } from "../../graph/instance.js";
import { type LoadedModel, loadModel } from "../../search/plain/load/model.js";
import type { RunControl } from "../../support/control.js";
import { ModelError, NoVerdictError } from "../../support/errors.js";
import { sizesOf } from "../sampling/sizes.js";
import type { Refutation } from "./search/runs.js";
import { LemmaSearch } from "./search/search.js";
import { storeLemmas } from "./text/file.js";
import { lemmaModule, type WrittenLemma, writtenLemmas } from "./text/source.js";

export interface Inferred {
  readonly lemmas: readonly WrittenLemma[];
  /** With those lemmas. */
  readonly model: LoadedModel;
  readonly ir: ModelIR;
  /** Why they are not enough, if they are not. */
  readonly stuck: string | null;
  readonly instances: readonly Instance[];
  /** What the file holds below its header; null if there is no lemma. */
  readonly text: string | null;
}

export interface Request {
  /** Where the lemmas go. */
  readonly file: string;
  /** The properties to find them for, beside the model's own lemmas. */
  readonly properties: readonly string[];
  readonly seed: number;
}

/** How often lemmas that TypeScript rejects are replaced by others. */
const MAX_REWRITES = 4;

export class Inference {
  private readonly search: LemmaSearch;
  private size = 4;

  constructor(
    private readonly model: LoadedModel,
    private readonly ir: ModelIR,
    private readonly emitter: ImportEmitter,
    private readonly request: Request,
    private readonly control: RunControl,
  ) {
    const { properties: names, seed } = request;
    const properties = ir.properties.filter((one) => names.includes(one.name) || "lemma" in one);
    this.search = new LemmaSearch(
      model,
      { ...ir, properties },
      (callee) => emitter.written(callee),
      seed,
      control,
    );
    if (proofGoalsOf(ir, [], properties).every(({ kind }) => kind === "neverThrows"))
      throw new NoVerdictError("there is no invariant to find lemmas for");
  }

  /** The next search also takes these instances, and larger ones than the last. */
  async enlarge(instances: readonly Instance[]): Promise<void> {
    const { skewed } = await sizesOf(this.model, this.ir);
    this.search.widen([...instances, ...skewed(++this.size)]);
  }

  /** The next search does without these. */
  ban(lemmas: readonly WrittenLemma[]): void {
    this.search.ban(lemmas.map(({ clause }) => clause));
  }

  async next(): Promise<Inferred | Refutation> {
    const { model, ir, search, emitter } = this;
    const { file } = this.request;
    for (let rewrites = 0; ; rewrites++) {
      const found = await search.run();
      if (found.kind === "false") return found;
      const { vocabulary, solved: instances } = search;
      const lemmas = vocabulary ? await writtenLemmas(found.lemmas, vocabulary, emitter) : [];
      const text = lemmas.length > 0 ? await lemmaModule(lemmas, emitter, file) : null;
      const result = { lemmas, instances, text, stuck: found.kind === "stuck" ? found.why : null };
      storeLemmas(file, model, text);
      if (lemmas.length === 0) return { ...result, model, ir };
      try {
        const extended = loadModel(model.file, file);
        // The lemmas so far are shown even when the time is up.
        return {
          ...result,
          model: extended,
          ir: await irOf(extended, { progress: this.control.progress }),
        };
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        storeLemmas(file, model, null);
        const lines = error.diagnostics
          .filter((one) => one.file === file)
          .map(({ sourceLine }) => sourceLine);
        const rejected = lemmas.filter(({ source }) =>
          source.split("\n").some((line) => lines.includes(line)),
        );
        if (rejected.length === 0 || rewrites >= MAX_REWRITES)
          throw new NoVerdictError(
            `the lemmas that were found cannot be written for this model:\n${error.message}`,
          );
        this.ban(rejected);
      }
    }
  }
}
