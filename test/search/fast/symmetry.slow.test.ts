import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { bagFrom, explore, mapOf } from "../../../src/index.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { example, writeModel } from "../../helpers/models.js";
import { expectRealRun } from "../../helpers/tlc.js";
import { everywhere, expectOrbits, orbitsOf, symmetric } from "./orbits.js";

/** Applies to each field with one of these names, at any depth, the function of that name. */
function byName(value, changes) {
  if (typeof value !== "object" || value === null) return value;
  if (value.mapValues) return value.mapValues((part) => byName(part, changes));
  if (value.map) return value.map((part) => byName(part, changes));
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [
      name,
      (changes[name] ?? ((x) => x))(byName(part, changes)),
    ]),
  );
}
const moved = (items, p) => items.map((_, i) => items[items.findIndex((_, j) => p(j) === i)]);
const rekeyed = (map, p) =>
  map.keys().toMap((key) =>
    map.get(
      map
        .keys()
        .filter((old) => p(old) === key)
        .only(),
    ),
  );
const eachOf = (p) => (set) => set.map(p);

const SYMMETRIC = {
  "two-phase": [{ n: 4 }, [[1, 2, 3, 4]], everywhere],
  commit: [{ n: 3 }, [[1, 2, 3]], everywhere],
  "job-queue": [{ workers: 3 }, [[1, 2, 3]], (s, p) => byName(s, { worker: p })],
  register: [
    {},
    [
      [0, 1],
      [0, 1],
    ],
    (s, v, p) => {
      const value = (old) => (old === null ? null : v(old));
      const renamed = (part) => byName(part, { value, from: v, to: v });
      const byProcess = (map) =>
        mapOf(...Array.from(map, ([key, part]) => [p(key), renamed(part)]));
      return {
        value: value(s.value),
        calls: byProcess(s.calls),
        replies: byProcess(s.replies),
        lost: bagFrom([...s.lost].map(renamed)),
      };
    },
  ],
  semaphore: [
    { n: 3 },
    [[1, 2, 3]],
    (s, p) => byName(s, { waiting: eachOf(p), inside: eachOf(p) }),
  ],
  // Who stands and who votes never meet, so each can be permuted by itself.
  election: [
    { n: 3 },
    [
      [1, 2, 3],
      [1, 2, 3],
    ],
    (s, c, v) =>
      byName(s, {
        candidates: eachOf(c),
        leaders: eachOf(c),
        to: c,
        candidate: c,
        voted: eachOf(v),
        from: v,
        voter: v,
      }),
  ],
  paxos: [
    {},
    [
      [1, 2, 3],
      [1, 2],
    ],
    (s, a, v) => ({
      ...byName(s, { acceptor: a, value: v, joined: (map) => rekeyed(map, a) }),
      lastVote: rekeyed(byName(s.lastVote, { value: v }), a),
    }),
  ],
  raft: [
    { n: 3, maxTerm: 1, maxMessages: 1 },
    [[0, 1, 2]],
    (s, p) => {
      const positions = (items) => moved(items, p);
      return byName(s, {
        from: p,
        to: p,
        votedFor: p,
        votes: eachOf(p),
        servers: positions,
        assumed: positions,
        matched: positions,
      });
    },
  ],
};

describe.each(readdirSync(path.join(PACKAGE_ROOT, "examples")))("the example %s", (name) => {
  if (name in SYMMETRIC)
    test("has one state for each orbit", async () => {
      const [parameters, classes, permute] = SYMMETRIC[name];
      const { graph, search } = symmetric(example(name), { parameters });
      const found = await search();
      expect(found.symmetry.interchangeable.map(({ values }) => values)).toEqual(classes);
      expect(found.states).toBe(orbitsOf(await graph(), classes, permute));
      expect(await search({ memory: 1 << 16 })).toEqual(found);
    });
  else
    test("is refused, with a line that tells its values apart", async () => {
      const { diagnostics } = await symmetric(example(name))
        .search()
        .catch((error) => error);
      expect(diagnostics[0]).toMatchObject({
        code: "symmetry",
        sourceLine: expect.stringMatching(/\w/),
      });
    });
});

test.each([...Array(12).keys()])("random model %i has one state for each orbit", expectOrbits);

const onProcesses = (guard, property = "true", start = "null") =>
  writeModel(`import { defineModel, everyStep, range, setOf, type SetOf } from "stdform";
    interface State { readonly done: SetOf<number>; readonly last: number | null }
    export default defineModel<State>({ name: "M",
      *init() { yield { done: setOf(), last: ${start} }; },
      rules: { *Do(s) { for (const p of range(1, 4))
        if (${guard})
          yield { done: s.done.with(p), last: p }; } },
      properties: { P: ${property.startsWith("everyStep") ? property : `(s) => ${property}`} } });`);

