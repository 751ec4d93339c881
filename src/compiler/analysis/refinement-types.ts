/** Matches the types of a refinement mapping with the separately compiled abstract model's. */
import type { Refinement } from "../ir/model.js";
import { componentTypes, type DeclaredType, isDeclared, type Type } from "../ir/types.js";

/** The field names, tags or members of a type, in which two matching types must agree. */
function labelsOf(type: Type): unknown {
  const names = (fields: readonly { name: string }[]): string[] => fields.map(({ name }) => name);
  if (type.kind === "enum") return type.members.toSorted();
  if (type.kind === "record") return names(type.fields);
  if (type.kind !== "union") return componentTypes(type).length;
  return [type.discriminant, type.variants.map(({ tag, fields }) => [tag, names(fields)])];
}

export interface TypeMatch {
  /** Maps each type of the abstract model to its counterpart in this model. */
  readonly own: ReadonlyMap<DeclaredType, DeclaredType>;
  /** A type of the abstract model that has no exact counterpart, if there is one. */
  readonly misfit: Type | null;
}

export function matchTypes({ model, mapping, parameters }: Refinement): TypeMatch {
  const own = new Map<DeclaredType, DeclaredType>();
  const misfits: Type[] = [];
  const pair = (theirs: Type, ours: Type): void => {
    const alike =
      theirs.kind === ours.kind &&
      JSON.stringify(labelsOf(theirs)) === JSON.stringify(labelsOf(ours));
    if (!alike) return void misfits.push(theirs);
    if (isDeclared(theirs) && isDeclared(ours)) {
      if (own.get(theirs) === ours) return;
      if (own.has(theirs) || [...own.values()].includes(ours)) return void misfits.push(theirs);
      own.set(theirs, ours);
    }
    const parts = componentTypes(ours);
    componentTypes(theirs).forEach((part, i) => pair(part, parts[i]));
  };
  pair(model.state, mapping.body.type);
  model.parameters.forEach(({ type }, i) => pair(type, parameters[i].value.type));
  return { own, misfit: misfits.at(0) ?? null };
}
