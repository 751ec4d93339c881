/**
 * Cuts a model's theory into layers that import each other: its types, its rules, and the rest. The
 * kept process loads each of the first two only once for each text, so an edit to a lemma reloads
 * just the rest. The commands, their order and all the names that they declare stay the same.
 */
import { createHash } from "node:crypto";
import type { TextFile } from "../../../support/files.js";
import { renderTemplate } from "../../../support/templates.js";

/** The session of the layers that outlast an edit. */
export const LASTING = "Stdform_Lasting";

export interface Layers {
  /** Each is named by a hash of its text, which has the names of its imports. */
  readonly lasting: readonly TextFile[];
  /** What is left of the model's theory. */
  readonly rest: string;
  /** The full name of a lasting theory with the types and the prover: see reuse.ML. */
  readonly anchor: string;
}

/** The outline of templates/isabelle/model.thy.hbs. A user's text cannot contain such a heading. */
const OUTLINE = new RegExp(
  String.raw`^theory (\w+)\n {2}imports Stdform\nbegin\n([^]*?)` +
    String.raw`^(section \\<open>Definitions\\<close>$[^]*?)` +
    String.raw`^(subsection \\<open>Properties\\<close>$[^]*)^end\n*(?![^])`,
  "m",
);

interface Layer {
  readonly imports: string;
  readonly body?: string;
  /** The theory whose name qualifies what the layer declares. */
  readonly owner?: string;
  readonly isAnchor?: boolean;
}

const textOf = (name: string, layer: Layer): string =>
  renderTemplate("prove/layer.thy", { owner: "", isAnchor: false, body: "", ...layer, name });

/** Null if the theory has no properties, or imports more than the prover's image has. */
export function layersOf(theory: string): Layers | null {
  const [, owner, types, rules, rest] = OUTLINE.exec(theory) ?? [];
  if (!owner) return null;
  const lasting: TextFile[] = [];
  const add = (layer: Layer): string => {
    const hash = createHash("sha256").update(textOf("", layer)).digest("hex");
    const name = `Stdform_Layer_${hash.slice(0, 32)}`;
    lasting.push({ path: `${name}.thy`, text: textOf(name, layer) });
    return `${LASTING}.${name}`;
  };
  const ofTypes = add({ imports: "Stdform", owner, body: types });
  const ofRules = add({ imports: ofTypes, owner, body: `${rules}end\n` });
  const anchor = add({ imports: `${ofTypes} Stdform_Prover`, isAnchor: true });
  const body = `context ${owner}_model\nbegin\n\n${rest}`;
  return { lasting, anchor, rest: textOf(owner, { imports: ofRules, body }) };
}

/** A grid's theory that imports the prover by way of the anchor. */
export const anchored = (grid: string, { anchor }: Layers): string =>
  grid.replace(/^( {2}imports .*) Stdform_Prover$/m, `$1 ${anchor}`);