test.each([
  ["p !== s.done.size", "takes a count"],
  ["s.done.every((q) => q < p)", "compares them by size"],
  ["p === 1 || s.done.has(p - 1)", "arithmetic"],
  ["s.done.sorted().length < 9 && [...s.done.sorted(), 0][0] !== p", "compares them by size"],
  ["[1, 2, 3, 4].reduce((a, q) => (s.done.has(q) ? q : a), 0) !== p", "singles some of them out"],
])("the guard %s is named as what breaks the symmetry", async (guard, cause) => {
  const { diagnostics, exitCode } = await symmetric(onProcesses(guard))
    .search()
    .catch((error) => error);
  expect(exitCode).toBe(2);
  expect(diagnostics[0]).toMatchObject({ line: 6, message: expect.stringContaining(cause) });
});

test.each([
  ["p !== 1 || s.last === null", "true", [[2, 3, 4]], 6],
  [
    "p < 3 || s.last !== null",
    "true",
    [
      [1, 2],
      [3, 4],
    ],
    6,
  ],
  ["true", "s.last !== 4 || s.done.has(4)", [[1, 2, 3]], 8],
])(
  "with the guard %s and the property %s, some of the values stay interchangeable",
  async (guard, property, classes, line) => {
    const { graph, search } = symmetric(onProcesses(guard, property));
    const { symmetry, states } = await search();
    expect(symmetry.interchangeable.map(({ values }) => values)).toEqual(classes);
    expect(symmetry.broken).toMatchObject([{ span: { line } }]);
    const permute = (s, ...all) => all.reduce((state, p) => everywhere(state, p), s);
    expect(states).toBe(orbitsOf(await graph(), classes, permute));
  },
);

test("a step within an orbit is held against a property of steps", async () => {
  const stays = "everyStep((a, b) => a.last === b.last || a.done.size !== b.done.size)";
  const given = symmetric(onProcesses("true", stays, "2"));
  const { violation } = await given.search();
  expect(violation.trace).toHaveLength(4);
  expectRealRun(given, violation);
});

test("an array that grows from empty has no interchangeable positions", async () => {
  const file = writeModel(`import { defineModel, range } from "stdform";
    export default defineModel<{ readonly seats: readonly boolean[] }>({ name: "M",
      *init() { yield { seats: [] }; yield { seats: [false, false, false] }; },
      rules: { *Add(s) { if (s.seats.length < 3) yield { seats: [...s.seats, false] }; },
        *Take(s) { for (const i of range(0, 2)) if (i < s.seats.length) yield { seats: s.seats.with(i, true) }; } } });`);
  await expect(symmetric(file).search()).rejects.toThrow(
    /model.ts:4:.*seats.keys\(\) are not interchangeable/,
  );
});

const small = (state, start, rule, rest) =>
  writeModel(`import { defineModel, forAll, mapOf, type MapOf, range, setOf, type SetOf, sometimes, update } from "stdform";
    const all = range(0, 2);
    export default defineModel<{ ${state} }>({ name: "M", *init() { yield ${start}; },
      rules: { *Step(s) { for (const p of all) ${rule}; } }, ${rest} });`);

test("under a view, what the initial states single out is not permuted", async () => {
  const file = small(
    "leader: number; down: SetOf<number>",
    "{ leader: 2, down: setOf() }",
    "yield { ...s, down: s.down.with(p) }",
    "view: (s) => ({ down: s.down }), properties: { Up: (s) => !s.down.has(s.leader) }",
  );
  const { violation, symmetry } = await symmetric(file, { view: true }).search();
  expect([violation.property, symmetry.interchangeable[0].values]).toEqual(["Up", [0, 1]]);
});

test.each([
  [
    "a `some` that stops early",
    "m: MapOf<number, boolean>",
    "{ m: mapOf() }",
    "if (s.m.isEmpty()) yield { m: mapOf([p, true]) }",
    "properties: { P: (s) => s.m.isEmpty() || all.some((p) => s.m.get(p)) }",
  ],
  [
    "an assignment to an empty array",
    "at: number | null; xs: number[]",
    "{ at: null, xs: [] }; yield { at: null, xs: [0, 0, 0] }",
    "yield update(s, (d) => { if (s.at === null) d.at = p; else d.xs[s.at] = 1; })",
    "",
  ],
])(
  "a throw that %s hides from the first state of an orbit leaves no verdict",
  async (_, ...parts) => {
    const { graph, search } = symmetric(small(...parts));
    await expect(graph().then(() => explore(small(...parts)))).rejects.toMatchObject({
      exitCode: 2,
    });
    await expect(search()).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining("fails for some order of the interchangeable values"),
    });
  },
);

