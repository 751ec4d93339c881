import * as fs from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { explore } from "../../../src/index.js";
import { digestOf } from "../../../src/support/source.js";
import { searchFast } from "../../../src/search/fast/search.js";
import { resolveInstance } from "../../../src/search/plain/load/instances.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { BIN, stdformJson } from "../../helpers/cli.js";
import {
  brokenVariant,
  counterModel,
  editFile,
  example,
  scratchFolder,
  writeModel,
} from "../../helpers/models.js";
import { both } from "./both.js";

vi.mock("node:fs", async (real) => {
  const module = await real();
  return { ...module, writeSync: vi.fn(module.writeSync) };
});
afterEach(() => void fs.writeSync.mockReset());

const OFTEN = { checkpointSeconds: 1e-9, workers: 1 };
const MANIFEST = "stdform-search.json";
const asText = (result) => JSON.parse(JSON.stringify(result));
const savedStates = (folder) =>
  JSON.parse(fs.readFileSync(path.join(folder, MANIFEST), "utf8")).search?.disk.size;

/** Copies the folder as each of its checkpoints leaves it, and gives the copies. */
async function checkpointsOf({ model, ir }, choice, options = {}) {
  const [checkpoint, copies] = [scratchFolder(), []];
  const progress = (line) => {
    if (!line.startsWith("checkpoint saved")) return;
    copies.push(scratchFolder());
    fs.cpSync(checkpoint, copies.at(-1), { recursive: true });
  };
  const instance = resolveInstance(model, choice);
  const result = await searchFast(model, ir, instance, {
    ...OFTEN,
    ...options,
    checkpoint,
    progress,
  });
  expect(fs.readdirSync(checkpoint)).toEqual([]);
  const resumed = (resume, more = {}) =>
    searchFast(model, ir, instance, { ...options, resume, ...more });
  return { result, copies, resumed };
}

const eventful = counterModel(
  { Up: "[x + 1, x + 2]", Back: "x === 9 ? [4] : []" },
  `constraint: (s) => s.x < 20 && s.x !== 3,
   properties: { Small: (s) => s.x < 6, Seen: sometimes((s) => s.x === 2), Natural: (s) => s.x >= 0,
     Grows: everyStep((a, b) => b.x > a.x), Ends: eventually((s) => s.x > 15, { fair: ["Up"] }) }`,
);

test.each([
  ["a model with findings of every kind", eventful, {}, {}],
  ["that, with fingerprints", eventful, {}, { fingerprints: true }],
  ["consensus under the view", BUNDLED_MODEL, { view: true }, { memory: 1 << 16 }],
  ["broken consensus", brokenVariant("suspectImmortal"), {}, {}],
])("%s has the same result from each of its checkpoints", async (_, file, choice, options) => {
  const given = both(file);
  const { result, copies, resumed } = await checkpointsOf(given, choice, options);
  expect(asText(result)).toMatchObject(await given.agreed(choice));
  expect(copies.length).toBeGreaterThan(8);
  for (const copy of copies) expect(asText(await resumed(copy))).toEqual(asText(result));
});

describe("a checkpoint of two-phase commit", () => {
  const twoPhase = both(example("two-phase"));
  const choice = { parameters: { n: 4 } };
  const midway = async () => {
    const { copies, resumed } = await checkpointsOf(twoPhase, choice);
    return { folder: copies[copies.length >> 1], resumed };
  };

  test("outlasts a full disk", async () => {
    const { folder, resumed } = await midway();
    const [before, real] = [savedStates(folder), fs.writeSync.getMockImplementation()];
    let room = 3000;
    fs.writeSync.mockImplementation((fd, bytes, at, length, position) => {
      if (room === 0) throw Object.assign(new Error("no space"), { code: "ENOSPC" });
      const count = Math.min(length, room);
      room -= count;
      return real(fd, bytes, at, count, position);
    });
    await expect(resumed(folder, OFTEN)).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining("the disk is full"),
    });
    fs.writeSync.mockReset();
    expect(savedStates(folder)).toBeGreaterThanOrEqual(before);
    expect(await resumed(folder)).toMatchObject({ states: 1568, violation: null });
  });

  test("is refused if any of its files has changed", async () => {
    const { folder, resumed } = await midway();
    const names = fs
      .readdirSync(path.join(folder, "states"))
      .filter((name) => !name.startsWith("index"));
    expect(names.toSorted()).toEqual(["keys", "links", "queue-0", "values"]);
    for (const file of [
      path.join(folder, MANIFEST),
      ...names.map((name) => path.join(folder, "states", name)),
    ]) {
      const bytes = fs.readFileSync(file);
      for (const changed of [
        bytes.subarray(0, -2),
        bytes.map((byte, i) => (i === 40 ? byte ^ 1 : byte)),
      ]) {
        fs.writeFileSync(file, changed);
        await expect(resumed(folder)).rejects.toThrow(
          /is damaged|is not as its checkpoint left it/,
        );
      }
      fs.writeFileSync(file, bytes);
    }
    expect(await resumed(folder)).toMatchObject({ states: 1568 });
  });

  test("serves only the search that made it, and is never overwritten", async () => {
    const { folder } = await midway();
    const edited = writeModel(fs.readFileSync(example("two-phase"), "utf8"));
    editFile(edited, '"aborted") };', '"working") };');
    const others = [
      { parameters: { n: 3 } },
      { properties: ["Consistent"] },
      { symmetry: true },
      { fingerprints: true },
    ];
    for (const other of others)
      await expect(
        explore(example("two-phase"), { ...choice, ...other, resume: folder }),
      ).rejects.toThrow("of another model");
    await expect(explore(edited, { ...choice, resume: folder })).rejects.toThrow(
      "of another model",
    );
    await expect(explore(edited, { checkpoint: folder })).rejects.toThrow(
      "already holds a checkpoint",
    );
    expect(await explore(example("two-phase"), { ...choice, resume: folder })).toMatchObject({
      ok: true,
      states: 1568,
    });
  });
});

