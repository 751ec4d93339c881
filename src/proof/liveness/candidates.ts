/** The helpers that a schedule may have, in tiers by what their conditions cost the prover. */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import { RankFormulas } from "../../compiler/analysis/ranks.js";
import { and, bool, op, use } from "../../compiler/ir/build.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import { argumentIn, type ModelIR, type PropertyDef } from "../../compiler/ir/model.js";
import { type Quantifier, ruleNamed } from "../../compiler/ir/model.js";
import type { Helper, HelperCondition, Schedule } from "../../compiler/ir/schedule.js";
import { BOOL, sameType } from "../../compiler/ir/types.js";
import { copied } from "../../compiler/ir/walk.js";
import { fairnessOf, type FairUnit, isGroup, rulesIn } from "../../properties/core.js";
import { getOrInsert, memoised } from "../../support/maps.js";
import { atomsIn, guardsOf, rankTests } from "./conditions.js";
import type { Bindings, Edge, SampledGraph } from "./graphs.js";
import type { Point, Step, Subject } from "./points.js";

/** A fair rule, a fair group or another property. `x` is a value of its `over`. */
export interface Source {
  readonly over: readonly Quantifier[];
  readonly head: { readonly rules: readonly string[] } | { readonly property: string };
  readonly isStrong: boolean;
  /** The conditions in its own rules. */
  readonly guards: readonly Expr[];
  values(graph: SampledGraph): readonly Bindings[];
  takes(step: Omit<Edge, "to">, x: Bindings): boolean;
  isEnabled(point: Point, x: Bindings): boolean;
}

export interface Candidate {
  readonly helper: Helper;
  readonly source: Source;
  /** Undefined where the condition throws. */
  isActive(point: Point, x: Bindings): boolean | undefined;
}

function copiesOf(over: readonly Quantifier[]): [Quantifier[], Map<Variable, Variable>] {
  const renamed = new Map(over.map(({ variable }) => [variable, { ...variable }]));
  const copy = ({ variable, domain }: Quantifier): Quantifier => ({
    variable: renamed.get(variable) as Variable,
    domain: copied(domain, renamed),
  });
  return [over.map(copy), renamed];
}

const valuesOf = (over: readonly Quantifier[]): Source["values"] =>
  memoised((graph: SampledGraph) => graph.valuesOf(over));

function fairSource(ir: ModelIR, state: Variable, unit: FairUnit, isStrong: boolean): Source {
  const rules = rulesIn(unit);
  const argument = isGroup(unit) ? null : argumentIn(ruleNamed(ir, unit));
  const [over, renamed] = copiesOf(argument ? [argument] : []);
  const guards = rules
    .map((name) => ruleNamed(ir, name))
    .map((rule) => copied(guardsOf((argument ?? rule).body), renamed.set(rule.state, state)));
  const takes: Source["takes"] = (step, x) =>
    rules.includes(step.rule) && (x.length === 0 || x[0][1] === step.argument);
  const isEnabled: Source["isEnabled"] = ({ graph, state: from }, x) =>
    graph.edgesFrom(from).some((edge) => edge.to !== from && takes(edge, x));
  return { over, head: { rules }, isStrong, guards, values: valuesOf(over), takes, isEnabled };
}

function propertySource(formulas: RankFormulas, state: Variable, other: PropertyDef): Source {
  const [over] = copiesOf(quantifiersOf(other));
  const head = { property: other.name };
  const helper = { kind: "property", ...head, over, when: bool(true), needs: "enabled" } as const;
  const isOpen = formulas.enabled(helper, state);
  const isEnabled: Source["isEnabled"] = (point, x) => point.value(isOpen, x) === true;
  const values = valuesOf(over);
  return { over, head, isStrong: false, guards: [], values, takes: () => false, isEnabled };
}

