/** Cases for refusals.test.ts. A body with no `yield` gives the fields that its rule changes. */

/** A part of a hint, and code in which `«refused→rewritten»` does what that hint says. */
export const REWRITES: readonly [hint: string, body: string, declarations?: string][] = [
  // Numbers
  ["Round the division itself", "n: «s.n / 2→Math.trunc(s.n / 2)»"],
  ["Math.floor(a / b) + 1", "n: «Math.floor(s.n / 2 + 1)→Math.floor(s.n / 2) + 1»"],
  ["Math.floor((a * c) / b)", "n: Math.floor(«(s.n / 100) * s.p.x→(s.n * s.p.x) / 100»)"],
  ["x = Math.floor(x / y)", "let n = s.n; «n /= 2→n = Math.floor(n / 2)»; yield { ...s, n };"],
  ["n * 10 > m * 8", "b: «s.n > s.p.x * 0.8→s.n * 10 > s.p.x * 8»"],
  ["Math.floor((n * 8) / 10)", "n: Math.floor(«s.n * 0.8→(s.n * 8) / 10»)"],
  ["Multiply the other side", "b: «s.n > 2 ** -1→s.n * 2 > 1»"],
  ["Keep numbers within", "n: «2e16→2e15»"],
  ["Use null for it", "o: «Infinity→null»"],
  ["or Number.MAX_SAFE_INTEGER", "b: s.n < (s.o ?? «Number.MAX_VALUE→Number.MAX_SAFE_INTEGER»)"],
  ["Use a smaller one", "n: Number(«9007199254740992n→9007199254740991n»)"],
  ["Give it a number", "n: Math.max(«→0»)"],
  ["Number(text)", "n: -«s.t→Number(s.t)»"],
  ["Number.isInteger(n)", "b: Number.«isSafeInteger→isInteger»(s.n)"],
  ["Number.isNaN(n)", "b: «→Number.»isNaN(s.n)"],
  ["Number.isFinite(n)", "b: «→Number.»isFinite(s.n)"],
  ["keep to integers", "n: «parseFloat→Number»(s.t)"],
  [
    "(r + 1) ** 2",
    "let r = 0; «r = Math.sqrt(s.n)→while ((r + 1) ** 2 <= s.n) r++»; yield { ...s, n: r };",
  ],
  [
    "2 ** (k + 1)",
    "let k = 0; «k = Math.log2(s.n)→while (2 ** (k + 1) <= s.n) k++»; yield { ...s, n: k };",
  ],
  [
    "10 ** (k + 1)",
    "let k = 0; «k = Math.log10(s.n)→while (10 ** (k + 1) <= s.n) k++»; yield { ...s, n: k };",
  ],
  [
    "with a loop, in a function",
    "n: «Math.clz32→zeros»(s.n)",
    "function zeros(n: number) { let k = 32; for (let m = n >>> 0; m > 0; m >>>= 1) k--; return k; }",
  ],

  // Strings
  ["from its parts", "t: `a${«s.p→s.p.x»}`"],
  ["compares code units", 'n: «s.t.localeCompare("a", "sv")→s.t < "a" ? -1 : s.t > "a" ? 1 : 0»'],
  ["if the base does not matter", "t: «s.n.toString(16)→String(s.n)»"],
  ["Use startsWith", 'b: «s.t.match(/^a/) !== null→s.t.startsWith("a")»'],
  ["Use startsWith", 'b: «/a$/.test(s.t)→s.t.endsWith("a")»'],
  ["Use startsWith", 'b: «new RegExp("a").test(s.t)→s.t.includes("a")»'],
  ["the same on every machine", "t: s.t.«toLocaleUpperCase→toUpperCase»()"],
  ["Write String(x)", "t: «s.n.toLocaleString()→String(s.n)»"],
  [
    "Give it a first value",
    "let n: number«→ = 0»; if (s.b) n = 1; yield { ...s, xs: s.xs.map(() => n) };",
  ],
  ["Use charCodeAt", "n: s.t.«codePointAt(0)!→charCodeAt(0)»"],
  ["Use slice", "t: s.t.«substr→slice»(1)"],
  ["s.split(old).join", 't: s.t.«replaceAll("a", s.t)→split("a").join(s.t)»'],
  ["Use a plain template", "t: «String.raw→»`a${s.n}`"],
  ["Use a string literal", 'const v = «Symbol("a")→"a"»; yield s;'],

  // Identity, null and undefined
  ["use equal(a, b)", "b: «s.p === s.q→equal(s.p, s.q)»"],
  ["use equal(a, b)", "b: s.ps.«includes(s.p)→some((x) => equal(x, s.p))»"],
  ["an id or an index", "ps: s.ps.filter(«(p) => p !== s.ps[0]→(_, i) => i !== 0»)"],
  ["Use SetOf", "n: «new Set→setFrom»(s.ps).size"],
  ["Use MapOf", "n: «new Map([[s.p, 1]])→mapOf([s.p, 1])».size"],
  ["Write a === b", "b: «Object.is(s.n, 1)→s.n === 1»"],
  ["compare with equal", 'b: «JSON.stringify(s.xs) === "[1]"→equal(s.xs, [1])»'],
  ["Copy one with structuredClone", "p: «JSON.parse(JSON.stringify(s.p))→structuredClone(s.p)»"],
  ["Compare with == null", "b: [s.o].at(s.n) «=== undefined→== null»"],
  ["(x ?? null)", "b: «s.q?.x→(s.q?.x ?? null)» === s.o"],
  ["typeof (x ?? null)", "t: typeof «[s.o].at(s.n)→([s.o].at(s.n) ?? null)»"],
  ["Write (x ?? null)", "t: `${[s.o].at(s.n)«→ ?? null»}`"],
  [
    "Give that field by itself",
    "const p: { x?: number } = { x: undefined }; const a = { x: 5 }; yield { ...s, n: { ...a, «...p→x: p.x ?? a.x» }.x };",
  ],
  [
    "Compare the field with undefined",
    'const r: { a?: number } = { a: s.xs.at(0) }; yield { ...s, b: «"a" in r→r.a !== undefined» };',
  ],
  ["Put null or a value", "n: [1, «→null», 2].length"],
  ["Array(n).fill(x)", "xs: new Array<number>(2)«→.fill(0)»"],
  ["Use some or every", "if (s.xs.«filter→some»((x) => x > 0)) yield s;"],

  // Order
  ["Keep it a set, or sort it", "xs: [...s.set]«→.sort((a, b) => a - b)»"],
  [
    "Object.keys(r).sort()",
    "const r: Record<string, Point> = { a: s.p }; yield { ...s, ps: «Object.values(r)→Object.keys(r).sort().map((key) => r[key])» };",
  ],
  [
    "Or sort it first",
    "const r: Record<string, Point> = { a: s.p }; yield { ...s, q: «Object.values(r)→Object.keys(r).sort().map((key) => r[key])».find((p) => p.x > 0) ?? null };",
  ],
  ["Or sort it first", 't: [...s.set]«→.sort((a, b) => a - b)».join(",")'],
  [
    "Sort it first",
    "n: Array.from(«s.set→[...s.set].sort((a, b) => a - b)», (x, i) => x * i).length",
  ],
  [
    "Take the least",
    "const z = new Set(s.xs); yield { ...s, n: «z.values().next().value!→Math.min(...z)» };",
  ],
  [
    "Use continue to skip",
    "for (const n of «s.set→[...s.set].sort((a, b) => a - b)») { yield { ...s, n }; break; }",
  ],
  [
    "On a SetOf, use filter",
    "n: least(s.set)",
    "function least(a: SetOf<number>) { «for (const x of a) if (x > 0) return x; return 0;→const b = a.filter((x) => x > 0); return b.isEmpty() ? 0 : b.min();» }",
  ],
  [
    "Keep to sums",
    "let k = 0; for (const n of «s.set→[...s.set].sort((a, b) => a - b)») k = 2 * k + n; yield { ...s, n: k };",
  ],
  [
    "Yield after the loop",
    "let k = 0; for (const n of s.set) { k += n; «yield { ...s, n: k }; }→} yield { ...s, n: k };»",
  ],
  ["join further keys with ||", "ps: s.ps.toSorted(«→(a, b) => a.x - b.x || a.y - b.y»)"],
  ["a.key < b.key", "ps: s.ps.toSorted((a, b) => (a.x < b.x ? -1 : «1→a.x > b.x ? 1 : 0»))"],

  // Changes
  ["through the draft of update", "«s.n = 1; yield s→yield update(s, (d) => { d.n = 1; })»;"],
  ["change a copy such as [...xs]", "xs: «s.xs→[...s.xs]».sort()"],
  [
    "change a copy such as [...xs]",
    "const a = «s.xs→[...s.xs]»; a.push(2); yield { ...s, xs: a };",
  ],
  ["Keep a copy there", "const a = [1]; const b = «a→[...a]»; a.push(2); yield { ...s, xs: b };"],
  [
    "Loop over a copy",
    "const a = [1]; for (const x of «a→[...a]») a.push(x); yield { ...s, xs: a };",
  ],
  [
    "Look the part up again",
    "yield update(s, (d) => { const a = d.xs; d.xs = []; «a→d.xs».push(1); });",
  ],
  [
    "Make the change a statement",
    "const a = [1]; «→const last = a.pop()!;» yield { ...s, xs: [{ a }, { a: [«a.pop()!→last»] }][0].a };",
  ],
  [
    "in a for … of loop",
    "let k = 0; «const n = s.set.sum(() => k++);→let n = 0; for (const _ of s.set.sorted()) n += k++;» yield { ...s, n };",
  ],
  [
    "Spread the generator into an array first",
    "let k = 1; function* g() { yield k; } for (const x of «g()→[...g()]») k += x; yield { ...s, n: k };",
  ],
  ["Use const or let", "«var→let» k = 1; k++; yield s;"],
  ["Declare it with const", "n: limit", "«let→const» limit = 3;"],
  ["Keep to imports", "p: ORIGIN", "const ORIGIN = { x: «0→5», y: 0 }; «ORIGIN.x = 5;→»"],
  [
    "Work on a copy",
    "xs: ORDER",
    "const ORDER = [2, 1]; const inOrder = «ORDER→[...ORDER]».sort();",
  ],
  [
    "in a statement before the log",
    "let n = 0; «console.log(n++)→n++; console.log(n - 1)»; yield { ...s, n };",
  ],
  ["Name the result with const", "«→const set = »s.set.with(1); yield { ...s«→, set» };"],
  ["Write { ...a, ...b }", "p: «Object.assign({ ...s.p }, { x: 1 })→{ ...s.p, ...{ x: 1 } }»"],
  [
    "once for each source",
    "const p = { ...s.p }; Object.assign(p, { x: 1 }«, →); Object.assign(p, »{ y: 1 }); yield { ...s, p };",
  ],
  ["Change the draft in its place", "yield update(s, (d) => { «s→d».n = 1; });"],
  ["splice on an array", "const xs = [1, 2]; «delete xs[0]→xs.splice(0, 1)»; yield { ...s, xs };"],

  // Types
  ["Use === or !==", 'const v = s.b ? 1 : "1"; if (v «==→===» 1) yield s;'],
  [
    'typeof x === "object" ? x : [x]',
    'const v = s.b ? 1 : [2]; yield { ...s, xs: s.xs.concat(«v→typeof v === "object" ? v : [v]») };',
  ],
  [
    "if the other values are no objects",
    'const v = s.b ? 1 : [2]; if («Array.isArray(v)→typeof v === "object"») yield s;',
  ],
  [
    "a field that tells them apart",
    "const v: Either | null = null; yield s;",
    'type Either = «number[] | Point→{ kind: "list"; xs: number[] } | { kind: "point"; p: Point }»;',
  ],
  [
    "just the fields that are wanted",
    "const wide = { x: 1, y: 2, z: 3 }; yield { ...s, p: «wide→{ x: wide.x, y: wide.y }» };",
  ],
  ["Narrow it with a test", "«→if (s.o !== null) »yield { ...s, n: s.o« as number→» };"],
  [
    "xs.filter((x) => x !== null)",
    "ps: [s.p, s.q].filter(«(x) => !!x && x.x > -1) as Point[]→(x) => x !== null)»",
  ],
  ["Array<T>(n).fill(x)", "xs: Array«(2).fill(null)→<number>(2).fill(0)»"],
  [
    "remove the annotation",
    "if (isBig(s.o)) yield s;",
    "function isBig(o: number | null)«: o is number→» { return o !== null && o > 9; }",
  ],
  [
    "Keep one signature",
    "n: only(1)",
    "«function only(n: number): number;→» function only(n: number) { return n; }",
  ],
  ["Remove the comment", "«/* @ts-ignore */→» yield s;"],
  ["Replace any", "n: typed(1)", "const typed = (v: «any→number»): number => v;"],
  ["Use booleans, integers", "const v: «unknown→number | string» = 1; yield s;"],
  [
    "Keep those parts in an array",
    "const v: Hedge | null = null; yield s;",
    "interface Hedge { twigs: «SetOf<Hedge>→Hedge[]» }",
  ],
  [
    "Keep a time as a number",
    "const v: Lease | null = null; yield s;",
    "interface Lease { until: «Date→number» }",
  ],
  ["Keep a time as a number", "n: «new Date(s.n).getTime()→s.n»"],
  ["keep its message", 't: «new Error("no").message→"no"»'],
  [
    "Use a record, and functions",
    "n: «new Delay(2).after(s.n)→after({ base: 2 }, s.n)»",
    "«class Delay { constructor(readonly base: number) {} after(n: number) { return this.base * n; } }→const after = (d: { base: number }, n: number) => d.base * n;»",
  ],
  [
    "Use a MapOf, or another text",
    "«const r: Record<string, number> = {}; r[s.t] = 1;→const r = mapOf([s.t, 1]);» yield s;",
  ],
  ["Rename the field", "const v = { «__proto__→proto»: s.p }; yield s;"],
  ["Write [a, b]", "xs: «Array.of(1, 2)→[1, 2]»"],

  // Functions and statements
  ["Name each parameter", "xs: s.xs.map((x, «...more) => x + more[0]→i) => x + i»)"],
  [
    "at the top of the file that takes only values",
    "«const fall = (n: number): number => (n > 0 ? fall(n - 1) : 0);→» yield { ...s, n: fall(s.n) };",
    "«→const fall = (n: number): number => (n > 0 ? fall(n - 1) : 0);»",
  ],
  [
    "Spread it into an array once",
    "const g = «stay(s)→[...stay(s)]»; yield* g; yield* g;",
    "function* stay(s: State): Steps<State> { yield s; }",
  ],
  [
    "switch on it",
    'n: «[(n: number) => n, (n: number) => -n][s.n](1)→signed(s.b ? "plus" : "minus", 1)»',
    'function signed(how: "plus" | "minus", n: number) { switch (how) { case "plus": return n; case "minus": return -n; } }',
  ],
  ["Write an arrow function", "xs: s.xs.map(«Math.abs→(x) => Math.abs(x)»)"],
  [
    "Copy the variable to a const",
    "let k = 1; k++; «→const c = k;» const g = adder(«k→c»); k++; yield { ...s, n: g(k) };",
    "function adder(a: number) { return (b: number) => a + b; }",
  ],
  [
    "takes an array",
    "n: «plus(...([1, 2] as const))→plus(1, 2)»",
    "const plus = (a: number, b: number) => a + b;",
  ],
  ["Put yield* before the call", "«→yield* »init(); yield s;"],
  [
    "Yield each outcome",
    "«const n = Math.random();→for (const n of range(1, 6))» yield { ...s, n };",
  ],
  ["Keep the time in the state", "n: «Date.now()→s.n + 1»"],
  [
    "Put its statements after the try",
    "try { yield { ...s, n: sure(s.n) }; } catch {} «finally { yield s; }→yield s;»",
    "function sure(n: number) { if (n < 0) throw new Error(); return n; }",
  ],
  [
    "Put the try round each yield",
    "«try { for (const n of s.xs)→for (const n of s.xs) try {» yield { ...s, n: sure(n) }; } catch {}",
  ],
  [
    "Test first for what would throw",
    "«try {→if (s.xs.every((n) => n >= 0)) {» yield { ...s, b: s.xs.some((n) => sure(n) > 0) }; }« catch {}→»",
  ],
  [
    "Only test it with instanceof",
    'try { yield { ...s, n: sure(s.n) }; } catch (e) { yield { ...s, t: «String(e)→e instanceof Error ? "failed" : ""» }; }',
  ],
  [
    "a class that all of them extend",
    "try { if (s.b) throw new RangeError(); const n = sure(s.n); } catch (e) { if (e instanceof «RangeError→Error») throw e; } yield s;",
  ],
  [
    "throw new SomeError",
    "try { throw «s.n→new Error()»; } catch (e) { if (e instanceof Error) throw e; } yield s;",
  ],
  [
    "whole statement in one update",
    "«const→let» xs = [0]; try { «for (const n of s.xs) xs.push(sure(n))→xs = update(xs, (d) => { for (const n of s.xs) d.push(sure(n)); })»; } catch {} yield { ...s, xs };",
  ],
  [
    "or use some or every",
    "«next: →»for (const x of s.xs) { «for (const y of s.xs) if (y > x) continue next→if (s.xs.some((y) => y > x)) continue»; yield s; }",
  ],
  [
    "Move what the model needs",
    "n: «Policy.→»retry(s.n)",
    "«class Policy { static→function» retry(n: number) { return n + 1; }« }→»",
  ],
  [
    "Move what the model needs",
    "n: «Util.→»twice(s.n)",
    "«namespace Util { export→» const twice = (n: number) => 2 * n;« }→»",
  ],
  [
    "Move what the model needs",
    "n: «api.scaled(→scaled(2, »s.n)",
    "«const api = { k: 2, scaled(n: number) { return this.k * n; } };→const scaled = (k: number, n: number) => k * n;»",
  ],
  ["Use records with a tag", 'b: «s.shape instanceof Object→s.shape.kind === "dot"»'],
  ["Write undefined", "b: s.xs.at(0) === «void 0→undefined»"],
  [
    "A step cannot wait",
    "const v = load(s.n); yield s;",
    "«async →»function load(n: number) { return n; }",
  ],
  ["Remove it", "«debugger;→» yield s;"],
  ["Use if, or assign", "«while→if» (s.b) {} yield s;"],
  ["do its work first", "b: s.xs.«includes(1, 2)→slice(2).includes(1)»"],
];

