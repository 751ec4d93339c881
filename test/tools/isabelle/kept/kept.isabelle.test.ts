import { existsSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { inputOf } from "../../../../src/bundle.js";
import { runSession } from "../../../../src/checks/run.js";
import { proveWith } from "../../../../src/commands/prove/prove.js";
import { writeFiles } from "../../../../src/support/files.js";
import { KeptIsabelle } from "../../../../src/tools/isabelle/kept/kept.js";
import { describeWithIsabelle } from "../../../helpers/isabelle.js";
import { editFile, scratchFolder } from "../../../helpers/models.js";
import { counterModel } from "../prove/project.js";

const ml = (code: string) => `ML \\<open>${code}\\<close>`;

describeWithIsabelle("the kept Isabelle", (isabelle) => {
  let kept: KeptIsabelle;
  let directory: string;
  let loaded: string[];
  beforeEach(() => {
    kept = new KeptIsabelle(true);
    directory = path.join(scratchFolder(), "größe ‹1›");
  });
  afterEach(() => kept.end());

  /** Loads a theory B that imports A. */
  function load(a: string, b: string, { isWritten = false, signal = undefined } = {}) {
    writeFiles(directory, [
      { path: "A.thy", text: `theory A imports Main begin\n${a}\nend` },
      { path: "B.thy", text: `theory B imports A begin\n${b}\nend` },
    ]);
    loaded = [];
    const progress = (message: string) => loaded.push(...(/theory (\w+)/.exec(message)?.[1] ?? []));
    const written = isWritten ? ["A.thy", "B.thy"] : [];
    const request = { parent: { session: "HOL" }, directory, files: ["B.thy"], written };
    return kept.load(isabelle, request, { progress, signal });
  }

  test("loads a theory once, and again when an import of it has changed", async () => {
    const uses = "lemma c by (simp add: c_def)";
    expect((await load('definition "c = True"', uses))?.ok).toBe(true);
    expect(loaded).toEqual(["A", "B"]);
    expect((await load('definition "c = True"', uses))?.ok).toBe(true);
    expect(loaded).toEqual([]);
    expect(await load('definition "c = False"', uses)).toBeNull();
    expect(loaded).toEqual(["A", "B"]);
  });

  test("loads a theory again when an ML file of an import has changed", async () => {
    const check = (value: boolean) => {
      writeFiles(directory, [{ path: "a.ML", text: `val fine = ${value};` }]);
      return load('ML_file "a.ML"', ml('fine orelse error "not fine"'));
    };
    expect([(await check(true))?.ok, await check(false)]).toEqual([true, null]);
  });

  test.each([
    ["is deleted", []],
    ["moves and changes", [{ path: "sub/A.thy", text: "theory A imports Main begin end" }]],
  ])("does not use a loaded theory that %s", async (_, others) => {
    expect((await load('definition "c = True"', ""))?.ok).toBe(true);
    rmSync(directory, { recursive: true });
    const text = `theory C imports "${others.length > 0 ? "sub/A" : "A"}" begin thm c_def end`;
    writeFiles(directory, [...others, { path: "C.thy", text }]);
    const request = { parent: { session: "HOL" }, directory, files: ["C.thy"], written: ["C.thy"] };
    expect((await kept.load(isabelle, request, {}))?.ok).not.toBe(true);
  });

  test.each([
    "lemma False by simp",
    "lemma False sorry",
    "lemma False",
    "thm gone",
    "lemma False apply (rule TrueI) oops",
    `lemma True proof - have False by (tactic \\<open>(OS.Process.sleep (seconds 1.0); no_tac)\\<close>) show True .. qed`,
  ])("never takes an import as loaded that has: %s", async (fault) => {
    for (const isWritten of [false, true])
      expect((await load(fault, "", { isWritten }))?.ok).not.toBe(true);
  });

  test("forgets what a user's ML has changed", async () => {
    const lax = ml(
      'Options.set_default (Options.put_bool "quick_and_dirty" true (Options.default ()))',
    );
    expect((await load(lax, "lemma False sorry", { isWritten: true }))?.ok).toBe(true);
    expect((await load("", "lemma False sorry", { isWritten: true }))?.errors).toEqual([
      {
        file: path.join(directory, "B.thy"),
        line: 2,
        message: expect.stringContaining("quick_and_dirty"),
      },
    ]);
  });

  test.each(['Isabelle_System.bash "true"', 'Scala.function1 "echo" ""'])(
    "leaves to a build a theory that needs Java: %s",
    async (call) => expect(await load("", ml(call), { isWritten: true })).toBeNull(),
  );

  test("gives no verdict when it dies, and starts again", async () => {
    await expect(load("", ml("Posix.Process.exit 0w0"))).rejects.toThrow("did not finish");
    expect((await load("", ""))?.ok).toBe(true);
  });

  test("is ended by a stop", async () => {
    const stop = new AbortController();
    const file = path.join(scratchFolder(), "pid");
    const pid = "SysWord.toInt (Posix.Process.pidToWord (Posix.ProcEnv.getpid ()))";
    const endless = ml(`File.write (Path.explode "${file}") (string_of_int (${pid}));
      while true do OS.Process.sleep (seconds 1.0)`);
    const run = load("", endless, { signal: stop.signal });
    const patience = { timeout: 240_000 };
    await vi.waitUntil(() => existsSync(file) && readFileSync(file, "utf8"), patience);
    stop.abort();
    await expect(run).rejects.toThrow("interrupted");
    const isAlive = () => process.kill(Number(readFileSync(file, "utf8")), 0);
    await vi.waitFor(() => expect(isAlive).toThrow("ESRCH"), patience);
  });

  test("does the search, the replay and the audit, and no more when nothing has changed", async () => {
    const model = counterModel(["Bounded"]);
    const spy = vi.spyOn(kept, "load");
    const prove = async () => {
      spy.mockClear();
      const work = (session) => proveWith(kept, session, {});
      const { exitCode } = await runSession("prove", inputOf(model), {}, work);
      return { exitCode, loads: spy.mock.settledResults.map(({ value }) => value?.ok) };
    };
    expect(await prove()).toEqual({ exitCode: 0, loads: [true, true] });
    expect(await prove()).toEqual({ exitCode: 0, loads: [] });
    editFile(model, "s.ticks < limit", "s.ticks <= limit");
    expect((await prove()).exitCode).toBe(1);
  });
});
