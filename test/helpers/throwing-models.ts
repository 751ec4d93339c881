/** Rules in which JavaScript evaluates something whose value is not needed. */
import { writeModel } from "./models.js";

/** Each of these throws where x is 2, and not where it is 1. `s.m` has the keys 0 and 1. */
export const THROWING: Record<string, string> = {
  unusedConstant: "const _ = s.m.get(s.x); yield s;",
  unusedCall: "const _ = small(s.x); yield s;",
  eagerFallback: "yield { ...s, y: s.m.getOr(0, s.m.get(s.x)) };",
  unusedArgument:
    "const first = (a: number, _: number) => a; yield { ...s, y: first(0, s.m.get(s.x)) };",
  unusedDefault: "const f = (_ = s.m.get(s.x)) => 0; yield { ...s, y: f() };",
  defaultOfDefinition: "yield { ...s, y: withDefault(s.x) };",
  constantInHelper: "yield { ...s, y: ignoring(s.x) };",
  negativeArray: "yield { ...s, xs: Array<number>(1 - s.x).fill(0) };",
  negativeBlank: "yield { ...s, xs: [...new Array(1 - s.x).keys()] };",
  fillOfNothing: "yield { ...s, xs: Array<number>(s.y).fill(s.m.get(s.x)) };",
  fillInPlace: "const a: number[] = []; a.fill(s.m.get(s.x)); yield { ...s, xs: a };",
  overwritten: "let y = s.m.get(s.x); y = 0; yield { ...s, y };",
  usedUnderCondition: "let y = 0; y = s.m.get(s.x); if (s.y > 5) yield { ...s, y };",
  overwrittenEntry: "yield update(s, (d) => { d.m.set(5, s.m.get(s.x)); d.m.set(5, 0); });",
  writtenThenRead: "let a = s.xs; a = a.with(s.x, 1); yield { ...s, y: a[s.x] };",
  clearedPart:
    "const t = update({ m: s.m.mapValues(() => setOf(1)) }, (d) => { d.m.get(s.x).clear(); }); yield { ...s, y: t.m.size };",
  unreadField: "yield { ...s, y: { a: 0, b: s.m.get(s.x) }.a };",
  fieldOfUpdate: "const t = { ...s, y: s.m.get(s.x) }; yield { ...t, y: 0 };",
  replacedField: "yield { ...{ ...s, y: s.m.get(s.x) }, y: 0 };",
  replacedSpread: "yield { ...s, ...(s.x > 0 ? { y: s.m.get(s.x) } : {}), ...{ y: 0 } };",
  unreadItem: "const [a] = [0, s.m.get(s.x)] as const; yield { ...s, y: a };",
  unassignedItem: "let a = 0; [a] = [1, s.m.get(s.x)]; yield { ...s, y: a };",
  defaultInPattern: "const o: { a?: number } = {}; const { a: _ = s.m.get(s.x) } = o; yield s;",
  tupleLength: "yield { ...s, y: ([0, s.m.get(s.x)] as const).length };",
  lengthOfMap:
    "yield { ...s, y: [...range(0, s.x)].length + [...keys(s)].map((k) => s.m.get(k)).length };",
  someOfMap: "if ([...keys(s)].map((k) => s.m.get(k)).some((v) => v >= 0)) yield s;",
  namedListing: "const _ = [...keys(s)].map((k) => s.m.get(k)); yield s;",
  loopOverMap: "for (const _ of [...keys(s)].map((k) => s.m.get(k))) yield s;",
  replacedPair: "yield { ...s, y: mapOf(...[s.x, 0].map((k) => [0, s.m.get(k)] as const)).size };",
  sameBranches: "if (s.m.get(s.x) > 0 ? true : true) yield s;",
  sameAssignments: "let y = 0; if (s.m.get(s.x) > 0) y = 1; else y = 1; yield { ...s, y };",
  andFalse: "if (s.m.get(s.x) > 0 && false) yield s;",
  timesZero: "yield { ...s, y: s.m.get(s.x) * 0 };",
  recordAsTest: "if (s.y === 0 && boxed(s.x)) yield s;",
  neverNull: "if (s.m.get(s.x) != null) yield s;",
  typeTest: 'if (typeof s.m.get(s.x) === "number") yield s;',
  knownKey: 'if ("a" in boxed(s.x)) yield s;',
  onlyNull: "const v: number | null = nothing(s.x); yield { ...s, y: v ?? 0 };",
  emptyBranch: "if (s.m.get(s.x) > 0) { } yield s;",
  bothReturn: "yield s; if (s.m.get(s.x) > 0) return;",
  emptySwitch: "switch (s.m.get(s.x)) { case 0: break; default: break; } yield s;",
  afterLastYield: "yield s; const _ = s.m.get(s.x);",
  yieldsNothing: "if (s.x > 0) { const _ = s.m.get(s.x); return; } yield s;",
  beforeGuard: "const v = s.m.get(s.x); if (s.y > 5) yield { ...s, y: v };",
  voidCall: "touch(s.x); yield s;",
  division: "const _ = 1 % (2 - s.x); yield s;",
  nonNull: "const v = s.x < 2 ? 1 : null; const _ = v!; yield s;",
  falseCast: "const _ = s.x as 0 | 1; yield s;",
  emptyReduce: "const _ = s.xs.slice(s.x).reduce((a, b) => a + b); yield s;",
  outsideWith: "const _ = s.xs.with(s.x, 0); yield s;",
  idleLoop: "for (const k of keys(s)) { const _ = s.m.get(k); } yield s;",
  idleForEach: "[0, s.x].forEach((k) => { const _ = s.m.get(k); }); yield s;",
  idleDomain: "for (const _ of range(0, s.m.get(s.x))) { } yield s;",
  unusedSum: "let n = 0; for (const k of keys(s)) n += s.m.get(k); yield s;",
  flagOverSet:
    "let b = false; for (const k of keys(s)) if (s.m.get(k) >= 0) b = true; if (b) yield s;",
  flagOverRange:
    "let b = false; for (let k = 0; k <= s.x; k++) if (s.m.get(k) >= 0) b = true; if (b) yield s;",
  scratchVariable:
    "let n = 0; let v = 0; for (const k of keys(s)) { v = s.m.get(k); n++; } yield { ...s, y: n };",
  constantInFold:
    "let n = 0; for (const k of [1, s.x - 1]) { const _ = s.m.get(n + k); n += k - (s.x === 1 ? 1 : 0); } yield { ...s, y: n };",
  constantOfTotal:
    "let n = 0; for (let i = 0; i < s.x; i++) { n++; const _ = small(n); } yield { ...s, y: n };",
  constantInSearch:
    "const f = () => { for (const k of [s.x, 0]) { const _ = s.m.get(k); if (k === 0) return true; } return false; }; if (f()) yield s;",
  beforeBreak:
    "let n = 0; for (const k of setOf(s.x, 9)) { if (k === 9) { n = 0; break; } const _ = s.m.get(k); } yield { ...s, y: n };",
  constantInWhile:
    "let i = 0; while (i <= s.x) { const _ = s.m.get(i); i++; } yield { ...s, y: i };",
  whileReadsMore:
    "const k = s.x + 0; let i = 0; while (i < 1) { const _ = s.m.get(k); i++; } yield { ...s, y: i };",
  unusedWhile: "let i = 0; while (i <= s.x) i += 1 + s.m.get(i) * 0; yield s;",
  constantInReduce:
    "yield { ...s, y: [...keys(s)].reduce((n, k) => { const _ = s.m.get(k); return n + k; }, 0) };",
  constantInCallback: "if (keys(s).every((k) => { const _ = s.m.get(k); return true; })) yield s;",
  idleGenerator: "for (const _ of lookUps(s)) { } yield s;",
  firstYield: "if (!lookUp(s).next().done) yield s;",
  laterYield: "if ([...lookUps(s)].length > 0) yield s;",
  delegation: "yield* same(s, s.m.get(s.x));",
  argumentOfFactory: "const _ = adding(s.m.get(s.x)); yield s;",
  constantOfFactory: "yield { ...s, xs: s.xs.map(checking(s.x)) };",
  innerFactory: "const make = (n: number) => adding(s.m.get(n)); const _ = make(s.x); yield s;",
  tagOfVariant:
    'const tag = (): "a" => { const _ = small(s.x); return "a"; }; const v: Shape = { kind: tag(), n: 0 }; if (v.kind === "a") yield s;',
  onlyFieldOfVariant:
    'const t = update({ m: s.m.mapValues((n): Shape => ({ kind: "a", n })) }, (d) => { (d.m.get(s.x) as { n: number }).n = 1; }); yield { ...s, y: t.m.size };',
  labelOfDefault: "switch (s.y) { case s.m.get(s.x): default: yield s; }",
  flagInNestedLoop:
    "let b = false; for (const i of setOf(0)) for (const k of [i, s.x]) if (s.m.get(k) >= 0) b = true; if (b) yield s;",
  unusedUpdate: "const _ = update(s, (d) => { d.y = d.m.get(d.x); }); yield s;",
  constantInRecipe: "yield update(s, (d) => { const _ = d.m.get(d.x); d.y = 1; });",
  deletedEntries:
    "yield update(s, (d) => { for (const k of keys(s)) { const _ = d.m.get(k); d.m.set(k, 0); } });",
  poppedItem: "const a = [0]; a.push(s.m.get(s.x)); a.pop(); yield { ...s, y: a.length };",
  keysOfLiteral: "yield { ...s, y: Object.keys({ a: s.m.get(s.x) }).length };",
  neverFallsBack: "yield { ...s, y: (boxed(s.x) ?? null) === null ? 1 : 0 };",
  unusedInPass: "for (let i = 0; i <= s.x; i++) { const _ = s.m.get(i); if (i === 5) yield s; }",
  whileThatYields: "let i = 0; while (i <= s.x) { const _ = s.m.get(i); yield s; i += 1; }",
  endlessRecursion: "const _ = descend(1 - s.x); yield s;",
};

