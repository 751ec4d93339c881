import { expect, test } from "vitest";
import { augmented } from "../../../src/compiler/analysis/history.js";
import { withRanks } from "../../../src/compiler/analysis/with-ranks.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { tlaModule } from "../../../src/compiler/targets/tla/module.js";
import { rankingOf } from "../../../src/properties/core.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../../src/search/plain/transition-system.js";
import { Validator } from "../../../src/search/translation/validator.js";
import { compileModel } from "../../helpers/compile.js";
import { editFile, writeModel } from "../../helpers/models.js";
import { faultsOf } from "./well-formed.js";

const modelWith = (options: string, ends = "") =>
  writeModel(`import { defineModel, forAll, leadsTo, range, terminates } from "stdform";
interface State { readonly x: number; readonly q: readonly number[] }
interface Params { readonly n: number }
interface Gap { readonly size: number }
function gap(s: State, c: number): Gap { return { size: c - s.x }; }
function twice(x: number): number { return 2 * x; }
function pair(s: State, c: number): number[] { if (s.x > c) return [0, 0]; return [gap(s, c).size, twice(s.x)]; }
function tuple(s: State): [number, number] { const y = s.x + 1; return [y, y]; }
const clients = ({ n }: Params) => range(1, n);
const at = (c: number) => (s: State) => s.x === c;
export default defineModel<State, Params, number>({
  name: "Counter",
  parameters: { n: 2 },
  *init() { yield { x: 0, q: [] }; },
  rules: { *Step(s, { n }) { if (s.x < n) yield { ...s, x: s.x + 1 }; } },
  history: { init: () => 0, next: (h) => twice(h) },
  properties: {
    Served: forAll(clients, (c) => leadsTo(at(0), at(c), { fair: ["Step"], ${options} })),
    Ends: terminates({ until: (s, { n }) => s.x === n, ${ends} }),
  },
});`);

test("ranks reach the IR as lists of integers, and change no generated file", () => {
  const hints =
    "rank: (s, { n }) => { const rest = pair(s, c); return [n, ...rest]; }, pending: (s) => s.x < c,";
  const file = modelWith(hints, "rank: tuple,");
  const ir = compileModel(file);
  for (const ranked of [withRanks(ir), withRanks(augmented(ir)), augmented(withRanks(ir))]) {
    const rankings = ranked.properties.map(rankingOf);
    expect(rankings.map((one) => [one?.rank.length, !!one?.pending])).toEqual([
      [3, true],
      [2, false],
    ]);
    expect(faultsOf(ranked)).toEqual([]);
  }
  editFile(file, hints, "");
  editFile(file, "rank: tuple,", "");
  const plain = compileModel(file);
  expect(plain.ranks).toBeUndefined();
  expect(tlaModule(ir).text).toBe(tlaModule(plain).text);
  expect(compileIsabelle(ir).files).toEqual(compileIsabelle(plain).files);
});

test("an entry of a rank keeps the value that it had when the array was made", () => {
  const body = "let x = s.x; const r = [x]; x += 5; r.push(x); x += 5; return [...r, x];";
  const file = modelWith("", `rank: (s) => { ${body} }`);
  const [model, ir] = [loadModel(file), compileModel(file)];
  expect(ir.ranks?.rankings[0].rank).toHaveLength(3);
  const system = new TransitionSystem(model, resolveInstance(model));
  expect(new Validator(system, ir).inspect({ x: 1, q: [] })).toBe(true);
});

test("a rank of no fixed length is refused", () => {
  const file = modelWith("rank: (s) => s.q", "rank: (s) => (s.x > 0 ? [1] : [1, 2])");
  expect(() => compileModel(file)).toThrow(/a rank must be a number[^]*a rank must be a number/);
});

test.each([
  ["pending: at(0)", "`pending` says where a rank counts, so it needs `rank`"],
  ["rnak: () => 0", "there is no option rnak"],
  ["rank: 3", "`rank` must be a function"],
  ["rank: (s, p, h) => h", "cannot read the history"],
])("the loader refuses %s", (options, message) => {
  const file = modelWith("");
  editFile(file, /terminates\(.*/, `leadsTo(at(0), at(1), { fair: [], ${options} }),`);
  expect(() => loadModel(file)).toThrow(message);
});