/** `others` are the properties that this one may build on. */
export function sourcesOf(
  ir: ModelIR,
  { property, state }: Subject,
  schedule: Schedule,
  others: readonly PropertyDef[],
): Source[] {
  const { weak = [], strong = [] } = fairnessOf(property) ?? {};
  const formulas = new RankFormulas(ir, property, schedule);
  return [
    ...weak.map((unit) => fairSource(ir, state, unit, false)),
    ...strong.map((unit) => fairSource(ir, state, unit, true)),
    ...others.map((other) => propertySource(formulas, state, other)),
  ];
}

/** Each tier adds to those before it. A later tier is built only if it is asked for. */
export function* candidateTiers(
  ir: ModelIR,
  { property, state, rank, goal }: Subject,
  pending: Expr,
  sources: readonly Source[],
  waiting: readonly Point[],
): Generator<Candidate[]> {
  const variables = quantifiersOf(property).map(({ variable }) => variable);
  /** The tests that read no variable of a helper. */
  const shared = new Set<Expr>();
  const truths = new Map<Expr, Map<Bindings | null, Map<Point, unknown>>>();
  const truth = (test: Expr, point: Point, x: Bindings): unknown => {
    const byValue = getOrInsert(truths, test, () => new Map());
    const byPoint = getOrInsert(byValue, shared.has(test) ? null : x, () => new Map());
    return getOrInsert(byPoint, point, () => point.value(test, x));
  };

  function candidate(source: Source, tests: readonly Expr[], helper: Helper): Candidate {
    const isActive: Candidate["isActive"] = (point, x) => {
      for (const test of tests) {
        const value = truth(test, point, x);
        if (value !== true) return value as false | undefined;
      }
      if (helper.needs === "nothing") return true;
      const idles = (move: Step): boolean => move.effect !== "lowers" && source.takes(move, x);
      return source.isEnabled(point, x) && (helper.needs === "enabled" || !point.moves.some(idles));
    };
    return { helper, source, isActive };
  }

  function withTests(
    source: Source,
    tests: readonly Expr[],
    needs: readonly HelperCondition["needs"][],
  ): Candidate[] {
    const { head, over, isStrong } = source;
    const common = { over, when: and(...tests) };
    const helpers: Helper[] = needs.flatMap((need): Helper[] => {
      if ("property" in head)
        return need === "enabled" ? [{ kind: "property", ...head, ...common, needs: need }] : [];
      const weak = { kind: "weak", ...head, ...common, needs: need } as const;
      const levels = isStrong && need === "nothing" ? [...rank.keys(), rank.length] : [];
      return [weak, ...levels.map((level) => ({ ...weak, kind: "strong" as const, level }))];
    });
    return helpers.map((helper) => candidate(source, tests, helper));
  }

  /** No test, and then that a variable of the helper is one of the property's. */
  const pinsOf = memoised(({ over }: Source): Expr[][] => [
    [],
    ...over.flatMap(({ variable: x }) =>
      variables
        .filter((c) => sameType(c.type, x.type))
        .map((c) => [op("eq", BOOL, use(x), use(c))]),
    ),
  ]);
  const tier = (
    testsOf: (source: Source) => readonly Expr[][],
    needs: readonly HelperCondition["needs"][] = ["nothing", "enabled"],
  ): Candidate[] =>
    sources.flatMap((source) =>
      testsOf(source).flatMap((tests) =>
        pinsOf(source).flatMap((pin) => withTests(source, [...pin, ...tests], needs)),
      ),
    );

  yield tier(() => [[]]);
  const tests = rankTests(rank, waiting);
  for (const test of tests) shared.add(test);
  yield tier(() => tests.map((test) => [test]));
  const atoms = atomsIn(ir, [...rank, goal, pending], [state, ...variables]);
  for (const atom of atoms) shared.add(atom);
  yield tier(({ guards, over }) => {
    const own = atomsIn(ir, guards, [state, ...over.map(({ variable }) => variable)]);
    return [...atoms, ...own].map((test) => [test]);
  });
  yield tier(() => [[]], ["lowering"]);
  yield tier(() => tests.flatMap((first, i) => tests.slice(i + 1).map((test) => [first, test])));
}
