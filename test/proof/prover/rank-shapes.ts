/** A model with schedules that have each kind of helper. They prove nothing of it. */
import { quantifiersOf } from "../../../src/compiler/analysis/properties.js";
import { inState } from "../../../src/compiler/analysis/ranks.js";
import { withRanks } from "../../../src/compiler/analysis/with-ranks.js";
import { bool } from "../../../src/compiler/ir/build.js";
import { argumentIn, type ModelIR, ruleNamed } from "../../../src/compiler/ir/model.js";
import type { Helper, Schedule } from "../../../src/compiler/ir/schedule.js";
import { rankingOf } from "../../../src/properties/core.js";

export const SHAPES = `import { alwaysEventually, defineModel, eachOf, eventually, eventuallyAlways,
  forAll, leadsTo, range, terminates } from "stdform";
interface State { readonly x: number; readonly same: number }
interface Params { readonly n: number }
interface Gap { readonly wide: number }
const ids = ({ n }: Params) => range(1, n).filter((k) => k !== 2);
const gap = (s: State): Gap => ({ wide: s.x - s.same });
const lower = (s: State): number => gap(s).wide;
const shown = (s: State): number => s.x % 2;

export default defineModel<State, Params>({
  name: "Shapes",
  parameters: { n: 3 },
  *init() { yield { x: 0, same: 0 }; },
  rules: {
    *Fork(s) { if (s.x > 0) yield { ...s, x: 0 }; else yield { ...s, same: 1 }; },
    *Bump(s) { yield { ...s, x: s.x + 1 }; },
    *Rest(s) { if (s.x === 1) yield s; },
    Pick: eachOf(ids, function* (s, t) { yield { ...s, x: t }; yield { ...s, same: t }; }),
    Move: eachOf(ids, function* (s, r) { for (const k of range(0, r)) yield { ...s, x: k }; }),
  },
  view: (s) => shown(s),
  properties: {
    Pairs: forAll(ids, (run) => forAll((params) => range(run, params.n), (t) =>
      leadsTo((s) => s.x === run, (s) => s.x === t || s.same === 1, {
        fair: ["Pick", "Bump", ["Move", "Fork"], ["Rest", "Move"]], rank: (s) => t - s.x }))),
    Again: alwaysEventually((s) => s.x === 0, {
      strong: ["Pick", ["Rest", "Bump"]], rank: lower, pending: (s) => s.x > 0 }),
    Mixed: forAll(ids, (i) => eventually((s) => s.x === i, {
      fair: ["Fork", "Move", ["Move", "Rest"]], strong: ["Pick", "Bump", ["Fork", "Move"], ["Bump", "Rest"]],
      rank: (s) => [lower(s), shown(s), i - s.x], pending: (s) => s.same < i })),
    Unfair: leadsTo((s) => s.x > 0, (s) => s.x > 1, { fair: [], rank: lower, pending: (s) => s.x === 1 }),
    Settles: forAll(ids, (j) => eventuallyAlways((s) => s.x < j, {
      fair: ["Bump"], rank: lower, pending: (s) => s.x > 0 })),
    Closed: eventuallyAlways((s) => s.x > 1, { fair: ["Bump"], rank: lower, pending: (s) => s.x > 0 }),
    Ends: terminates({ until: (s) => s.x === 1 || s.same === 1, ignoring: ["Rest", "Pick"], rank: lower }),
    Never: terminates({ until: () => false, rank: (s) => [s.x, s.same] }),
  },
});
`;

export function withSchedules(source: ModelIR): ModelIR {
  const ir = withRanks(source);
  const state = { name: "s", type: ir.state };
  const named = (name: string) => ir.properties.find((one) => one.name === name)!;
  const when = inState(rankingOf(named("Again"))!.pending!, state);
  const steps = (...rules: string[]) => {
    const argument = rules.length === 1 && argumentIn(ruleNamed(ir, rules[0]));
    return { when: bool(true), needs: "nothing", rules, over: argument ? [argument] : [] } as const;
  };
  const other = (property: string) =>
    ({ kind: "property", property, over: quantifiersOf(named(property)), when }) as const;
  const helpers: Record<string, Helper[]> = {
    Pairs: [{ kind: "weak", ...steps("Pick"), needs: "lowering" }],
    Again: [{ kind: "strong", ...steps("Rest", "Bump"), level: 1 }],
    Mixed: [
      { kind: "strong", ...steps("Bump"), level: 2, when },
      { kind: "weak", ...steps("Move"), when },
      { kind: "strong", ...steps("Pick"), level: 0 },
      { ...other("Pairs"), needs: "enabled" },
      { kind: "strong", ...steps("Fork", "Move"), level: 3, when },
      { kind: "weak", ...steps("Bump", "Rest"), needs: "lowering" },
      { ...other("Again"), needs: "nothing" },
      { kind: "weak", ...steps("Pick"), needs: "enabled" },
      { kind: "weak", ...steps("Fork") },
    ],
    Settles: [{ kind: "weak", ...steps("Bump") }],
  };
  const schedules = ir.properties.map((property): Schedule => {
    const { rank, pending } = rankingOf(property)!;
    return {
      state,
      property: property.name,
      rank: rank.map((entry) => inState(entry, state)),
      pending: pending ? inState(pending, state) : bool(true),
      pendingIs: pending ? "given" : "true",
      helpers: helpers[property.name] ?? [],
      lowering: ["Move", "Fork"],
      isClosed: property.name === "Closed",
      misfit: null,
    };
  });
  return { ...ir, schedules };
}
