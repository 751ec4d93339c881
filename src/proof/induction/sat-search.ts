/** Asks the SAT solver for counterexamples in one instance, and has the plain run confirm each. */
import type { Obligation } from "../../compiler/analysis/obligations.js";
import { yieldToEventLoop } from "../../support/control.js";
import { caught } from "../../support/errors.js";
import { groupedBy } from "../../support/maps.js";
import { Encoding } from "../solver/encoding.js";
import { narrower, STATE_BOUNDS } from "../solver/unknown-state.js";
import { TooLarge } from "../symbolic/circuit.js";
import type { Cti, SearchScope } from "./checker.js";

/** The result of the search for one obligation in one instance. */
export type CtiSearchResult =
  | { readonly kind: "found"; readonly cti: Cti }
  | { readonly kind: "none" }
  /** The obligation is too large to encode as a circuit, so only mutation can search it. */
  | { readonly kind: "tooLarge"; readonly why: string }
  | { readonly kind: "unfinished"; readonly why: string };

type Outcomes = AsyncGenerator<readonly [Obligation, CtiSearchResult], void>;

const MAX_SPURIOUS = 30;
const UNCONFIRMED = "the plain run throws on, or does not confirm, the solver's states";

/** Decides obligations that fit in this encoding. */
async function* solve(
  { checker, minimises, conflicts, control }: SearchScope,
  encoding: Encoding,
  obligations: readonly Obligation[],
): Outcomes {
  /** The open obligations, each with the number of its spurious counterexamples. */
  const open = new Map(obligations.map((one) => [one, 0]));
  while (open.size > 0) {
    const first = await encoding.refute([...open.keys()], control, conflicts);
    if (typeof first === "string") {
      const outcome: CtiSearchResult =
        first === "unsat" ? { kind: "none" } : { kind: "unfinished", why: "the solver gave up" };
      for (const one of open.keys()) yield [one, outcome];
      return;
    }
    const [obligation] = first.violated;
    const { before } = minimises ? await first.smallest() : first;
    const cti = checker.confirm(obligation, before) ?? checker.confirm(obligation, first.before);
    // The solver follows one choice of a rule, and the plain run may throw on another.
    const spurious = (open.get(obligation) ?? 0) + 1;
    if (!cti && spurious < MAX_SPURIOUS) {
      open.set(obligation, spurious);
      encoding.block(obligation, before);
    } else {
      open.delete(obligation);
      yield [obligation, cti ? { kind: "found", cti } : { kind: "unfinished", why: UNCONFIRMED }];
    }
  }
}

/** Decides each obligation within the widest bounds at which it can be encoded. */
export async function* searchBySat(
  scope: SearchScope,
  obligations: readonly Obligation[],
  bounds = STATE_BOUNDS[0],
): Outcomes {
  const { universe, control } = scope;
  const tooLarge = new Map<Obligation, TooLarge>();
  const open = new Set(obligations);
  let encoding: Encoding | undefined;
  try {
    encoding = new Encoding(universe, bounds);
    // Vacuity check: "none found" means nothing if no state satisfies the hypotheses.
    if (await encoding.isVacuous(obligations[0], control))
      throw new TooLarge("none of the states that it covers satisfies the invariants");
    for (const group of groupedBy(obligations, ({ action }) => action)) {
      await yieldToEventLoop(control);
      control.progress?.(`solving ${universe.instance.label}`);
      for (const one of group) {
        const bits = caught(() => encoding?.negation(one), TooLarge);
        if (bits instanceof TooLarge) tooLarge.set(one, bits);
      }
      const fitting = group.filter((one) => !tooLarge.has(one));
      for await (const outcome of solve(scope, encoding, fitting)) {
        open.delete(outcome[0]);
        yield outcome;
      }
    }
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    for (const one of open) tooLarge.set(one, error);
  } finally {
    await encoding?.close();
  }
  const [failure] = tooLarge.values();
  const next = failure && narrower(bounds, failure);
  if (next) yield* searchBySat(scope, [...tooLarge.keys()], next);
  else for (const [one, { message }] of tooLarge) yield [one, { kind: "tooLarge", why: message }];
}
