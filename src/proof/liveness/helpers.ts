/**
 * Chooses the helpers, by testing the premises of analysis/ranks.ts on the sampled waiting states.
 * Adding a helper that meets its premises never breaks those of another. So the search adds helpers
 * until none helps in a further state, and then drops those that the rest can do without.
 */
import { getOrInsert, memoised } from "../../support/maps.js";
import type { Candidate, Source } from "./candidates.js";
import type { Point, Step } from "./points.js";

export interface Choice {
  readonly helpers: readonly Candidate[];
  /** The moves that raise the rank with no excuse. */
  readonly raising: readonly (readonly [Point, Step])[];
  /** The waiting states in which no helper is active. */
  readonly unhelped: readonly Point[];
}

const faultsOf = ({ raising, unhelped }: Choice): number => raising.length + unhelped.length;

const levelOf = ({ helper }: Candidate): number | null =>
  helper.kind === "strong" ? helper.level : null;

const isActiveIn = ({ source, isActive }: Candidate, point: Point): boolean =>
  source.values(point.graph).some((x) => isActive(point, x));

/** Some helpers that meet their premises. */
class Selection {
  readonly helpers: Candidate[] = [];
  /** For each state, the least level of a strong helper that is active and enabled there. */
  private readonly excuses = new Map<Point, number>();
  /** A cache for `isHelped`: true, or how many of `helpers` are known not to help in the state. */
  private readonly active = new Map<Point, number | true>();
  /** The waiting states in which no weak helper is active. */
  private open: readonly Point[];

  constructor(
    private readonly waiting: readonly Point[],
    private readonly excusedBy: (candidate: Candidate) => readonly Point[],
  ) {
    this.open = waiting;
  }

  /** Adds the candidate if it meets its premises, and helps in a new state or at a lower level. */
  add(candidate: Candidate): boolean {
    const level = levelOf(candidate);
    if (level === null) {
      const { open, waiting } = this;
      // Most candidates fail in the few states that are still open, so those go first.
      if (!open.some((point) => isActiveIn(candidate, point))) return false;
      if (!this.admits(candidate, open) || !this.admits(candidate, waiting)) return false;
      this.open = open.filter((point) => !isActiveIn(candidate, point));
    } else {
      const isNew = (point: Point): boolean => level < (this.excuses.get(point) ?? Infinity);
      const gained = this.excusedBy(candidate).filter(isNew);
      if (gained.length === 0) return false;
      for (const point of gained) this.excuses.set(point, level);
    }
    this.helpers.push(candidate);
    return true;
  }

  result(): Choice {
    const { helpers, waiting, excuses } = this;
    const raising = waiting.flatMap((point) =>
      point.moves
        .filter(
          ({ effect, kept }) => effect === "raises" && kept < (excuses.get(point) ?? Infinity),
        )
        .map((move) => [point, move] as const),
    );
    const unhelped = this.open.filter((point) => !excuses.has(point));
    return { helpers, raising, unhelped };
  }

  private isHelped(point: Point): boolean {
    const tried = getOrInsert(this.active, point, () => 0);
    if (tried === true || tried === this.helpers.length) return tried === true;
    const found = this.helpers
      .slice(tried)
      .some((one) => levelOf(one) === null && isActiveIn(one, point));
    this.active.set(point, found || this.helpers.length);
    return found;
  }

  /** The premises `enabled`, `taken` and `stays` of a weak helper that comes after the others. */
  private admits({ source, isActive }: Candidate, points: readonly Point[]): boolean {
    return points.every((point) =>
      source.values(point.graph).every((x) => {
        const active = isActive(point, x);
        if (!active) return active === false;
        if (!source.isEnabled(point, x)) return false;
        if (this.excuses.has(point) || this.isHelped(point)) return true;
        return point.moves.every(
          (move) =>
            move.effect !== "keeps" ||
            (!source.takes(move, x) && (isActive(move.to, x) || this.isHelped(move.to))),
        );
      }),
    );
  }
}

/** Where a strong helper is active and enabled; nowhere if it fails `taken` or `stays`. */
function excusedIn(waiting: readonly Point[], candidate: Candidate): Point[] {
  const { source, isActive } = candidate;
  const level = levelOf(candidate) as number;
  const excused: Point[] = [];
  for (const point of waiting)
    for (const x of source.values(point.graph)) {
      const active = isActive(point, x);
      if (active === false) continue;
      const fails = (move: Step): boolean =>
        move.kept >= level && (source.takes(move, x) || !isActive(move.to, x));
      if (!active || point.moves.some(fails)) return [];
      if (source.isEnabled(point, x)) excused.push(point);
    }
  return excused;
}

/** How many of the faults remain under any conditions, since nothing that could help is enabled. */
function certainFaults({ raising, unhelped }: Choice, sources: readonly Source[]): number {
  const isIdle = (point: Point, among: readonly Source[]): boolean =>
    among.every((one) => one.values(point.graph).every((x) => !one.isEnabled(point, x)));
  const strong = sources.filter(({ isStrong }) => isStrong);
  return (
    raising.filter(([point]) => isIdle(point, strong)).length +
    unhelped.filter((point) => isIdle(point, sources)).length
  );
}

/** The helpers from the fewest tiers that leave no fault, or else the fewest faults. */
export function chooseHelpers(
  waiting: readonly Point[],
  sources: readonly Source[],
  tiers: Iterable<Candidate[]>,
): Choice {
  const excusedBy = memoised((candidate: Candidate) => excusedIn(waiting, candidate));
  function saturated(candidates: readonly Candidate[]): Choice {
    const selection = new Selection(waiting, excusedBy);
    for (const one of candidates) if (levelOf(one) !== null) selection.add(one);
    const weak = new Set(candidates.filter((one) => levelOf(one) === null));
    for (let size = Infinity; weak.size < size;) {
      size = weak.size;
      for (const one of weak) if (selection.add(one)) weak.delete(one);
    }
    return selection.result();
  }

  const candidates: Candidate[] = [];
  let best = saturated([]);
  const certain = certainFaults(best, sources);
  for (const tier of tiers) {
    candidates.push(...tier);
    const choice = saturated(candidates);
    if (faultsOf(choice) < faultsOf(best)) best = choice;
    if (faultsOf(best) <= certain) break;
  }
  // Try to drop the strong helpers first, as each appears in every cell; then those of later tiers.
  const place = (one: Candidate): number =>
    candidates.indexOf(one) + (levelOf(one) === null ? 0 : candidates.length);
  for (const one of best.helpers.toSorted((a, b) => place(b) - place(a))) {
    const without = saturated(best.helpers.filter((other) => other !== one));
    if (faultsOf(without) <= faultsOf(best)) best = without;
  }
  return best;
}
