/** Takes from a witness all that it can do without, so that what is left is the point. */
import { toIr, toModel } from "../../compiler/analysis/representation.js";
import type { State } from "../../graph/instance.js";
import { type MapOf, setFrom } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import type { RunControl } from "../../support/control.js";
import { inSlices } from "../../support/slices.js";
import type { AccessPath } from "../type-invariants/access-paths.js";
import type { Universe } from "../solver/universe.js";
import { NULL, putTogether, takeApart } from "../symbolic/layout.js";
import type { Goal, Witness } from "./goals.js";
import type { Judge } from "./judge.js";

const MAX_TRIES = 3000;

/** Each value that is one move plainer: something is dropped, or is more like a run's first value. */
function* plainer(universe: Universe, place: AccessPath, value: unknown): Generator<unknown> {
  const { type, member, image } = place;
  if (place.isOpaque) return;
  const atoms = universe.atomsAt(place);
  if (atoms) {
    const order = [...new Set([...universe.sampled(place).slice(0, 1), ...atoms])];
    yield* order.includes(value) ? order.slice(0, order.indexOf(value)) : order;
  } else if (image) {
    const map = value as MapOf<unknown, unknown>;
    if (!universe.bound(place, "keysAre")) for (const key of map.keys()) yield map.without(key);
    for (const [key, old] of map)
      for (const next of plainer(universe, image, old)) yield map.with(key, next);
  } else if (member) {
    const items = [...(value as Iterable<unknown>)];
    const rebuilt = type.kind === "set" ? setFrom<unknown> : canonical<unknown[]>;
    for (const i of items.keys()) yield rebuilt(items.toSpliced(i, 1));
    for (const [i, old] of items.entries())
      for (const next of plainer(universe, member, old)) yield rebuilt(items.with(i, next));
  } else {
    const [tag, row] = takeApart(type, value);
    if (type.kind === "option" && tag !== NULL) yield null;
    for (const [i, part] of (place.parts.get(tag) ?? []).entries())
      for (const next of plainer(universe, part, row[i]))
        yield putTogether(type, tag, row.with(i, next));
  }
}

export async function shrink(
  judge: Judge,
  universe: Universe,
  goal: Goal,
  witness: Witness,
  control: RunControl,
): Promise<Witness> {
  let best = witness;
  const { root } = universe;
  const optionsOf = ({ before }: Witness): Generator<unknown> =>
    plainer(universe, root, toIr(before, root.type));
  let options = optionsOf(best);
  let tries = 0;
  const step = (): boolean => {
    const { done, value } = options.next();
    const smaller = !done && judge.confirm(goal, toModel(value as State, root.type));
    if (smaller) [best, options] = [smaller, optionsOf(smaller)];
    return !done && ++tries < MAX_TRIES;
  };
  await inSlices(judge.machine, step, () => ({ states: tries, line: "shrinking" }), control);
  return best;
}
