import { execa } from "execa";
import path from "node:path";
import { beforeEach, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { UsageError } from "../../../src/support/errors.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { runTlcWorker } from "../../../src/tools/tlc/worker.js";
import { scratchFolder } from "../../helpers/models.js";
import { expectRealRun, favourStartUp, prepare, tlc } from "../../helpers/tlc.js";
import { FAULTY, lineOf } from "./faulty.js";

favourStartUp();

const GRID = path.join(PACKAGE_ROOT, "test", "fixtures", "tla", "grid.ts");
const CLUSTER = path.join(PACKAGE_ROOT, "test", "tools", "tlc", "cluster.ts");

const inNamespace = (...command) =>
  execa("unshare", ["-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", ...command], {
    cwd: PACKAGE_ROOT,
  });

const obstacle = await inNamespace("true").then(
  () => null,
  (error) => error.stderr || error.message,
);
beforeEach(({ skip }) => skip(obstacle !== null, `no network namespace can be made: ${obstacle}`));

async function cluster(
  file,
  choice,
  { workers = 1, killOne = false, checkpoint = undefined } = {},
) {
  const request = JSON.stringify({ tlc, file, choice, workers, killOne, checkpoint });
  return JSON.parse(
    (await inNamespace(process.execPath, "--import", "tsx", CLUSTER, request)).stdout,
  );
}

test("consensus gets the result of a local run", async () => {
  const { result, ends } = await cluster(BUNDLED_MODEL, {});
  expect(result).toMatchObject({ states: 248, violation: null });
  expect(ends).toEqual(["released"]);
});

test("no state is lost when one of two workers is killed midway", async () => {
  const choice = { parameters: { side: 90 }, properties: ["Inside"] };
  const { result, killedAt, ends } = await cluster(GRID, choice, { workers: 2, killOne: true });
  expect(result).toMatchObject({ states: 90 ** 3, violation: null });
  expect(killedAt).toBeGreaterThan(1);
  expect(killedAt).toBeLessThan(90 ** 3);
  expect(ends).toEqual(["interrupted", "released"]);
});

test("a distributed run that was stopped goes on from its checkpoint", async () => {
  const choice = { parameters: { side: 110 }, properties: ["Inside"] };
  const outcome = await cluster(GRID, choice, { checkpoint: scratchFolder() });
  expect(outcome).toMatchObject({ resumed: true, result: { states: 110 ** 3, violation: null } });
});

test.each([
  ["NotAtStart", 0],
  ["NotAtCorner", 1],
  ["Arrives", 1],
])("%s is broken just as in a local run", async (property, workers) => {
  const choice = { properties: [property] };
  const { ir, instance } = prepare(GRID, choice);
  const local = await runTlc(ir, instance, { tlc }, { workers: 1 });
  const { violation } = (await cluster(GRID, choice, { workers })).result;
  expect(violation.property).toBe(property);
  if (property === "Arrives") expectRealRun(prepare(GRID, choice), violation);
  else expect(violation).toEqual(local.violation);
});

test.each([
  ["index", "rule Step"],
  ["invariant", "property Safe"],
  ["constraint", "the constraint"],
])("an error that a worker meets (%s) is told by the model's line", async (fault, what) => {
  const { error } = await cluster(FAULTY, { parameters: { fault } });
  expect(error).toMatch(
    new RegExp(
      `faulty.ts:${lineOf(fault)}:\\d+: TLC could not evaluate ${what}: index 2 is outside`,
    ),
  );
});

test("a host that is not one is refused before anything starts", async () => {
  await expect(runTlcWorker("-not a host", { tlc })).rejects.toThrow(UsageError);
  await expect(runTlcWorker("127.0.0.1:99999", { tlc })).rejects.toThrow(/not a port/);
});
