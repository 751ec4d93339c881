/** The refusal of a model, if any. The model is read, and never run. */
import { requireCompilable } from "../compiler/diagnose.js";
import { analyseModel } from "../search/plain/load/analyse.js";
import { caught, ModelError } from "../support/errors.js";
import { closureKey } from "../support/imports.js";
import { digestOf } from "../support/source.js";

/** The last result for each model, since each of the files that it imports asks for it. */
const latest = new Map<string, { readonly key: string; readonly refusal: ModelError | null }>();

export function refusalOf(model: string): ModelError | null {
  const key = digestOf(closureKey([model]));
  const known = latest.get(model);
  if (known?.key === key) return known.refusal;
  const refusal = caught(() => requireCompilable(analyseModel(model)), ModelError) ?? null;
  latest.set(model, { key, refusal });
  return refusal;
}
