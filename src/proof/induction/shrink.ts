/** Shrinks a counterexample greedily, as property-based testing does, to a local minimum. */
import type { Obligation } from "../../compiler/analysis/obligations.js";
import { toIr, toModel } from "../../compiler/analysis/representation.js";
import type { State } from "../../graph/instance.js";
import { type MapOf, setFrom } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import { inSlices } from "../../support/slices.js";
import type { StatePath } from "../type-invariants/access-paths.js";
import type { Universe } from "../solver/universe.js";
import { NULL, putTogether, takeApart } from "../symbolic/layout.js";
import type { Cti, SearchScope } from "./checker.js";

const MAX_TRIES = 3000;

/** Each value one edit simpler: an element is dropped, or a scalar becomes an earlier value. */
function* simpler(universe: Universe, path: StatePath, value: unknown): Generator<unknown> {
  const { type, member, image } = path;
  if (path.isOpaque) return;
  const atoms = universe.atomsAt(path);
  if (atoms) {
    const order = [...new Set([...universe.sampled(path).slice(0, 1), ...atoms])];
    yield* order.includes(value) ? order.slice(0, order.indexOf(value)) : order;
  } else if (image) {
    const map = value as MapOf<unknown, unknown>;
    if (!universe.bound(path, "keysAre")) for (const key of map.keys()) yield map.without(key);
    for (const [key, old] of map)
      for (const next of simpler(universe, image, old)) yield map.with(key, next);
  } else if (member) {
    const items = [...(value as Iterable<unknown>)];
    const rebuilt = type.kind === "set" ? setFrom<unknown> : canonical<unknown[]>;
    for (const i of items.keys()) yield rebuilt(items.toSpliced(i, 1));
    for (const [i, old] of items.entries())
      for (const next of simpler(universe, member, old)) yield rebuilt(items.with(i, next));
  } else {
    const [tag, row] = takeApart(type, value);
    if (type.kind === "option" && tag !== NULL) yield null;
    for (const [i, part] of (path.parts.get(tag) ?? []).entries())
      for (const next of simpler(universe, part, row[i]))
        yield putTogether(type, tag, row.with(i, next));
  }
}

export async function shrink(
  { checker, universe, control }: SearchScope,
  obligation: Obligation,
  cti: Cti,
): Promise<Cti> {
  let best = cti;
  const { root } = universe;
  const optionsOf = ({ before }: Cti): Generator<unknown> =>
    simpler(universe, root, toIr(before, root.type));
  let options = optionsOf(best);
  let tries = 0;
  const step = (): boolean => {
    const { done, value } = options.next();
    const smaller = !done && checker.confirm(obligation, toModel(value as State, root.type));
    if (smaller) [best, options] = [smaller, optionsOf(smaller)];
    return !done && ++tries < MAX_TRIES;
  };
  await inSlices(checker.system, step, () => ({ states: tries, line: "shrinking" }), control);
  return best;
}
