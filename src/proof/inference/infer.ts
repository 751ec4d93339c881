/**
 * Invariant inference: from a model to the same model with the lemmas that make its invariants
 * inductive. search/ finds them by generalising counterexamples to induction, over the clauses that
 * language/ enumerates, and text/ writes them to a file of their own.
 */
import { irOf } from "../../compiler/compiled.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import { type LoadedModel, loadModel } from "../../search/plain/load/model.js";
import { ModelError, NoVerdictError } from "../../support/errors.js";
import type { Refutation } from "./search/runs.js";
import type { LemmaSearch } from "./search/search.js";
import { storeLemmas } from "./text/file.js";
import { lemmaModule, type WrittenLemma, writtenLemmas } from "./text/source.js";

export interface Inferred {
  readonly lemmas: readonly WrittenLemma[];
  /** The model, extended with the lemmas. */
  readonly model: LoadedModel;
  readonly ir: ModelIR;
  /** Why the lemmas do not suffice, or null if they do. */
  readonly stuck: string | null;
  readonly instances: readonly Instance[];
  /** The text of the lemma file below its header; null if there is no lemma. */
  readonly text: string | null;
}

/** The most times that lemmas that TypeScript rejects are replaced by others. */
const MAX_REWRITES = 4;

/** Runs the search, writes its lemmas to `file`, and compiles the model with them. */
export async function inferLemmas(
  search: LemmaSearch,
  file: string,
): Promise<Inferred | Refutation> {
  const { model, emitter, control } = search;
  for (let rewrites = 0; ; rewrites++) {
    const found = await search.run();
    if ("violation" in found) return found;
    const lemmas = await writtenLemmas(found.lemmas, found.vocabulary, emitter);
    const text = lemmas.length > 0 ? await lemmaModule(lemmas, emitter, file) : null;
    const result = { lemmas, instances: search.solved, text, stuck: found.stuck };
    storeLemmas(file, model, text);
    if (lemmas.length === 0) return { ...result, model, ir: emitter.ir };
    try {
      const extended = loadModel(model.file, file);
      // This ignores the time limit, so that the lemmas found so far are still shown.
      const ir = await irOf(extended, { progress: control.progress });
      return { ...result, model: extended, ir };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      storeLemmas(file, model, null);
      const lines = error.diagnostics.flatMap((one) => (one.file === file ? one.sourceLine : []));
      const rejected = lemmas.filter(({ source }) =>
        source.split("\n").some((line) => lines.includes(line)),
      );
      if (rejected.length === 0 || rewrites >= MAX_REWRITES)
        throw new NoVerdictError(
          `the lemmas that were found cannot be written for this model:\n${error.message}`,
        );
      search.ban(rejected);
    }
  }
}
