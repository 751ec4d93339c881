import { expect, test } from "vitest";
import { pathsIn } from "../../../src/proof/type-invariants/access-paths.js";
import { atomsOf, prefixesOf } from "../../../src/proof/inference/language/prefixes.js";
import { keyOf } from "../../../src/proof/inference/language/keys.js";
import { dependencies } from "../../../src/proof/inference/language/equations.js";
import { example, writeModel } from "../../helpers/models.js";
import { vocabularyOf, protocol } from "./models.js";

/** The state's places that hold integers, grouped by sort. */
function sortsOf({ root, stateSort, sorts }) {
  const places = pathsIn(root).filter(({ type }) => type.kind === "int");
  const groups = new Map();
  stateSort
    .scalars()
    .forEach((sort, i) => groups.set(sort, [...(groups.get(sort) ?? []), places[i].text]));
  return [...groups].map(([sort, texts]) => ({
    texts,
    isOrdered: sorts.of({ isScalar: true, root: sort }).isOrdered,
  }));
}

test("Paxos has acceptors, ballots and values, and only the ballots are ordered", async () => {
  const { vocabulary } = await vocabularyOf(example("paxos"));
  expect(sortsOf(vocabulary)).toEqual([
    {
      texts: ["joined.keys()[…]", "lastVote.keys()[…]", "pledges[…].acceptor", "votes[…].acceptor"],
      isOrdered: false,
    },
    {
      texts: [
        "joined[…]",
        "lastVote[…].ballot",
        "opened[…]",
        "pledges[…].ballot",
        "pledges[…].lastVote.ballot",
        "proposals[…].ballot",
        "votes[…].proposal.ballot",
      ],
      isOrdered: true,
    },
    {
      texts: [
        "lastVote[…].value",
        "pledges[…].lastVote.value",
        "proposals[…].value",
        "votes[…].proposal.value",
      ],
      isOrdered: false,
    },
  ]);
});

test("counting nodes, or going round a ring of them, does not order them", async () => {
  const { vocabulary } = await vocabularyOf(protocol("majorityset-leader-election"));
  expect(sortsOf(vocabulary).map(({ isOrdered }) => isOrdered)).toEqual([false, false]);
  const ring = (await vocabularyOf(protocol("simple"))).vocabulary;
  expect(ring.domains.map(({ sort }) => ring.sorts.of(sort).isOrdered)).toEqual([false]);
});

test("a value of a recursive type is opaque to lemmas", async () => {
  const { vocabulary } = await vocabularyOf(
    writeModel(`import { defineModel } from "stdform";
    interface List { readonly head: number; readonly tail: List | null }
    export default defineModel<{ readonly list: List | null }>({ name: "M",
      *init() { yield { list: null }; },
      rules: { *Push(s) { if (s.list === null) yield { list: { head: 1, tail: s.list } }; } } });`),
  );
  const bounds = { weight: 8, variables: 1, literals: 2, atomWeight: 4, atoms: 100 };
  const atoms = prefixesOf(vocabulary, bounds).flatMap((prefix) =>
    atomsOf(vocabulary, prefix, bounds, () => []),
  );
  expect(atoms.map(({ expr }) => keyOf(expr))).toEqual(["isNull(field list(s))"]);
});

test("linear dependencies have whole factors, and none is found among free columns", () => {
  const rows = [
    [1, 0, 3, 1],
    [1, 2, 5, 2],
    [1, 4, 1, 3],
    [1, 6, 9, 4],
  ];
  expect(dependencies(rows, 4)).toEqual([[-2, -1, 0, 2]]);
  expect(
    dependencies(
      rows.map((row) => row.slice(0, 3)),
      3,
    ),
  ).toEqual([]);
});
