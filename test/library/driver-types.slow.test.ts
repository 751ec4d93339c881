import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { generate, transitionSystem } from "stdform";
import { expect, test } from "vitest";
import { editFile, writeModel } from "../helpers/models.js";
import { typeErrors } from "./typecheck.js";

const SERVICE = `
export enum Status { Ready = "ready", Held = "held" }
export interface Job { id: string; status: Status }
export interface Box<T> { item: T }
export type Choices = "left" | "right";
export class Queue {
  readonly jobs = new Map<string, Job>();
  readonly dead = new Set<string>();
  constructor(readonly size: number) {}
  async claim(worker: string, job: Job) {}
  async commit(token: number) {}
}`;

const MODEL = `
import { defineModel, eachOf, setOf, type BagOf, bagOf, type MapOf, type SetOf, type Steps } from "stdform";
import { Status, type Box, type Choices, type Job } from "./service.js";
import * as shared from "./shared.js";
enum Colour { Red, Green }
type Tree = { size: number; parts: readonly Tree[] };
type Store = MapOf<string, Store | null>;
type Many<T> = SetOf<T>;
type Message = { kind: "ask"; n: number } | { kind: "tell"; text: string };
export interface World {
  jobs: Record<string, Job>;
  holding: Record<string, { token: number } | null>;
  dead: SetOf<string>;
  net: BagOf<Message>;
  note?: string;
}
type S = World;
function* pick<T>(s: S, all: readonly T[]): Steps<S> { for (const x of all) yield s; }
const among = <T,>(all: readonly T[]) => function* (s: S): Steps<S> { for (const one of all) yield s; };
const guarded = (rule: (s: S) => Steps<S>) => function* (s: S): Steps<S> { if (s.dead.isEmpty()) yield* rule(s); };
function* down(s: S, n: number): Steps<S> { if (n === 0) yield s; else for (const d of [n]) yield* down(s, d - 1); }
function* Claim(s: S): Steps<S> {
  for (const worker of Object.keys(s.holding)) for (const job of Object.values(s.jobs)) yield s;
}
const computed = Object.fromEntries(["A"].map((name) => [\`Made\${name}\`, guarded(Claim)]));
export default defineModel<S, { size: number }>({
  name: "Typed",
  parameters: { size: 1 },
  *init() { yield { jobs: {}, holding: { a: { token: 1 } }, dead: setOf(), net: bagOf() }; },
  rules: {
    ...computed,
    Claim,
    *Commit(s) { for (const [worker, held] of Object.entries(s.holding)) { if (!held) continue; yield s; } },
    *Answer(s) { for (const m of s.net) if (m.kind === "ask") yield s; },
    *Either(s) { for (const a of [1]) { yield s; for (const b of ["x"]) yield s; } for (const a of [true]) yield s; },
    *Reassigned(s) { for (let a of [1, null]) { a ??= 2; yield s; } },
    *Maybe(s) { for (const note of [s.note]) yield s; },
    *Twice(s) { for (const x of [Status.Held] as const) yield* pick<Box<Status>>(s, []); },
    *Own(s) { for (const c of [Colour.Red, Colour.Green]) for (const t of [] as Tree[]) for (const [store, many] of [] as [Store, Many<1>][]) for (const side of [] as Choices[]) yield s; },
    Send: eachOf(() => setOf<readonly [number, string | null]>([1, "a"]), function* (s, [from, to]) { if (to !== null) yield s; }),
    Unnamed: eachOf(() => setOf("p"), (s) => pick(s, [1])),
    Among: guarded(among(["l", "r"] as const)),
    Down: (s) => down(s, 2),
    Imported: shared.idle,
    *Table(s) { for (const rule of [Claim, guarded(Claim)]) yield* rule(s); },
    *"Tick tock"(s) { yield s; },
  },
});`;

const TYPES = `
import { conform, transitionSystem, setOf, type SetOf } from "stdform";
import { model, type Choices, type State } from "./generated/my model.types.js";
import type { World } from "./my model.js";
import { Queue, Status, type Box, type Job } from "./service.js";
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(verdict: Same<A, B>): void;
same<State, World>(true);
same<Choices["Claim"], { worker: string; job: Job }>(true);
same<Choices["MadeA"], Choices["Claim"]>(true);
same<Choices["Commit"], { worker: string; held: { token: number } }>(true);
same<Choices["Answer"], { m: { kind: "ask"; n: number } }>(true);
same<Choices["Either"], { a: number | boolean; b?: string }>(true);
same<Choices["Reassigned"], { a: number | null }>(true);
same<Choices["Maybe"], { note?: string }>(true);
same<Choices["Twice"], { x: Status.Held; x_2: Box<Status> }>(true);
same<Choices["Own"]["c"], 0 | 1>(true);
same<Choices["Own"]["t"]["parts"][0]["size"], number>(true);
same<Choices["Own"]["side"], "left" | "right">(true);
same<ReturnType<Choices["Own"]["store"]["keys"]>, SetOf<string>>(true);
same<Choices["Own"]["many"], SetOf<1>>(true);
same<Choices["Send"], { from: number; to: string }>(true);
same<Choices["Unnamed"], { argument: string; x: number }>(true);
same<Choices["Among"], { one: "l" | "r" }>(true);
same<Choices["Down"]["d_7"], number | undefined>(true);
same<Choices["Imported"], { turn: number }>(true);
same<Choices["Table"]["worker"], unknown>(true);
same<keyof Choices["Tick tock"], never>(true);

const run = (await transitionSystem(model, { parameters: { size: 2 } })).start();
const dead: SetOf<string> = run.step("Commit", { worker: "a" }).step("Tick tock").state.dead;
const token: number = run.enabled("Commit")[0].choices.held.token;
for (const step of run.enabled()) if (step.rule === "Claim") step.choices.job.status satisfies Status;
// @ts-expect-error
run.step("Comit");
// @ts-expect-error
run.step("Commit", { wroker: "a" });
// @ts-expect-error
transitionSystem(model, { parameters: { size: "2" } });
(await transitionSystem("model.ts")).start({ dead: setOf() }).step("Any", { thing: 1 }).state.field;
(await transitionSystem(new URL("model.ts"))).start().step("Any", { thing: 1 }).state.field;
`;

