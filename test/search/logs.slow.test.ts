import { afterEach, expect, test, vi } from "vitest";
import { explore } from "../../src/index.js";
import { writeModel } from "../helpers/models.js";

const logging = (statement, top = "", property = "s.n <= 2") =>
  writeModel(`import { defineModel, update } from "stdform";
    interface State { n: number; xs: number[]; rows: { k: number }[] }
    ${top}
    export default defineModel<State>({
      name: "Logging",
      *init() { yield { n: 0, xs: [], rows: [{ k: 0 }] }; },
      rules: { *Up(s) { const d = structuredClone(s); let by = 1; ${statement}; d.n += by; if (s.n < 2) yield d; } },
      properties: { Low: (s) => ${property} },
    });`);

function standardError() {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  return () => write.mock.calls.map(([text]) => text).join("");
}
afterEach(() => vi.restoreAllMocks());

test("logs are shown, and change no engine's verdict", async () => {
  const model = logging(
    `console.log(JSON.stringify(s), \`half \${s.n / 2}\`, s.xs[0], d, structuredClone(s), sorted(s));
     s.n > 0 && console.warn(update(s, (e) => { e.rows[0].k++; }));
     void console.dir(Object.keys(s).sort(), { depth: 1 })`,
    `function sorted(s: State) { const out: string[] = []; s.xs.forEach((x) => out.push(x.toFixed(1))); return out.sort(); }`,
    '(console.info("in Low"), s.n <= 2)',
  );
  const shown = standardError();
  const plain = await explore(model, { engine: "plain" });
  expect(shown()).toMatch(/half 0.5 undefined/);
  expect(shown()).toMatch(/in Low/);
  const fast = await explore(model, { engine: "fast" });
  for (const report of [plain, fast])
    expect([report.exitCode, report.checks[0].states, report.warnings]).toEqual([0, 3, []]);
  expect(plain.notes).toEqual([]);
  expect(fast.notes.join()).toMatch(/runs no console.log.*--engine plain/);
});

const FAILS = 'function fails(n: number): number { if (n === 1) throw new Error("no"); return n; }';

test.each([
  "console.log(fails(s.n))",
  "console.log(`${JSON.stringify({ n: s.n / 2, m: [fails(s.n)] })}`)",
  "console.log(s.n > 0 && fails(s.n), [s.n].map(fails).join())",
  "by = (console.log(fails(s.n).toFixed(2)), 1)",
  "void console.log(s.rows[s.n].k)",
  "console.log(s.rows.find((row) => row.k === s.n)!.k)",
])("%s throws in each engine, as in Node", async (statement) => {
  standardError();
  for (const engine of ["plain", "fast"])
    await expect(explore(logging(statement, FAILS), { engine })).rejects.toThrow(/rule Up failed/);
});

test("what a log throws can be caught", async () => {
  standardError();
  const model = logging("try { console.log(fails(s.n)); } catch { by = 2; }", FAILS);
  for (const engine of ["plain", "fast"])
    expect((await explore(model, { engine })).violation.trace.at(-1).state.n).toBe(3);
});

test.each([
  ["console.log(by++)"],
  ["console.log(d.xs.push(1))"],
  ["console.log(s.xs.sort())"],
  ["console.log(d.rows.map((row) => row.k++))"],
  ["console.log([...d.rows][0].k++)"],
  ["console.log(update(s, () => { by = 2; }))"],
  ["const bump = () => by++; console.log([1].map(bump))"],
  ["console.log(grow(d))", "const grow = (t: State) => t.xs.push(1);"],
  ["console.log([...grow(d)])", "function* grow(t: State) { yield t.xs.push(1); }"],
  ["console.log(yield s)"],
])("%s is refused", async (statement, top = "") => {
  await expect(explore(logging(statement, top), { engine: "fast" })).rejects.toThrow(
    /an argument of a log may change something/,
  );
});

test("a model's own console is code like any other", async () => {
  const own = 'const console = { log(n: number): void { if (n > 0) throw new Error("own"); } };';
  await expect(explore(logging("console.log(s.n)", own))).rejects.toThrow(/failed: own/);
});
