/**
 * Atoms that say that a quorum is lost: enough members can no longer be counted for something. A
 * decision is safe because its rivals' quorums are lost, although its own votes may be forgotten.
 */
import { compact, once } from "es-toolkit";
import { attempt } from "../../../compiler/interpreter/closures.js";
import { bind, collection, use } from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { freeVariables, substitute } from "../../../compiler/ir/walk.js";
import { getOrInsert } from "../../../support/maps.js";
import { anyOf } from "../../../support/random.js";
import { bulkOf } from "../../sampling/samples.js";
import { negated } from "../language/negation.js";
import type { Template } from "../language/templates.js";
import {
  combined,
  filled,
  type Fragment,
  type LemmaTerm,
  selections,
  unguarded,
} from "../language/terms.js";
import type { TypedSort } from "../language/typed-sorts.js";
import type { Vocabulary } from "../language/vocabulary.js";
import type { Evidence } from "../search/evidence.js";
import type { Item } from "./items.js";
import { coordinatesOf, Preimage, presenceOf } from "./preimage.js";
import type { Naming } from "./restatement.js";
import { stableNegation, type StepSampler } from "./stability.js";

interface Hole {
  readonly variable: Variable;
  readonly sort: TypedSort;
}

/** A test that enough members are in some state, with holes for what they would be counted for. */
export interface QuorumTest {
  readonly test: Expr;
  readonly holes: readonly Hole[];
  readonly weight: number;
}

const SAMPLED_STATES = 300;
const MAX_BULK = 100;
const NAMINGS_OF_A_STATE = 5;
const MAX_FILLINGS = 12;

/** The model's quorum tests of a set of members; failing that, those that count their messages. */
function thresholdsOf({ templates }: Vocabulary, member: TypedSort): Template[] {
  const all = templates.filter(({ isQuorum, holes }) => isQuorum && holes.length === 1);
  const direct = all.filter(({ holes }) => holes[0].sort.member.fits(member));
  const counts = ({ expr, holes }: Template): boolean =>
    expr.kind === "op" && holes[0].sort.scalars().includes(member.root);
  return direct.length > 0 ? direct : all.filter(counts);
}

/** That the group is large enough. A model may spell its test the other way round. */
function enough(vocabulary: Vocabulary, threshold: Template, group: Fragment): Expr {
  const nobody = { ...group, expr: collection(group.expr.type, []) };
  // A test that reads the state has no value of its own, and is taken as it stands.
  const answers = threshold.readsState
    ? []
    : vocabulary.valuesOf(filled(threshold, [nobody], 0).expr);
  const { expr } = filled(threshold, [group], 0);
  return answers.at(-1) === true ? negated(expr) : expr;
}

/** Samples steps, with the holes bound to the coordinates of items that occur in the instance. */
function samplerOf(
  { closures, ir, inlined }: Vocabulary,
  evidence: Evidence,
  { prefix }: Item,
  named: readonly Naming[],
  holes: readonly Hole[],
  random: () => number,
): StepSampler {
  const examples = evidence.reachable
    .filter(({ state }) => bulkOf(state) <= MAX_BULK)
    .slice(0, SAMPLED_STATES);
  const seen = new Map<string, unknown[][]>();
  for (const example of examples)
    evidence.someRow(prefix, example, () => {
      const values = named.map(([term]) => attempt(closures.of(term)));
      getOrInsert(seen, example.instance.label, () => []).push(values);
      return false;
    });
  return (tests) => {
    const cell = closures.cell(inlined.state);
    const maskIn = (state: unknown): number => {
      cell.value = state;
      return tests.reduce((mask, test, i) => mask | (attempt(closures.of(test)) ? 1 << i : 0), 0);
    };
    const steps = new Map<string, readonly [number, number]>();
    for (const example of examples.filter(({ instance }) => seen.has(instance.label))) {
      evidence.enter(example);
      const [state, successors] = [cell.value, new Set<unknown>()];
      for (const rule of ir.rules) {
        closures.cell(rule.state).value = state;
        attempt(() => closures.ofSteps(rule.body)((next) => successors.add(next)));
      }
      for (let tries = 0; tries < NAMINGS_OF_A_STATE; tries++) {
        const rows = seen.get(example.instance.label) as unknown[][];
        // Each hole is drawn on its own, since the items that never occur matter most.
        holes.forEach(
          ({ variable }, i) => (closures.cell(variable).value = anyOf(random, rows)[i]),
        );
        const before = maskIn(state);
        for (const after of Array.from(successors, maskIn))
          steps.set(`${before} ${after}`, [before, after]);
      }
    }
    return [...steps.values()];
  };
}

/**
 * The quorum tests for an item that is counted, of the members that have created it, of those that
 * no longer can, and of those that neither have nor can.
 */
export function quorumTestsOf(
  vocabulary: Vocabulary,
  evidence: Evidence,
  item: Item,
  items: readonly Item[],
  random: () => number,
): QuorumTest[] {
  const coordinates = coordinatesOf(vocabulary, item);
  const holes = coordinates.map(({ sort }, i) => ({
    variable: { name: `$named${i}`, type: sort.type },
    sort,
  }));
  const named = coordinates.map(({ expr }, i): Naming => [expr, use(holes[i].variable)]);
  const { variable: last } = item.prefix.at(-1) ?? {};
  const sample = once(() => samplerOf(vocabulary, evidence, item, named, holes, random));
  return holes.flatMap(({ variable, sort }, i) => {
    const domain = vocabulary.domains.find(
      ({ set, sort: own }) => own.fits(sort) && set.type.kind === "set",
    );
    // The member is told by the innermost variable: the voter, and not whose set of votes it is in.
    if (!domain || !last || !freeVariables(coordinates[i].expr).has(last)) return [];
    const thresholds = thresholdsOf(vocabulary, sort);
    if (thresholds.length === 0) return [];
    const cubes = new Preimage(vocabulary, items, variable).cubesOf(item, named);
    const lost = cubes ? [cubes.slice(1), cubes].map((some) => stableNegation(some, sample())) : [];
    // Of tests that exclude the same state, the one that says most is the lightest.
    return compact([lost[1], presenceOf(item, named), lost[0]]).flatMap((passes, rank) => {
      const group = unguarded(bind("filter", variable, domain.set, passes), 0, 0);
      const open = holes.filter((hole) => freeVariables(group.expr).has(hole.variable));
      return thresholds.map((one) => ({
        test: enough(vocabulary, one, group),
        holes: open,
        weight: 1.5 + rank / 10,
      }));
    });
  });
}

/** The test, with some of the terms in its holes. */
export function quorumAtoms(
  { test, holes, weight }: QuorumTest,
  terms: readonly LemmaTerm[],
): Fragment[] {
  const lists = holes.map(({ sort }) => terms.filter((term) => term.sort.fits(sort)));
  return [...selections(lists, Infinity)].slice(0, MAX_FILLINGS).map(([args]) => {
    const expr = holes.reduce(
      (left, hole, i) => substitute(left, hole.variable, args[i].expr),
      test,
    );
    return { ...combined(expr, args, 0), weight, isQuorum: true };
  });
}
