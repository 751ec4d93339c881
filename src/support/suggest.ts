/** Suggests the nearest known name for a misspelt one, by edit distance. */
import { distance } from "fastest-levenshtein";

/** "unknown rule "SR12"; did you mean SR2?", or the choices if none is near. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const start = `unknown ${kind} ${JSON.stringify(name)}`;
  if (known.length === 0) return `${start}; there are none`;
  const gap = (other: string): number => distance(name.toLowerCase(), other.toLowerCase());
  const [nearest] = known.toSorted((a, b) => gap(a) - gap(b));
  const near = gap(nearest) < name.length && gap(nearest) <= Math.max(1, name.length / 3);
  return `${start}; ${near ? `did you mean ${nearest}?` : `choose from ${known.join(", ")}`}`;
}
