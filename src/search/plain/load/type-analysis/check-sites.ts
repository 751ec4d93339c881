/**
 * Asks TypeScript's checker where a model needs a run-time check that its syntax does not show: at
 * a cast, at a lookup that may find nothing, and at a field that is read through `any` or a cast.
 */
import type { ts as TypeScript } from "ts-morph";
import type { Read } from "../../../../support/loaded-code.js";
import { eachNode, placeKey, someNode } from "../../../../support/typescript/nodes.js";
import { parsed, programOf } from "../../../../support/typescript/program.js";
import type { Cast } from "../runtime-checks/casts.js";
import type { FieldCheck } from "../runtime-checks/fields.js";
import { castFinder, mayCast } from "./casts.js";
import { Lookups, mayMeanUndefined } from "./lookups.js";
import { type Optionals, optionalsOf } from "./model-types.js";
import { fieldFinder, mayBeUntyped } from "./untyped-reads.js";

/** The sites in one file, by `placeKey`. */
export interface CheckSites {
  readonly casts: Readonly<Record<string, Cast>>;
  readonly reads: Readonly<Record<string, Read>>;
  readonly fields: Readonly<Record<string, FieldCheck>>;
}

export const NO_SITES: CheckSites = { casts: {}, reads: {}, fields: {} };

/** The first of the `sources` is the model's own file. The sites are in their order. */
export function findCheckSites(sources: readonly (readonly [file: string, text: string])[]): {
  sites: CheckSites[];
  optionals: Optionals | null;
} {
  const files = sources.map(([file, text]) => parsed(file, text));
  // Starting the checker takes longer than the rest of a load.
  if (!files.some((one) => someNode(one, mayCast) || mayMeanUndefined(one) || mayBeUntyped(one)))
    return { sites: files.map(() => NO_SITES), optionals: null };
  const checker = programOf(files).getTypeChecker();
  const castAt = castFinder(checker, files);
  const fieldAt = fieldFinder(checker, files);
  const lookups = new Lookups(checker);
  const sites = files.map((file) => {
    const casts: Record<string, Cast> = {};
    const reads: Record<string, Read> = {};
    const fields: Record<string, FieldCheck> = {};
    eachNode(file, (node) => {
      const [field, cast, read] = [fieldAt(node), castAt(node), lookups.readAt(node)];
      if (field) fields[placeKey(node)] = field;
      if (cast) casts[placeKey(node)] = cast;
      if (read) reads[placeKey(node)] = read;
      if (lookups.isHolder(node))
        reads[placeKey((node as TypeScript.VariableDeclaration).name)] = "holder";
    });
    return { casts, reads, fields };
  });
  return { sites, optionals: optionalsOf(files[0], checker) };
}