const DRIVER = `
import { conform } from "stdform";
import { model } from "./generated/my model.types.js";
import { Queue } from "./service.js";
const skip = () => {};
await conform(model, {
  parameters: { size: 2 },
  start: async (state, { size }) => new Queue(size + state.dead.size),
  rules: {
    Claim: (queue, { worker, job }) => queue.claim(worker, job),
    Commit: (queue, { held }, { before }) => queue.commit(held.token + before.dead.size),
    MadeA: skip, Answer: skip, Either: skip, Reassigned: skip, Maybe: skip, Twice: skip, Own: skip,
    Send: skip, Unnamed: skip, Among: skip, Down: skip, Imported: skip, Table: skip, "Tick tock": skip,
  },
  observe: async (queue) => ({ dead: queue.dead, jobs: Object.fromEntries(queue.jobs) }),
  stop: (queue) => queue.jobs.clear(),
});`;

const MISTAKES: [from: string, to: string, error: RegExp][] = [
  ["Answer: skip,", "", /'Answer' is missing/],
  ["Answer: skip,", "Answer: skip, Extra: skip,", /'Extra' does not exist/],
  ["{ held }", "{ held, hold }", /'hold' does not exist/],
  ["claim(worker, job)", "claim(job, job)", /'Job' is not assignable to .*'string'/],
  ["queue.commit(", "queue.comit(", /'comit' does not exist on type 'Queue'/],
  ["jobs: Object", "job: Object", /job is no field of the state/],
  ["async (queue) => ({ dead", "(queue) => ({ died", /died is no field of the state/],
  ["{ size: 2 }", "{ sise: 2 }", /'sise' does not exist/],
  ["(state, {", "(state: { dead: Queue }, {", /'start'|parameters 'state'/],
];

const write = (files: Record<string, string> = {}) =>
  writeModel({
    "my model.ts": MODEL,
    "service.ts": SERVICE,
    "shared.ts": "export function* idle<S>(s: S) { for (let turn = 0; turn < 1; turn++) yield s; }",
    ...files,
  });

test("right drivers pass the type checker, and wrong ones fail", async () => {
  const wrong = MISTAKES.map(([from, to], i) => [`wrong${i}.ts`, DRIVER.replace(from, to)]);
  const right = {
    "types.ts": TYPES,
    "driver.ts": DRIVER,
    "untyped.ts": `import { conform } from "stdform";
import { Queue } from "./service.js";
await conform("model.ts", {
  start: (state: { jobs: object }, { size }) => new Queue(size),
  rules: { Claim: (queue, { worker, job }) => queue.claim(worker, job) },
  observe: (queue) => ({ dead: queue.dead }),
});`,
  };
  const model = write({ ...right, ...Object.fromEntries(wrong) });
  await generate(model, { target: "types" });
  const names = ["my model.ts", "generated/my model.types.ts", ...Object.keys(right)];
  const errors = typeErrors(
    [...names, ...wrong.map(([name]) => name)].map((name) => path.join(model, "..", name)),
    "src/index.ts",
  );
  expect(errors.filter((error) => !/wrong\d+\.ts/.test(error))).toEqual([]);
  MISTAKES.forEach(([, , expected], i) =>
    expect(errors.filter((error) => error.includes(`wrong${i}.ts`)).join()).toMatch(expected),
  );
});

test("the handle leads to the model", async () => {
  const model = write();
  await generate(model, { target: "types", out: path.join(model, "../test/deep") });
  const generated = await import(path.join(model, "../test/deep/my model.types.ts"));
  const run = (await transitionSystem(generated.model)).start().step("Commit");
  expect(run.steps[0].choices).toEqual({ worker: "a", held: { token: 1 } });
});

test("the file is written only when asked for, and is then kept fresh", async () => {
  const model = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ n: number }>({ name: "M", *init() { yield { n: 0 }; },
  rules: { *Go() { for (const n of [1, 2]) yield { n }; } } });`);
  const file = path.join(model, "../generated/model.types.ts");
  const statusOf = async (options: Parameters<typeof generate>[1]) =>
    (await generate(model, options)).files.find((one) => one.path.endsWith(".ts"))?.status;
  expect(await statusOf({})).toBeUndefined();
  expect(await statusOf({ check: true })).toBeUndefined();
  expect(await statusOf({ check: true, target: "types" })).toBe("missing");
  expect(existsSync(file)).toBe(false);
  expect((await generate(model, { target: "types" })).files).toHaveLength(1);
  expect(await statusOf({ check: true })).toBe("unchanged");
  editFile(model, "const n of [1, 2]) yield { n }", "const k of [1, 2]) yield { n: k }");
  expect(await statusOf({ check: true })).toBe("stale");
  expect(await statusOf({ target: "tla" })).toBeUndefined();
  expect(await statusOf({})).toBe("written");
  expect(readFileSync(file, "utf8")).toContain("Go: { k: number };");
  writeFileSync(file, "// mine");
  expect(await statusOf({})).toBeUndefined();
  await expect(generate(model, { target: "types" })).rejects.toThrow("was not written by stdform");
});