test("a folder with other files in it is neither used nor resumed", async () => {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "states"), "mine");
  await expect(explore(example("two-phase"), { checkpoint: folder })).rejects.toThrow(
    "is not empty",
  );
  await expect(explore(example("two-phase"), { resume: folder })).rejects.toThrow(
    "holds no checkpoint",
  );
  expect(fs.readdirSync(folder)).toEqual(["states"]);
});

test("a run keeps others out of its folder, and can be resumed after a kill", async () => {
  const folder = scratchFolder();
  const args = ["explore", example("two-phase"), "-p", "n=8", "--memory", "100M"];
  const run = execa(
    process.execPath,
    [BIN, ...args, "--checkpoint", folder, "--checkpoint-seconds", "0.1"],
    { reject: false },
  );
  onTestFinished(() => void run.kill("SIGKILL"));
  await vi.waitFor(() => expect(savedStates(folder)).toBeGreaterThan(100_000), {
    timeout: 200_000,
    interval: 10,
  });
  run.kill("SIGSTOP");
  await expect(
    explore(example("two-phase"), { parameters: { n: 8 }, resume: folder }),
  ).rejects.toThrow(`process ${run.pid} is using`);
  run.kill("SIGKILL");
  expect((await run).signal).toBe("SIGKILL");
  expect((await stdformJson([...args, "--resume", folder])).json).toMatchObject({
    ok: true,
    states: 1_745_408,
    depth: 26,
  });
});

test("a run on another machine keeps this one out, until its lock is removed", async () => {
  const checkpoint = scratchFolder();
  const lock = path.join(checkpoint, "stdform-search.lock");
  fs.writeFileSync(lock, "1 not this machine\n");
  const run = () => explore(example("two-phase"), { parameters: { n: 3 }, checkpoint });
  await expect(run()).rejects.toThrow(/process 1 on "not this machine" is using .* remove .*lock/);
  fs.rmSync(lock);
  expect(await run()).toMatchObject({ ok: true });
});

test.each([1, 2, 3])("a checkpoint of format %i is resumed", async (format) => {
  const [stored, folder] = [
    path.join(PACKAGE_ROOT, `test/fixtures/formats/search-${format}`),
    scratchFolder(),
  ];
  fs.cpSync(stored, folder, { recursive: true });
  const [file, resume] = ["model.ts", "checkpoint"].map((name) => path.join(folder, name));
  expect(savedStates(resume)).toBeGreaterThan(10);
  const { checks } = await explore(file, { symmetry: true, resume });
  expect(checks).toEqual((await explore(file, { symmetry: true })).checks);
});

test("a resumed search of format 2 stays in that format, whose fingerprints its files have", async () => {
  const folder = scratchFolder();
  fs.cpSync(path.join(PACKAGE_ROOT, "test/fixtures/formats/search-2"), folder, { recursive: true });
  const [file, resume] = ["model.ts", "checkpoint"].map((name) => path.join(folder, name));
  const [before, options] = [savedStates(resume), { ...OFTEN, symmetry: true }];
  await explore(file, { ...options, resume, maxStates: before + 1 });
  expect(savedStates(resume)).toBeGreaterThan(before);
  expect((await explore(file, { ...options, resume })).checks).toEqual(
    (await explore(file, { symmetry: true })).checks,
  );
});

