import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { generateTla } from "../../src/compiler/targets/tla/generate.js";
import { declaredInstances } from "../../src/search/plain/load/instances.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { jobFiles } from "../../src/tools/tlc/job.js";
import { stdform } from "../helpers/cli.js";
import { editFile, scratchFolder, writeModel } from "../helpers/models.js";
import { expectFitsSchema } from "../helpers/reports.js";
import { crosscheck, favourStartUp, prepare, tlc } from "../helpers/tlc.js";
import { both } from "../search/fast/both.js";

favourStartUp();

const fixture = (name: string) => path.join(PACKAGE_ROOT, "test", "fixtures", name);
const [EPOCH, CENTS] = ["epoch", "bigint"].map((name) => fixture(`real-code/refused/${name}.ts`));
const [LEASE, LEDGER] = ["lease", "ledger"].map((name) => fixture(`integers/${name}.ts`));

function editedLedger(from: string, to: string) {
  const file = writeModel(readFileSync(LEDGER, "utf8"));
  editFile(file, from, to);
  return file;
}

async function run(args: string[]) {
  const { stdout, stderr, exitCode } = await stdform(args);
  return { all: stdout + stderr, exitCode };
}

test.each([EPOCH, CENTS, LEASE, LEDGER])("%s has one graph in both engines", async (file) => {
  const { model, differences } = both(file);
  expect(await differences(declaredInstances(model)[0])).toEqual([]);
});

describe("an integer beyond 32 bits", () => {
  test.each(["tlc", "check"])("leaves %s without a verdict, and says where", async (command) => {
    const { exitCode, all } = await run([
      command,
      EPOCH,
      ...(command === "check" ? ["--skip", "isabelle"] : []),
    ]);
    expect(all).toMatch(/epoch.ts:3:\d+: 1700000000000 is too large for TLC/);
    expect(exitCode).toBe(3);
  });

  test("in a parameter is too large for TLC too", () => {
    const { ir, instance } = prepare(LEDGER, { parameters: { total: 2n ** 40n } });
    expect(() => jobFiles({ ir, instance, tlc })).toThrow(
      /ledger.ts:4:\d+: 1099511627776 is too large for TLC/,
    );
  });

  test("is written to the TLA+ files", () => {
    const { ir, instance } = prepare(LEASE);
    const text = generateTla(ir, [instance]).map((file) => file.text);
    expect(text.join("")).toMatch(/9007199254740991[^]*start = 1700000000000/);
  });
});

describe("a bigint", () => {
  test("has the same graph in TLC", async () => {
    expect(await crosscheck(prepare(CENTS))).toMatchObject({ otherStates: 3, differences: [] });
  });

  test("is replayed from a report and from an ITF trace", async () => {
    const file = editedLedger("s.right <= total", "s.right < total");
    const [report, itf] = ["report.json", "trace.json"].map((name) =>
      path.join(scratchFolder(), name),
    );
    const found = await run(["explore", file, "-p", "total=2", "--report", report, "--itf", itf]);
    expect(found.all).toContain("Withdraw(amount: 2n)");
    const trace = JSON.parse(readFileSync(itf, "utf8"));
    expectFitsSchema("trace", trace);
    expect(trace.states[0]).toMatchObject({ left: { "#bigint": "2" }, total: { "#bigint": "2" } });
    for (const saved of [report, itf]) {
      const { all, exitCode } = await run(["replay", saved, file]);
      expect(all).toContain("It still violates Bounded.");
      expect(exitCode).toBe(0);
    }
  });

  test("beyond 2^53 in a state gives no verdict", async () => {
    const file = editedLedger("s.right + s.held", "s.right + (s.held << 60n)");
    for (const engine of ["plain", "fast"]) {
      const { all, exitCode } = await run(["explore", file, "--engine", engine]);
      expect(all).toMatch(/1152921504606846976n is too large/);
      expect(exitCode).toBe(3);
    }
  });

  test("beyond 2^53 within an expression is exact in the plain run alone", async () => {
    const file = editedLedger("s.right + s.held", "s.right + (((1n << 60n) + s.held) & 15n)");
    expect((await run(["explore", file])).exitCode).toBe(0);
    const { all, exitCode } = await run(["explore", file, "--engine", "fast"]);
    expect(all).toContain("the fast engine holds no bigint beyond 2^53");
    expect(exitCode).toBe(3);
  });
});

test("induct stays within 2^53 beside the greatest number", async () => {
  expect(await run(["induct", LEASE])).toMatchObject({ exitCode: 0 });
});

test("infer varies a bigint parameter, and writes its lemma in bigints", async () => {
  const { all, exitCode } = await run(["infer", writeModel(readFileSync(LEDGER, "utf8"))]);
  expect(all).toMatch(/s.left \+ s.held \+ s.right (===|<=) params.total/);
  expect(exitCode).toBe(0);
});