/** These throw for neither, since JavaScript never reaches what would. */
export const GUARDED: Record<string, string> = {
  afterAnd: "const _ = s.x < 2 && s.m.get(s.x) > 0; yield s;",
  inBranch: "yield { ...s, y: s.x < 2 ? s.m.getOr(0, s.m.get(s.x)) : 0 };",
  afterNullish:
    "const v = s.x < 2 ? null : 1; yield { ...s, y: { a: 0, b: v ?? s.m.get(s.x) }.a };",
  inChain: "const o = s.x < 2 ? s : null; yield { ...s, y: o?.m.getOr(0, s.m.get(s.x)) ?? 0 };",
  givenArgument: "const f = (_ = s.m.get(7)) => 0; yield { ...s, y: f(1) };",
  afterReturn: "yield s; if (s.x > 1) return; const _ = s.m.get(s.x);",
  afterContinue: "for (const k of keys(s)) { if (k > 1) continue; const _ = s.m.get(k); } yield s;",
  arrayBreak:
    "let n = 0; for (const k of [0, s.x]) { const _ = s.m.get(k); n++; if (k === 0) break; } yield { ...s, y: n };",
  arraySearch: "const _ = [0, s.x].some((k) => s.m.get(k) >= 0); yield s;",
  setSearch: "const _ = keys(s).some((k) => s.m.get(k) >= 0); yield s;",
  lazyFlag: "let b = false; for (const k of keys(s)) b ||= s.m.get(k) >= 0; if (b) yield s;",
  lazyAssignment: "let v: number | null = s.x; v ??= s.m.get(7); yield s;",
  changedKey:
    "let k = s.x; const a = [k--, k--, s.m.get(k + 1), k++]; yield { ...s, y: a.length };",
  removedKey:
    "const d: Record<number, number> = { 1: 0 }; const { [s.x]: _, ...rest } = d; yield { ...s, y: Object.keys(rest).length };",
  shortPattern: "const [a, _] = s.xs.slice(s.x - 1); yield { ...s, y: a };",
  lazyFactory: "const _ = s.x < 2 ? s.xs.map(checking(s.x)) : []; yield s;",
  yieldingSearch:
    "for (const k of [0, 1, s.x]) { if (k > 1) break; const _ = s.m.get(k); yield s; }",
  heldItem: "const v = s.xs[s.x]; yield { ...s, y: v ?? 0 };",
  firstOnly: "if (!lookUps(s).next().done) yield s;",
  negativeLength: "yield { ...s, xs: Array.from({ length: 1 - s.x }, () => 0) };",
  emptyLoop: "for (const k of range(1, s.y)) { const _ = s.m.get(7 + k); } yield s;",
  runningMaximum:
    "let best: number | null = null; for (const k of keys(s)) if (best === null || k > best) best = k; yield { ...s, y: best ?? 0 };",
  counting:
    "const n = new Map<number, number>(); for (const k of keys(s)) n.set(k % 2, (n.get(k % 2) ?? 0) + 1); yield { ...s, y: n.size };",
};

