import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { NoVerdictError } from "../../../src/support/errors.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";
import { expectRealRun, favourStartUp, prepare, tlc } from "../../helpers/tlc.js";

favourStartUp();

const GRID = path.join(PACKAGE_ROOT, "test", "fixtures", "tla", "grid.ts");
/** Large enough that a fast machine does not finish before the first checkpoint. */
const SIDE = 190;
const grid = (side, ...properties) => prepare(GRID, { parameters: { side }, properties });
const run = ({ ir, instance }, options, control = {}) =>
  runTlc(ir, instance, { tlc, ...options }, control);

async function stoppedAtCheckpoint(given) {
  const checkpoint = path.join(scratchFolder(), "a long run");
  const stop = new AbortController();
  const progress = (text) => text.includes("checkpoint saved") && stop.abort();
  const control = { signal: stop.signal, progress, workers: 2 };
  await expect(run(given, { checkpoint, checkpointSeconds: 1 }, control)).rejects.toThrow(
    NoVerdictError,
  );
  return checkpoint;
}

test("a stopped run goes on from its checkpoint, and only as the run that it was", async () => {
  const inside = grid(SIDE, "Inside");
  const folder = await stoppedAtCheckpoint(inside);
  await expect(run(grid(SIDE + 1, "Inside"), { resume: folder })).rejects.toThrow(
    /of another model/,
  );
  await expect(run(grid(SIDE, "NotAtStart"), { resume: folder })).rejects.toThrow(
    /of another model/,
  );
  await expect(run(inside, { checkpoint: folder })).rejects.toThrow(/already holds a checkpoint/);

  const manifest = path.join(folder, "stdform-checkpoint.json");
  const { digest, workers } = JSON.parse(readFileSync(manifest, "utf8"));
  writeFileSync(manifest, JSON.stringify({ version: 1, digest, workers }));

  const said = [];
  const result = await run(
    inside,
    { resume: folder },
    { workers: 1, progress: (text) => said.push(text) },
  );
  expect(result).toMatchObject({ states: SIDE ** 3, violation: null });
  expect(said).toContainEqual(expect.stringMatching(/resumed with [1-9][\d,]+ states/));
  expect(readdirSync(folder)).toEqual([]);
});

test("a trace reaches back to before the checkpoint", async () => {
  const corner = grid(SIDE, "NotAtCorner");
  const resume = await stoppedAtCheckpoint(corner);
  const { violation } = await run(corner, { resume });
  expect(readdirSync(resume)).toEqual([]);
  expect(violation.trace).toHaveLength(3 * SIDE - 2);
  expectRealRun(corner, violation);
});

test("a goal that is never reached is found after a checkpoint", async () => {
  const file = writeModel(
    readFileSync(GRID, "utf8").replace(
      's.y === side, { fair: ["X"] }',
      's.y > side, { fair: ["X", "Y", "Z"] }',
    ),
  );
  const never = prepare(file, { parameters: { side: 70 }, properties: ["Arrives"] });
  const resume = await stoppedAtCheckpoint(never);
  const { violation } = await run(never, { resume });
  expect(readdirSync(resume)).toEqual([]);
  expect(violation.trace.at(-1).state).toEqual({ x: 70, y: 70, z: 70 });
  expectRealRun(never, violation);
});

test("a folder with other files in it is neither used nor resumed", async () => {
  const folder = scratchFolder();
  writeFileSync(path.join(folder, "states"), "mine");
  await expect(run(grid(3, "Inside"), { checkpoint: folder })).rejects.toThrow(/not empty/);
  await expect(run(grid(3, "Inside"), { resume: folder })).rejects.toThrow(/holds no checkpoint/);
  expect(readdirSync(folder)).toEqual(["states"]);
});