describe("under --fingerprints", () => {
  test("two states that collided in format 2 are told apart", async () => {
    const file = writeModel(`import { defineModel } from "stdform";
      const first = { a: 1, b: 1, c: 4, d: 0, e: 0, f: 0, g: 0, h: null as number | null,
        i: 0, j: 0, k: 0, l: 0 as number | null, m: 0 };
      export default defineModel<typeof first>({ name: "Twins", *init() { yield first; },
        rules: { *Go(s) { yield s.h === null ? { ...s, h: 127, l: null } : { ...s, m: 1 }; } },
        properties: { Busy: (s) => s.m === 0 } });`);
    const options = { ...OFTEN, fingerprints: true, checkpoint: scratchFolder() };
    expect(await explore(file, options)).toMatchObject({ ok: false, states: 3 });
  });

  test("a checkpoint of format 2 is resumed, and the report says that its hash is weak", async () => {
    const folder = scratchFolder();
    const stored = path.join(PACKAGE_ROOT, "test/fixtures/formats/search-2-fingerprints");
    fs.cpSync(stored, folder, { recursive: true });
    const [file, resume] = ["model.ts", "checkpoint"].map((name) => path.join(folder, name));
    const report = await explore(file, { fingerprints: true, resume });
    expect(report).toMatchObject({ ok: true, states: 100 });
    expect(report.notes).toContainEqual(expect.stringContaining("weak fingerprints"));
  });
});

describe("a checkpoint of a model with a file of types", () => {
  const tsconfig = (target) => JSON.stringify({ compilerOptions: { paths: { "#t": [target] } } });
  const stopped = async (from = "./types.js") => {
    const file = writeModel({
      "model.ts": `import { defineModel } from "stdform";
        import type { Digit } from "${from}";
        export default defineModel<{ x: number; d: Digit }>({ name: "M", *init() { yield { x: 0, d: 0 }; },
          rules: { *Up({ x }) { if (x < 30) yield { x: x + 1, d: (x === 1 ? 2 : 0) as Digit }; } },
          properties: { P: (s) => s.x >= 0 } });`,
      "types.ts": "export type Digit = 0 | 1 | 2;",
      "narrow.ts": "export type Digit = 0 | 1;",
      "tsconfig.json": tsconfig("./types.ts"),
    });
    const beside = (name) => path.join(file, "..", name);
    const resume = beside("run");
    await expect(explore(file, { ...OFTEN, checkpoint: resume, maxStates: 10 })).rejects.toThrow(
      "limit",
    );
    return { file, beside, resume };
  };

  test.each([
    ["that file", "./types.js", "types.ts", "export type Digit = 0 | 1;"],
    ["the tsconfig", "#t", "tsconfig.json", tsconfig("./narrow.ts")],
  ])("is refused while %s differs, and is not lost", async (_, from, name, text) => {
    const { file, beside, resume } = await stopped(from);
    const before = fs.readFileSync(beside(name));
    fs.writeFileSync(beside(name), text);
    await expect(explore(file, { resume })).rejects.toThrow("a file that it imports has changed");
    fs.writeFileSync(beside(name), before);
    expect(await explore(file, { resume })).toMatchObject({ ok: true, states: 31 });
  });

  test("is refused in format 1, which cannot tell", async () => {
    const { file, resume } = await stopped();
    const stored = path.join(resume, MANIFEST);
    const { subject, vocabulary, search } = JSON.parse(fs.readFileSync(stored, "utf8"));
    const old = { subject, vocabulary, search };
    const text = JSON.stringify({ version: 1, digest: digestOf(old), ...old });
    fs.writeFileSync(stored, text);
    await expect(explore(file, { resume })).rejects.toThrow("has format 1");
    expect(fs.readFileSync(stored, "utf8")).toBe(text);
  });

  test("goes with a verdict, and leaves the user's files in its folder", async () => {
    const { file, resume } = await stopped();
    const mine = ["notes.txt", "states/keys.txt", "states/queue-7/mine"];
    fs.mkdirSync(path.join(resume, "states/queue-7"));
    for (const name of mine) fs.writeFileSync(path.join(resume, name), "mine");
    expect((await explore(file, { resume })).ok).toBe(true);
    expect(fs.readdirSync(resume, { recursive: true }).toSorted()).toEqual(
      [...mine, "states", "states/queue-7"].toSorted(),
    );
  });
});