test.each([
  ["[0, 1, 2]", [[0, 1, 2]]],
  ["[0, 1, 1, 2]", [[0, 2]]],
])("a count over %s treats alike those that it lists equally often", async (list, classes) => {
  const rule = `if (${list}.filter((q) => s.in.has(q)).length < 2) yield { in: s.in.with(p) }`;
  const rest =
    "properties: { None: forAll(() => range(1, 0), (p) => sometimes((s) => s.in.has(p))) }";
  const { symmetry, vacuous } = await symmetric(
    small("in: SetOf<number>", "{ in: setOf() }", rule, rest),
  ).search();
  expect([symmetry.interchangeable.map(({ values }) => values), vacuous]).toEqual([
    classes,
    ["None"],
  ]);
});

test("the tags of a union are not permuted, though a record has strings in their place", async () => {
  const file = writeModel(`import { defineModel, setOf } from "stdform";
    type Inner = { kind: "x"; n: boolean } | { kind: "y"; n: boolean };
    type Outer = { t: "a"; body: { kind: string; n: boolean } } | { t: "b"; body: Inner };
    const bodies = setOf<Inner>({ kind: "x", n: true }, { kind: "y", n: true });
    export default defineModel<{ o: Outer | null; seen: string }>({ name: "M",
      *init() { yield { o: null, seen: "" }; },
      rules: {
        *Put(s) { if (s.o === null) for (const body of bodies) yield { ...s, o: { t: "b", body } }; },
        *Look({ o }) { if (o !== null && o.t === "b") yield { o, seen: o.body.kind }; } },
      properties: { P: (s) => s.seen !== "y", Q: ({ o }) => o === null || o.t !== "a" || o.body.kind !== "z" } });`);
  expect((await symmetric(file).search()).violation.property).toBe("P");
});

test("a counterexample is a shortest real run", async () => {
  const text = readFileSync(example("two-phase"), "utf8");
  const file = writeModel(
    text.replace(
      " && allManagers(params).isSubsetOf(s.votes))\n    yield",
      " && s.votes.size > 1)\n    yield",
    ),
  );
  const choice = { parameters: { n: 4 }, properties: ["Consistent"] };
  const given = symmetric(file, choice);
  const { violation } = await given.search();
  expectRealRun(given, violation);
  expect(violation.trace).toHaveLength((await explore(file, choice)).violation.trace.length);
});

test("the report says what is interchangeable, and what is left unchecked", async () => {
  const report = await explore(example("semaphore"), { symmetry: true });
  expect(report.checks[0].symmetry.interchangeable).toEqual([
    { name: "waiting[…]", values: [1, 2] },
  ]);
  expect(report.warnings).toEqual([
    "--symmetry leaves Busy, ServedIfWeak, ServedIfStrong unchecked",
  ]);
  expect(report.verdicts.find(({ name }) => name === "Busy").verdict).toBe("not-run");
  await expect(
    explore(example("semaphore"), { symmetry: true, properties: ["Busy"] }),
  ).rejects.toThrow("Busy cannot be checked under --symmetry");
  await expect(explore(example("semaphore"), { symmetry: true, engine: "plain" })).rejects.toThrow(
    "needs the fast engine",
  );
});

test("values within a recursive type are interchangeable", async () => {
  const file = writeModel(`import { defineModel, range } from "stdform";
    interface List { readonly head: number; readonly tail: List | null }
    const lengthOf = (list: List | null): number => (list === null ? 0 : 1 + lengthOf(list.tail));
    const reversed = (list: List | null, onto: List | null): List | null =>
      list === null ? onto : reversed(list.tail, { head: list.head, tail: onto });
    export default defineModel<{ readonly list: List | null }>({ name: "M",
      *init() { yield { list: null }; },
      rules: {
        *Push(s) { if (lengthOf(s.list) < 2) for (const head of range(1, 3)) yield { list: { head, tail: s.list } }; },
        *Turn(s) { yield { list: reversed(s.list, null) }; } } });`);
  const { symmetry, states } = await symmetric(file).search();
  expect([symmetry.interchangeable, states]).toEqual([
    [{ name: "list.head", values: [1, 2, 3] }],
    4,
  ]);
});
