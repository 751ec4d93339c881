import { describe, expect, test } from "vitest";
import { irOf } from "../../../../src/compiler/compiled.js";
import { explore, ModelError, simulate } from "../../../../src/index.js";
import { search } from "../../../../src/search/plain/explore.js";
import { resolveInstance } from "../../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../../src/search/plain/transition-system.js";
import { editFile, writeModel } from "../../../helpers/models.js";

type Row = [test: string, declarations?: string];

/** Each row is the body of a property, on a line of its own. */
const modelOf = (rows: readonly Row[]) =>
  writeModel(`import { defineModel, setOf, type SetOf } from "stdform";
interface Job { id: number; owner?: number }
interface State { jobs: Job[]; set: SetOf<number>; hits: Record<string, number>; done: boolean }
const job = (id: number): Job => ({ id });
${rows.map(([body, more = ""], i) => `${more} const P${i} = (s: State): boolean => ${body};`).join("\n")}
export default defineModel<State>({ name: "M",
  *init() { yield { jobs: [job(1), job(1), job(2)], set: setOf(1), hits: { a: 1 }, done: false }; },
  rules: { *Stay(s) { yield s; } }, properties: { ${rows.map((_, i) => `P${i}`)} } });`);

/** Loads the rows once, and gives for each a function that runs it. */
function cases(rows: readonly Row[]) {
  let system: TransitionSystem;
  return rows.map(([body], i) => {
    const run = () => {
      if (!system) {
        const model = loadModel(modelOf(rows));
        system = new TransitionSystem(model, resolveInstance(model));
      }
      return system.holds("P", system.cases[i].holds, system.initialStates()[0]);
    };
    return [body, run, i + 5] as const;
  });
}

describe("a run stops where identity and contents may differ", () => {
  test.each(
    cases([
      ["s.jobs.includes(job(2))"],
      ['s.jobs["indexOf"](job(2)) < 0'],
      ["s.jobs.lastIndexOf(s.jobs[0]) === 0"],
      ["!s.jobs?.includes(job(2))"],
      ["Array.prototype.includes.call(s.jobs, job(2))"],
      ["s.jobs[0] !== s.jobs[1]"],
      ["s.jobs[2] == job(2)"],
      ["same(s.jobs[0], job(1))", "const same = <T>(a: T, b: T) => a === b;"],
      ["Object.is(s.jobs[0], s.jobs[1])"],
      ["new Set(s.jobs).size === 3"],
      ["new Set([[1, 2]]).has([1, 2])"],
      ["new Map([[job(2), true]]).get(s.jobs[2]) ?? false"],
      ["new WeakSet(s.jobs).has(job(2))"],
      ["{ switch (s.jobs[0]) { case s.jobs[1]: return false; } return true; }"],
      ["{ try { return s.jobs[0] === s.jobs[1]; } catch { return true; } }"],
      ["{ try { return s.jobs[0] === s.jobs[1]; } finally { return true; } }"],
    ]),
  )("%s", (_, run, line) => expect(run).toThrow(new RegExp(`model.ts:${line}:\\d+: .*identity`)));
});

describe("a run stops at a field that the state lacks", () => {
  test.each(
    cases([
      ["!(s as any).don"],
      ["!(s as any)?.don"],
      ['!(s as any)["don"]'],
      ['!(s as any)["do" + "n"]'],
      ["!(s as any).id"],
      ["!(s as any).set.length"],
      ["!({ ...s } as any).don"],
      ["!loose(s)", "function loose(t) { return t.jobs[0].idd; }"],
      ["!picked(s)", "const picked = ({ don }: any) => don;"],
      ["!(s as unknown as { gone: boolean }).gone"],
      ["{ const t = s as { lost?: boolean }; return !t.lost; }"],
      ['!(s as unknown as Record<string, boolean>)["lost"]'],
      ["!typed(s as any)", "const typed = (t: { gone: boolean }) => t.gone;"],
      ["!JSON.parse(JSON.stringify(s.jobs))[0].idd"],
      ["!s.don"],
    ]),
  )("%s", (_, run, line) =>
    expect(run).toThrow(new RegExp(`model.ts:${line}:\\d+: .*has no field`)),
  );

  test("and shows no object but the state, since another may hold secrets", () => {
    const [[, run]] = cases([["!(vault as any).tokn", 'const vault = { token: "hunter2" };']]);
    expect(run).toThrow(/failed: the value has no field "tokn"/);
  });
});

describe("a run stops at a change of what outlives a step", () => {
  test.each(
    cases([
      ["calls++ < 5", "let calls = 0;"],
      ["shown++ < 5", "export let shown = 0;"],
      ["[seen].every((one) => one.add(1))", "const seen = new Set<number>();"],
      ["!!outer.inner.set(1, 1)", "const outer = Object.freeze({ inner: new Map() });"],
      ["!!rows.get(1)!.push(1)", "const rows = new Map([[1, [0]]]);"],
      ["ids.take() < 5", "class Ids { n = 0; take() { return this.n++; } } const ids = new Ids();"],
      [
        "own.take() < 5",
        "class Own { #n = 0; take() { return this.#n++; } } const own = new Own();",
      ],
      ["All.n++ < 5", "class All { static n = 0; }"],
      ["bytes[0]++ < 5", "const bytes = new Uint8Array(1);"],
      ["left() > 0", "const left = ((k: number) => () => k--)(9);"],
      [
        "boxed()",
        "const boxed = (() => { const bs = [{ n: 0 }]; return () => bs.every((b) => ++b.n); })();",
      ],
      [
        "looped[0]()",
        "const looped = []; for (const b of [{ n: 0 }]) looped.push(() => ++b.n > 0);",
      ],
    ]),
  )("%s", (_, run) => expect(run).toThrow(/changes .*(no part of the state|in place)/));
});

