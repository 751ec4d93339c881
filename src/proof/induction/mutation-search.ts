/** Mutation fuzzing: looks for counterexamples among reachable states and their random mutants. */
import type { Assertion, Obligation } from "../../compiler/analysis/obligations.js";
import { toIr, toModel } from "../../compiler/analysis/representation.js";
import type { State } from "../../graph/instance.js";
import { mapFrom, MapOf, setFrom } from "../../runtime/collections.js";
import { canonical } from "../../runtime/intern.js";
import { getOrInsert } from "../../support/maps.js";
import { inSlices } from "../../support/slices.js";
import type { StatePath } from "../type-invariants/access-paths.js";
import { anyOf, seededRandom } from "../../support/random.js";
import { bulkOf } from "../sampling/samples.js";
import type { Universe } from "../solver/universe.js";
import { putTogether, takeApart } from "../symbolic/layout.js";
import { blank } from "../symbolic/values.js";
import type { Cti, SearchScope } from "./checker.js";

/** A mutant may have this many more elements than the largest seed, since rules grow costly. */
const MAX_GROWTH = 4;
const MAX_SUSPECTS = 50;

class Mutator {
  readonly random = seededRandom();
  private readonly sampled = new Map<StatePath, unknown[]>();

  constructor(private readonly universe: Universe) {}

  /** `value` after one random edit. */
  changed(path: StatePath, value: unknown): unknown {
    const { random } = this;
    const { type, member, image } = path;
    if (type.kind === "int" && random() < 0.3) {
      const near = (value as number) + anyOf(random, [-1, 1]);
      return Number.isSafeInteger(near) ? near : value;
    }
    if ((!member && path.parts.size === 0) || random() < 0.15) return this.fresh(path);
    if (!member) {
      const [tag, row] = takeApart(type, value);
      const i = Math.floor(random() * row.length);
      if (row.length === 0) return this.fresh(path);
      const part = this.changed((path.parts.get(tag) ?? [])[i], row[i]);
      return putTogether(type, tag, row.with(i, part));
    }
    const items = [...(value as Iterable<unknown>)];
    const i = Math.floor(random() * items.length);
    const isFixed = this.universe.bound(path, image ? "keysAre" : "lengthIs") !== undefined;
    const move =
      items.length === 0 ? "add" : isFixed ? "edit" : anyOf(random, ["add", "edit", "drop"]);
    if (move === "drop") items.splice(i, 1);
    else if (move === "add") {
      const at = Math.round(random() * items.length);
      items.splice(at, 0, image ? [this.fresh(member), this.fresh(image)] : this.fresh(member));
    } else if (image) {
      const [key, old] = items[i] as [unknown, unknown];
      items[i] = [key, this.changed(image, old)];
    } else items[i] = this.changed(member, items[i]);
    if (value instanceof MapOf) return mapFrom(items as [unknown, unknown][]);
    return type.kind === "set" ? setFrom(items) : canonical(items);
  }

  private fresh(path: StatePath): unknown {
    const { random, universe } = this;
    const sampled = getOrInsert(this.sampled, path, () => universe.sampled(path));
    const atoms = universe.atomsAt(path) ?? [];
    if (sampled.length > 0 && (path.member || random() < 0.4)) return anyOf(random, sampled);
    if (atoms.length > 0) return anyOf(random, atoms);
    if (path.parts.size === 0) return blank(path.type);
    const [tag, parts] = anyOf(random, [...path.parts]);
    const row = parts.map((part) => this.fresh(part));
    return putTogether(path.type, tag, row);
  }
}

/** The states from which a sampled step broke the hypotheses. They may be too large for SAT. */
export async function suspectsOf(
  { checker, universe: { sample }, control }: SearchScope,
  hypotheses: readonly Assertion[],
): Promise<State[]> {
  const admits = (state: State): boolean => checker.satisfies(hypotheses, state);
  const steps = [...sample.parents].reverse();
  const found: State[] = [];
  const step = (): boolean => {
    const [after, before] = steps.pop() ?? [];
    if (after && before && !admits(after) && admits(before)) found.push(before);
    return steps.length > 0 && found.length < MAX_SUSPECTS;
  };
  const line = `checking runs of ${sample.system.instance.label}`;
  await inSlices(sample.system, step, () => ({ states: sample.states.length, line }), control);
  return found;
}

/** For each obligation, the smallest counterexample among the suspects and `tries` other states. */
export async function searchByMutation(
  { checker, universe, control }: SearchScope,
  obligations: readonly Obligation[],
  suspects: readonly State[],
  tries: number,
): Promise<Map<Obligation, Cti>> {
  const mutator = new Mutator(universe);
  const { random } = mutator;
  const [{ hypotheses }] = obligations;
  const reachable = universe.sample.states;
  const stride = Math.ceil((3 * reachable.length) / tries);
  const starts = [...suspects, ...reachable.filter((_, i) => i % stride === 0)].reverse();
  const limit = starts.reduce((most, state) => Math.max(most, bulkOf(state)), 0) + MAX_GROWTH;
  const found = new Map<Obligation, Cti>();
  const seen = new Set<State>();
  const admitted: State[] = [];
  let tried = 0;

  function mutant(): State {
    const { type } = universe.root;
    let state = toIr(anyOf(random, admitted.length > 0 ? admitted : reachable), type);
    do state = mutator.changed(universe.root, state) as State;
    while (random() < 0.4);
    return toModel(state, type);
  }

  function step(): boolean {
    const state = starts.pop() ?? mutant();
    if (
      seen.size < seen.add(state).size &&
      bulkOf(state) <= limit &&
      checker.satisfies(hypotheses, state)
    ) {
      admitted.push(state);
      for (const obligation of obligations) {
        const best = found.get(obligation);
        const cti =
          (!best || bulkOf(state) < bulkOf(best.before)) && checker.violation(obligation, state);
        if (cti) found.set(obligation, cti);
      }
    }
    return ++tried < tries + suspects.length;
  }

  const line = `varying the states of ${checker.system.instance.label}`;
  await inSlices(checker.system, step, () => ({ states: seen.size, line }), control);
  return found;
}
