import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { inputOf } from "../../src/bundle.js";
import { replayTrace } from "../../src/commands/replay.js";
import { traces } from "../../src/index.js";
import { OUTBOX } from "../fixtures/conformance/outbox.driver.js";
import { stdform } from "../helpers/cli.js";
import { counterModel, scratchFolder } from "../helpers/models.js";
import { expectFitsSchema } from "../helpers/reports.js";

const read = (file) => JSON.parse(readFileSync(file, "utf8"));
const parameters = { maxLeases: 1 };
const fan = counterModel({ Go: "x === 0 ? [1, 2, 3] : []" });

test("the traces take every transition, have one type, and replay", async () => {
  const { files, coverage } = await traces(OUTBOX, { out: scratchFolder(), parameters });
  const transitions = new Set();
  for (const itf of files.map(read)) {
    expectFitsSchema("trace", itf);
    const states = itf.states.map((state) => itf.vars.slice(0, -2).map((name) => state[name]));
    for (const [i, state] of itf.states.entries()) {
      expect(Object.keys(state["mbt::nondetPicks"]).sort()).toEqual(["courier", "held", "id"]);
      if (i > 0)
        transitions.add(JSON.stringify([states[i - 1], state["mbt::actionTaken"], states[i]]));
    }
  }
  expect(coverage).toEqual({ taken: transitions.size, of: transitions.size });
  const replayed = await replayTrace(files[0], inputOf(OUTBOX));
  expect(replayed).toMatchObject({ ok: true, property: null });
  await expect(replayTrace(files[0], inputOf(OUTBOX), { expectFixed: true })).rejects.toThrow(
    /no counterexample/,
  );
});

// .ci/run installs Quint, and sets this.
const { QUINT_PREFIX } = process.env;
test.skipIf(!QUINT_PREFIX)("Quint reads them", async () => {
  const load = createRequire(path.resolve(QUINT_PREFIX, "index.js"));
  const { ofItf } = load("@informalsystems/quint/dist/src/itf.js");
  const { files } = await traces(OUTBOX, { out: scratchFolder(), parameters });
  for (const itf of files.map(read)) expect(ofItf(itf)).toHaveLength(itf.states.length);
});

test("its stale traces go, and every other file stays", async () => {
  const out = scratchFolder();
  const { files } = await traces(fan, { out });
  copyFileSync(files[0], path.join(out, "trace-0009.itf.json"));
  writeFileSync(path.join(out, "notes.txt"), "mine");
  const { coverage } = await traces(fan, { out, runs: 1 });
  expect(coverage).toEqual({ taken: 1, of: 3 });
  const left = ["notes.txt", "trace-0001.itf.json", "trace-0009.itf.json"];
  expect(readdirSync(out).sort()).toEqual(left);

  const first = readFileSync(files[0], "utf8");
  writeFileSync(files[1], "mine");
  await expect(traces(fan, { out, seed: 5 })).rejects.toThrow(/0002.itf.json was not written by/);
  expect([readFileSync(files[0], "utf8"), readFileSync(files[1], "utf8")]).toEqual([first, "mine"]);
  await expect(traces(fan, { out: files[1] })).rejects.toThrow(/it is not a folder/);
  await expect(traces(fan, {})).rejects.toThrow(/--out DIR/);
});

test("the command prints the coverage", async () => {
  const out = path.join(scratchFolder(), "new");
  const { exitCode, stdout } = await stdform(["traces", fan, "--out", out, "--runs", "2"]);
  expect(exitCode).toBe(0);
  expect(stdout).toContain("2 of 3 transitions taken, in 2 runs.\nWrote 2 traces");
  expect(readdirSync(out)).toHaveLength(2);
});
