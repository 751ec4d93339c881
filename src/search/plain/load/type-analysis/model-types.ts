/** Reads the types of a model's state and parameters, and where they allow undefined. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { hasFlag } from "../syntax.js";

/** Present if undefined occurs anywhere in the state's type. */
export interface Optionals {
  /** The state's top-level fields that are optional. */
  readonly fields: readonly string[];
}

/** Two lists, for the state and for the parameters: the type, and then every type nested in it. */
export function typesOfModel(
  entry: TypeScript.SourceFile,
  checker: TypeScript.TypeChecker,
): TypeScript.Type[][] {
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
      /^((Set|Map|Bag)Of|(Readonly)?(Set|Map))$/.test(type.getSymbol()?.name ?? "")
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

export function optionalsOf(
  entry: TypeScript.SourceFile,
  checker: TypeScript.TypeChecker,
): Optionals | null {
  const [within = []] = typesOfModel(entry, checker);
  const isMissing = (type: TypeScript.Type): boolean => hasFlag(type, ts.TypeFlags.Undefined);
  if (!within.some(isMissing)) return null;
  const fields = within[0]
    .getProperties()
    .filter((field) => isMissing(checker.getTypeOfSymbol(field)));
  return { fields: fields.map(({ name }) => name) };
}
