/** Words what keeps a rule from a step, for a report and for an error of the library. */
import { showValue } from "../runtime/show.js";
import type { Cause } from "../search/plain/obstacles.js";
import { clipped } from "../support/printable.js";

/** A report holds only the first of the values that a loop offers, and their count. */
type Shown = Cause & { readonly source: string; readonly offeredCount?: number };

const SHOWN_OFFERS = 10;

/** `valueOf` turns each of the obstacle's values into a model value. */
export function showObstacle(
  obstacle: Shown,
  valueOf = (value: unknown): unknown => value,
): string {
  const shown = (value: unknown): string => clipped(showValue(valueOf(value)));
  const source = `\`${clipped(obstacle.source)}\``;
  switch (obstacle.kind) {
    case "guard": {
      const reads = obstacle.reads.map((read) => `${read.source} = ${shown(read.value)}`);
      return `${source} is ${shown(obstacle.value)}${reads.length > 0 ? `, where ${reads.join(", ")}` : ""}`;
    }
    case "choice": {
      const { name, value, offered, offeredCount = offered.length } = obstacle;
      const others = offered.slice(0, SHOWN_OFFERS).map(shown);
      if (offeredCount > others.length) others.push("…");
      const rest = others.length > 0 ? `only ${clipped(others.join(", "))}` : "as it is empty";
      return `${source} does not offer ${name} = ${shown(value)}, ${rest}`;
    }
    case "empty":
      return `${source} is empty`;
  }
}
