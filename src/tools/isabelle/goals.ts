import { UsageError } from "../../support/errors.js";
import type { IsabelleProperty, IsabelleOutput } from "../../compiler/targets/isabelle/generate.js";

export type Goal = IsabelleProperty;

/** The goals of the named properties, by default of all, in the model's order. */
export function goalsOf({ properties }: IsabelleOutput, names?: readonly string[]): Goal[] {
  const unknown = names?.find((name) => !properties.some((property) => property.name === name));
  if (unknown !== undefined) {
    const known = properties.map((property) => property.name).join(", ") || "none";
    throw new UsageError(`the model has no property ${unknown}; it has ${known}`);
  }
  return properties.filter((property) => names?.includes(property.name) ?? true);
}
