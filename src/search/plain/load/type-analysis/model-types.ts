/** Finds where a model means to have undefined, which only its types can tell. */
import type { ts as TypeScript } from "ts-morph";
import type { Read } from "../../../../support/reading.js";
import { typeScript } from "../../../../support/typescript/load.js";
import { MissingReads } from "./lookups.js";
import { someNode } from "../../../../support/typescript/nodes.js";

/** There if undefined is part of the state's type. */
export interface Gaps {
  /** The state's own fields that may be left out. */
  readonly fields: readonly string[];
}

const SIGNS =
  /\b(undefined|Partial|Record|fromEntries)\b|[\w"']\?\s*:|\[\s*\w+\s*:\s*(string|number)\s*\]/;

/** Whether the checker could find anything, as far as the syntax shows. */
export function mayHaveGaps(source: TypeScript.SourceFile): boolean {
  const reads = new MissingReads(null);
  const isKeyed = typeScript().isComputedPropertyName;
  return (
    SIGNS.test(source.text) || someNode(source, (node) => isKeyed(node) || reads.isLenient(node))
  );
}

export function readAt(node: TypeScript.Node, reads: MissingReads): Read | null {
  const lookup = reads.lookupOf(node);
  if (lookup === "dictionary") return reads.isLenient(node) ? "optionalEntry" : "entry";
  if (lookup) return reads.isLenient(node) ? "lenient" : null;
  return reads.holderUse(node);
}

/** For the state and for the parameters: the type, and then all that occur in it. */
export function typesOfModel(
  entry: TypeScript.SourceFile,
  checker: TypeScript.TypeChecker,
): TypeScript.Type[][] {
  const ts = typeScript();
  const module = checker.getSymbolAtLocation(entry);
  const exported = module && checker.tryGetMemberInModuleExports("default", module);
  const model = exported && checker.getTypeOfSymbol(exported);
  if (model?.getSymbol()?.name !== "Model") return [];
  const partsOf = (type: TypeScript.Type): readonly TypeScript.Type[] => {
    if (type.isUnionOrIntersection()) return type.types;
    if (!(type.flags & ts.TypeFlags.Object)) return [];
    if (
      checker.isArrayLikeType(type) ||
      type.isClass() ||
      /^(Set|Map|Bag)Of$/.test(type.getSymbol()?.name ?? "")
    )
      return checker.getTypeArguments(type as TypeScript.TypeReference);
    const indexed = checker.getIndexInfosOfType(type).map((index) => index.type);
    return [...type.getProperties().map((field) => checker.getTypeOfSymbol(field)), ...indexed];
  };
  return checker.getTypeArguments(model as TypeScript.TypeReference).map((root) => {
    const within = new Set([root]);
    // A generic type may unfold without end.
    for (const type of within)
      if (within.size < 10_000) for (const part of partsOf(type)) within.add(part);
    return [...within];
  });
}

export function gapsOf(entry: TypeScript.SourceFile, checker: TypeScript.TypeChecker): Gaps | null {
  const [within = []] = typesOfModel(entry, checker);
  const isMissing = (type: TypeScript.Type): boolean =>
    type.isUnion()
      ? type.types.some(isMissing)
      : (type.flags & typeScript().TypeFlags.Undefined) !== 0;
  if (!within.some(isMissing)) return null;
  const fields = within[0]
    .getProperties()
    .filter((field) => isMissing(checker.getTypeOfSymbol(field)));
  return { fields: fields.map(({ name }) => name) };
}