describe("a run stops at a key that every record inherits", () => {
  const rows: Row[] = [
    ['s.hits["constructor"] === undefined'],
    ['!("toString" in s.hits)'],
    ["(s.hits[KEY] ?? 0) === 0", 'const KEY: string = "__proto__";'],
  ];
  test.each(cases(rows))("%s", (_, run) => expect(run).toThrow("every record inherits"));
  test("and the compiler refuses it", async () => {
    const { diagnostics } = await irOf(loadModel(modelOf(rows)), {}).catch((error) => error);
    expect(
      diagnostics.filter(({ message }) => /inherits/.test(message)).map(({ line }) => line),
    ).toEqual([5, 6, 7]);
  });
});

describe("a run stops at an index outside a string", () => {
  test.each(cases([['"ab"[s.jobs.length] < "z"'], ['"ab".charCodeAt(-1) > 0']]))("%s", (_, run) =>
    expect(run).toThrow(/outside .* string/),
  );
});

test("a call of toString in the chart makes no key an inherited one", async () => {
  const file = modelOf([["(s.hits[KEY] ?? 0) > 0", 'const KEY: string = "a";']]);
  editFile(file, "rules:", 'chart: () => [{ kind: "note", at: (1).toString() }], rules:');
  expect((await irOf(loadModel(file), {})).properties).toHaveLength(1);
});

describe("a run stops at a missing item that is only read, even within a pattern", () => {
  test.each(
    cases([
      ["{ let job; ({ job = s.jobs[7] } = {}); return true; }"],
      ["{ const xs = [0]; [xs[0]] = [s.jobs[7].id]; return true; }"],
    ]),
  )("%s", (_, run) => expect(run).toThrow("index 7 is outside an array of 3"));
});

describe("a run goes on where it is JavaScript's", () => {
  test.each(
    cases([
      ["{ const xs = [0]; ({ id: xs[1] } = job(5)); (xs[2]) = 6; return xs.join() === '0,5,6'; }"],
      ["{ const xs = [0]; for (xs[1] of [4]); delete (xs[0]); return xs.join() === ',4'; }"],
      ["s.jobs[0] !== s.jobs[2] && !s.jobs.includes(job(3)) && s.set === setOf(1)"],
      [
        "{ const one = job(1); return [one].indexOf(one) === 0 && new Set([one, one]).size === 1; }",
      ],
      ["new Box() !== new Box()", "class Box {}"],
      [
        '"abc".includes("b") && new Map() instanceof Map && structuredClone(new Set()) instanceof Set',
      ],
      ["(s as any).jobs[0].owner === undefined && !(s as any).done"],
      [
        "!(s as any).hits[String.fromCharCode(98)] && untyped({})",
        "const untyped = (o) => !o.owner;",
      ],
      ["{ const counts: any = {}; counts[s.jobs[0].id] ??= 1; return !counts[7]; }"],
      ["{ try { s.set.without(1).min(); } catch { return true; } return false; }"],
      ["{ steps++; if (s.done) console.log(steps); return true; }", "let steps = 0;"],
      [
        "TABLE.get(1) === LIMIT",
        "let LIMIT = 1; const TABLE = new Map(); const fill = () => TABLE.set(1, ++LIMIT); fill();",
      ],
    ]),
  )("%s", (_, run) => expect(run()).toBe(true));
});

test("explore and simulate refuse such a model, whatever else the compiler refuses first", async () => {
  const file = modelOf([["Math.sqrt(4) > 0 && !s.jobs.includes(job(2))"]]);
  for (const run of [explore, simulate]) await expect(run(file)).rejects.toThrow(ModelError);
});

test("an initial state counts as it was when it was yielded", async () => {
  const model = loadModel(
    writeModel(`export default { name: "M", rules: { *R() {} },
      *init() { const s = { n: 0 }; yield s; s.n++; yield s; } };`),
  );
  expect((await search(model, resolveInstance(model))).states).toBe(2);
});

test("the order of keys may not matter to a model outside the subset", async () => {
  const voting = (property: string) =>
    writeModel(`import { defineModel } from "stdform";
      export default defineModel<{ votes: Record<string, number> }>({ name: "M",
        *init() { yield { votes: {} }; },
        rules: { *Vote(s) { for (const p of ["ann", "bob"]) yield { votes: { ...s.votes, [p]: 1 } }; } },
        properties: { P: (s) => ${property} } });`);
  await expect(explore(voting('Object.keys(s.votes).join() !== "bob,ann"'))).rejects.toThrow(
    /model.ts:5:\d+: this may depend on the order of the keys ann, bob/,
  );
  expect((await explore(voting('Object.keys(s.votes).sort().join() !== "bob,ann"'))).ok).toBe(true);
});
