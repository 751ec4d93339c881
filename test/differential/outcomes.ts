/** Holds what a tool says of a case against what Node does. */
import type { Behaviour, Visit } from "./behaviour.js";

export interface Outcome {
  readonly kind: "agrees" | "refused" | "differs";
  /** Why it is refused, how it differs, or "throws" for an agreement on a throw. */
  readonly detail: string;
}

export const AGREES: Outcome = { kind: "agrees", detail: "" };
const THROWS: Outcome = { kind: "agrees", detail: "throws" };
const AT_RUN_TIME = "at run time";
const SHOWN_LENGTH = 100;

export const refused = (detail: string): Outcome => ({ kind: "refused", detail });
export const differs = (detail: string): Outcome => ({ kind: "differs", detail });

const rank = (outcome: Outcome): number =>
  outcome.kind === "differs" ? 3 : outcome.kind === "refused" ? 2 : Number(outcome === THROWS);

export const worst = (outcomes: readonly Outcome[]): Outcome =>
  outcomes.reduce((a, b) => (rank(b) > rank(a) ? b : a), AGREES);

/** States are long, so this shows `text` from a little before it leaves `other`. */
function excerpt(text = "nothing", other = ""): string {
  let same = 0;
  while (same < text.length && text[same] === other[same]) same++;
  const from = Math.max(0, same - SHOWN_LENGTH / 2);
  return (from > 0 ? `${text.split(" ")[0]} …` : "") + text.slice(from, from + SHOWN_LENGTH);
}

interface Leeway {
  /** The tool says nothing of the properties. */
  readonly isGraphOnly?: boolean;
  /** The case has code that the tool evaluates and JavaScript does not. */
  readonly mayStop?: boolean;
}

function outcomeOf(
  node: Visit,
  tool: Visit,
  reference: Visit | undefined,
  { isGraphOnly, mayStop }: Leeway,
) {
  if ("throws" in node)
    return "throws" in tool ? THROWS : differs(`gives a value where Node throws ${node.throws}`);
  if ("throws" in tool) {
    const isStrict =
      mayStop || tool.isStrict || (reference && "throws" in reference && reference.isStrict);
    const message = tool.throws.replace(/\s+/g, " ").slice(0, 3 * SHOWN_LENGTH);
    return isStrict ? refused(AT_RUN_TIME) : differs(`fails where Node does not: ${message}`);
  }
  const [expected, found] = [node, tool].map(
    ({ steps, broken }) => new Set(isGraphOnly ? steps : [...steps, ...broken]),
  );
  const [lacking, extra] = [
    [...expected].find((fact) => !found.has(fact)),
    [...found].find((fact) => !expected.has(fact)),
  ];
  if (lacking === undefined && extra === undefined) return AGREES;
  return differs(`has ${excerpt(extra, lacking)} where Node has ${excerpt(lacking, extra)}`);
}

/**
 * The outcome in some of Node's states. A tool may stop where the reference run has a strict
 * error, and then does not reach what lies beyond.
 */
export function outcomeIn(
  states: readonly string[],
  behaviours: { node: Behaviour; tool: Behaviour; reference: Behaviour },
  leeway: Leeway = {},
): Outcome {
  const { node, tool, reference } = behaviours;
  const found = worst(
    states.flatMap((key) => {
      const [expected, visit] = [node.get(key), tool.get(key)];
      return expected && visit ? outcomeOf(expected, visit, reference.get(key), leeway) : [];
    }),
  );
  const missing = found.kind === "agrees" && states.find((key) => !tool.has(key));
  return missing ? differs(`does not reach ${excerpt(missing)}`) : found;
}

/** The outcomes of many cases in one tool. */
export class Tally {
  readonly counts = { agrees: 0, refused: 0, differs: 0 };
  /** Of the cases that agree, those in which something throws. */
  throwing = 0;
  private readonly reasons = new Map<string, number>();

  add({ kind, detail }: Outcome): void {
    this.counts[kind]++;
    if (kind === "agrees" && detail) this.throwing++;
    if (kind === "refused") this.reasons.set(detail, (this.reasons.get(detail) ?? 0) + 1);
  }

  get share(): number {
    const { agrees, refused, differs } = this.counts;
    return agrees / (agrees + refused + differs);
  }

  toString(): string {
    const { agrees, refused, differs } = this.counts;
    const reasons = [...this.reasons].sort((a, b) => b[1] - a[1]).map(([why, n]) => `${n} ${why}`);
    const why = refused > 0 ? ` (${reasons.join(", ")})` : "";
    return `${agrees} agree (${this.throwing} on a throw), ${differs} differ, ${refused} refused${why}`;
  }
}
