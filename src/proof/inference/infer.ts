/**
 * Invariant inference: from a model to the same model with the lemmas that make its invariants
 * inductive. search/ finds them by generalising counterexamples to induction, over the clauses that
 * language/ enumerates, and text/ writes them to a file of their own.
 */
import { irOf } from "../../compiler/compiled.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import { withHistory } from "../../search/plain/load/history.js";
import { type LoadedModel, loadModel } from "../../search/plain/load/model.js";
import { messageOf, ModelError, NoVerdictError } from "../../support/errors.js";
import type { Refutation } from "./search/runs.js";
import type { LemmaSearch } from "./search/search.js";
import { storeLemmas } from "./text/file.js";
import {
  lemmaModule,
  type LemmaText,
  type RankText,
  type WrittenLemma,
  writtenLemmas,
} from "./text/source.js";

/** Why a liveness property has no proof yet. */
export interface Unranked {
  readonly property: string;
  readonly reason: string;
  /** A run that shows it to be false. */
  readonly refutation?: Refutation;
  /** A rank that was found, but does not suffice. */
  readonly rank?: RankText;
  /** Set for a refinement, which cannot have a rank. */
  readonly takesNoRank?: true;
}

export interface LemmaSet {
  readonly lemmas: readonly LemmaText[];
  readonly ranks: readonly RankText[];
  /** The liveness properties that the ranks and lemmas do not suffice for. */
  readonly unranked: readonly Unranked[];
  /** The model, extended with the lemmas and ranks. */
  readonly model: LoadedModel;
  readonly ir: ModelIR;
  /** Why the lemmas do not suffice, or null if they do. */
  readonly stuck: string | null;
  readonly instances: readonly Instance[];
  /** The text of the lemma file below its header; null if there is no lemma or rank. */
  readonly text: string | null;
}

export interface Inferred extends LemmaSet {
  readonly lemmas: readonly WrittenLemma[];
}

/** Writes the lemmas and ranks to `file`, and compiles the model with them. */
export async function compileLemmas(
  lemmas: readonly LemmaText[],
  { model, emitter, control }: Pick<LemmaSearch, "model" | "emitter" | "control">,
  file: string,
  ranks: readonly RankText[] = [],
): Promise<Pick<LemmaSet, "model" | "ir" | "text">> {
  const text =
    lemmas.length + ranks.length > 0 ? await lemmaModule(lemmas, emitter, file, ranks) : null;
  storeLemmas(file, model, text);
  if (text === null) return { text, model, ir: emitter.ir };
  const extended = withHistory(loadModel(model.file, file));
  // This ignores the time limit, so that the lemmas found so far are still shown.
  return { text, model: extended, ir: await irOf(extended, { progress: control.progress }) };
}

/** The most times that lemmas that TypeScript rejects are replaced by others. */
const MAX_REWRITES = 4;

/** Runs the search, writes its lemmas to `file`, and compiles the model with them. */
export async function inferLemmas(
  search: LemmaSearch,
  file: string,
): Promise<Inferred | Refutation> {
  const { model, emitter } = search;
  for (let rewrites = 0; ; rewrites++) {
    const found = await search.run().catch((error: unknown) => {
      if (!search.soFar || !search.control.signal?.aborted) throw error;
      return { ...search.soFar, stuck: messageOf(error) };
    });
    if ("violation" in found) return found;
    const lemmas = await writtenLemmas(found.lemmas, found.vocabulary, emitter);
    try {
      const compiled = await compileLemmas(lemmas, search, file);
      return {
        ...compiled,
        lemmas,
        ranks: [],
        unranked: [],
        instances: search.solved,
        stuck: found.stuck,
      };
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