/** Rules that share causes. § marks each place where a refusal must point. */
export const ECHOES: readonly [body: string, declarations?: string][] = [
  [
    "n: lease(s).until.getTime() + 1",
    "interface Lease { §until: Date } const lease = (s: State): Lease => lease(s);",
  ],
  ["b: lease(s).until < lease(s).until"],
  ["n: RATE * s.n", "const RATE = §0.5;"],
  ["xs: s.xs.toSorted((a, b) => RATE * a - RATE * b)"],
  ["n: Math.floor(s.n * RATE) + s.xs[RATE] + range(1, RATE).size"],
  [
    "for (const n of parsed()) yield { ...s, n };",
    'const parsed = (): number[] => §JSON.parse("[]");',
  ],
  ["const xs = parsed(); xs.push(1); xs.sort((a, b) => a - b); yield { ...s, xs };"],
  ["yield update(s, (d) => { Object.assign(d.p, parsed()); });"],
  ["n: parseInt(upper(s.t))", "const upper = (t: string) => t.§toLocaleUpperCase();"],
  ["const t = upper(s.t) + upper(s.t); yield { ...s, t };"],
  ['t: s.t.§normalize().split(",").map((part) => part + s.n).join()'],
  ["xs: s.xs.toSorted((a, b) => `${a}`.§localeCompare(`${b}`, `sv`))"],
  [
    "ps: s.ps.toSorted(byName)",
    "const byName = (a: Point, b: Point) => a.x - b.x || `${a.y}`.§localeCompare(`${b.y}`, `sv`);",
  ],
  ["ps: [s.p, s.p].toSorted(byName)"],
  ["let n = s.n; while (n > 0) n §/= 2; yield { ...s, n };"],
  ["n: Policy.next(1)", "class §Policy { static next(n: number) { return n; } }"],
  ["n: Policy.next(2)"],
  [
    "n: limiter.take(s.n)",
    "function makeLimiter(max: number) { return { take: §(n: number) => n + max, give: (n: number) => n }; } const limiter = makeLimiter(3);",
  ],
  ["n: limiter.give(s.n)"],
];