/** The properties and the view throw where x is 2, and the constraint where it is 3, after a step. */
export const throwingProperties = () =>
  throwingModel(
    { step: "yield { ...s, y: 1 };", hidden: "yield { ...s, xs: [] };" },
    `properties: {
      Invariant: (s) => s.m.getOr(0, s.m.get(s.x)) === 0,
      Step: everyStep((s, t) => { const _ = t.m.get(s.x); return true; }),
      Goal: sometimes((s) => { const _ = s.m.get(s.x); return s.y === 1; }),
      True: (s) => s.x > 0,
    },
    constraint: (s) => { const _ = s.x < 3 || s.y === 0 || small(s.x); return true; },
    view: (s) => { const _ = s.xs.length > 0 || small(s.x); return s.y; },`,
  );

export const PARTS = [
  ["an invariant", 2, { properties: ["Invariant"] }],
  ["a property of steps", 2, { properties: ["Step"] }],
  ["a goal", 2, { properties: ["Goal"] }],
  ["the view", 2, { properties: ["True"], view: true }],
  ["the constraint", 3, { properties: ["True"] }],
] as const;

/** The model that is refined has a rule that throws where x is 2, and that matches no step. */
export const throwingRefinement = () =>
  writeModel({
    "model.ts": `import { defineModel, refines } from "stdform";
import Other from "./other.js";
export default defineModel<{ a: number }, { x: number }>({
  name: "Own", parameters: { x: 1 }, *init() { yield { a: 0 }; },
  rules: { *Up(s, { x }) { if (s.a <= x) yield { a: s.a + 1 }; } },
  properties: { Refines: refines(Other, { state: (s) => ({ b: s.a }) }) },
});`,
    "other.ts": `import { defineModel, type Steps } from "stdform";
function* stay(b: number): Steps<{ b: number }> { yield { b: b + [0, 0][b] }; }
export default defineModel<{ b: number }>({
  name: "Other", *init() { yield { b: 0 }; },
  rules: { *Up(s) { yield { b: s.b + 1 }; }, *Stay(s) { yield* stay(s.b); } },
});`,
  });

