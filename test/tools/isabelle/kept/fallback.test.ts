import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { inputOf } from "../../../../src/bundle.js";
import { runSession } from "../../../../src/checks/run.js";
import { prove } from "../../../../src/commands/prove/prove.js";
import { withKeptIsabelle } from "../../../../src/tools/isabelle/kept/kept.js";
import { scratchFolder } from "../../../helpers/models.js";
import { counterModel, useScratchCache } from "../prove/project.js";
import { standIn } from "../prove/stand-in.js";

useScratchCache();

/** An Isabelle whose `console` does this. It notes the name of each tool that is run. */
function withConsole(console: string) {
  const directory = scratchFolder();
  const log = path.join(directory, "log");
  const isabelle = standIn(`echo "$1" >> '${log}'; [ "$1" = env ] && exec "$@"; ${console}`);
  const request = { parent: { session: "HOL" }, directory, files: [] };
  return {
    /** Expects that the load is left to a build, and gives the cause to report. */
    load: (written: string[] = []) =>
      withKeptIsabelle(async (kept) => {
        expect(await kept.load(isabelle, { ...request, written }, {})).toBeNull();
        return kept.startFailure;
      }),
    runs: () => readFileSync(log, "utf8").trim().split("\n"),
  };
}

const starting = (command: string) =>
  `ISABELLE_PROCESS_OPTIONS=/dev/null ISABELLE_INIT_SESSION=/dev/null sh record-launch.sh ${command}`;

test("a build decides if Isabelle does not tell how its ML starts, which is asked once", async () => {
  const { load, runs } = withConsole("echo '*** Bad option'; echo '*** At line 1'; exit 2");
  const cause = "isabelle console ended with exit code 2: Bad option";
  expect([await load(), await load(), runs()]).toEqual([cause, cause, ["console"]]);
});

test.each([
  ["exit 0", "exit code 0"],
  ["echo loaded; exit 1", "exit code 1: loaded"],
  ["kill -9 $$", "SIGKILL"],
])("or if the ML process does: %s", async (script, ending) => {
  const { load, runs } = withConsole(starting(`/bin/sh -c '${script}'`));
  const cause = `its ML process ended with ${ending}`;
  expect([await load(), await load(), runs()]).toEqual([cause, cause, ["console", "env", "env"]]);
});

test("or if the user wrote a theory, outside a watch, which is no failure", async () => {
  const { load, runs } = withConsole("exit 2");
  expect(await load(["Mine.thy"])).toBeUndefined();
  expect(runs).toThrow("ENOENT");
});

test("the report says why, once", async () => {
  const { tool } = standIn(
    'case "$1" in version) echo Isabelle2024;; console) echo No heap; exit 2;; esac',
  );
  const input = inputOf(counterModel(["Bounded"]));
  const { warnings } = await runSession("prove", input, { isabelle: tool }, (session) =>
    prove(session, {}),
  );
  expect(warnings).toEqual([
    expect.stringMatching(/could not be kept running.*exit code 2: No heap\)$/),
  ]);
});

test("a load that never answers ends with the work beside it, if that fails", async () => {
  const isabelle = standIn(`[ "$1" = env ] && exec "$@"; ${starting("/bin/sh -c 'sleep 600'")}`);
  const request = { parent: { session: "HOL" }, directory: scratchFolder(), files: [] };
  await withKeptIsabelle(async (kept) => {
    const work = async () => {
      await vi.waitUntil(() => kept.running, { timeout: 60_000 });
      throw new Error("the translation differs");
    };
    await expect(kept.alongside(work).load(isabelle, request, {})).rejects.toThrow("differs");
    expect(kept.running).toBeUndefined();
  });
});
