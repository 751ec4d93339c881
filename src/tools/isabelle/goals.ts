import type { IsabelleOutput, IsabelleProperty } from "../../compiler/targets/isabelle/generate.js";
import { UsageError } from "../../support/errors.js";

/** A theorem that the audit looks for. */
export type Goal = Pick<IsabelleProperty, "name" | "theorem" | "statement">;

/** The goals of the named properties, by default of all, in the model's order. */
export function goalsOf(
  { properties }: IsabelleOutput,
  names?: readonly string[],
): IsabelleProperty[] {
  const unknown = names?.find((name) => !properties.some((property) => property.name === name));
  if (unknown !== undefined) {
    const known = properties.map((property) => property.name).join(", ") || "none";
    throw new UsageError(`the model has no property ${unknown}; it has ${known}`);
  }
  return properties.filter((property) => names?.includes(property.name) ?? true);
}