/** The state has the parameter x, which no rule changes. */
export function throwingModel(rules: Record<string, string>, rest = "") {
  const generators = Object.entries(rules).map(
    ([name, body]) => `*${name}(s: State): Steps<State> { ${body} },`,
  );
  return writeModel(`import { defineModel, everyStep, mapOf, type MapOf, range, setOf, sometimes, type Steps, update } from "stdform";
interface State { x: number; y: number; xs: readonly number[]; m: MapOf<number, number> }
function small(n: number): boolean { if (n > 1) throw new Error("too large"); return true; }
function boxed(n: number): { a: boolean } { return { a: small(n) }; }
function nothing(n: number): null { if (n > 1) throw new Error("too large"); return null; }
function ignoring(n: number): number { const _ = small(n); return 0; }
function withDefault(n: number, _ = small(n)): number { return 0; }
function touch(n: number): void { const _ = small(n); }
function descend(n: number): number { return n === 0 ? 0 : 1 + descend(n - 1); }
type Shape = { kind: "a"; n: number } | { kind: "b"; n: number };
const adding = (n: number) => (k: number) => k + n;
function checking(n: number) { const _ = small(n); return (k: number) => k; }
const keys = (s: State) => range(0, s.x);
function* lookUp(s: State): Generator<number> { yield s.m.get(s.x); }
function* lookUps(s: State): Generator<number> { yield 0; yield s.m.get(s.x); }
function* same(s: State, _: number): Steps<State> { yield s; }
export default defineModel<State, { x: number }>({
  name: "Throwing",
  parameters: { x: 1 },
  *init({ x }) { yield { x, y: 0, xs: [0, 0], m: mapOf([0, 0], [1, 0]) }; },
  rules: {
    ${generators.join("\n    ")}
  },
  ${rest}
});
`);
}
