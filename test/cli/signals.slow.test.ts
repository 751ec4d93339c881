import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { stdform } from "../helpers/cli.js";
import { counterModel, editFile, scratchFolder, writeModel } from "../helpers/models.js";

const eventually = (assertion) => vi.waitFor(assertion, { timeout: 240_000, interval: 50 });

/** The Java processes that work in `folder`. */
function javaIn(folder) {
  return readdirSync("/proc").filter((pid) => {
    try {
      const line = readFileSync(`/proc/${pid}/cmdline`, "utf8");
      return line.includes("tlc2.TLC") && line.includes(folder);
    } catch {
      return false;
    }
  });
}

test.skipIf(!existsSync("/proc/self")).each(["Ctrl-C", "killing TLC"])(
  "%s gives no verdict, and leaves no Java process or temporary folder",
  async (how) => {
    const TMPDIR = scratchFolder();
    const run = stdform(["tlc", counterModel({ Up: "[x + 1]" }), "--max-states", "2000000000"], {
      env: { TMPDIR },
    });
    await eventually(() => expect(javaIn(TMPDIR)).toHaveLength(1));
    if (how === "Ctrl-C") run.kill("SIGINT");
    else process.kill(Number(javaIn(TMPDIR)[0]), "SIGKILL");
    const { exitCode, stdout } = await run;
    expect([exitCode, stdout]).toEqual([3, expect.stringContaining("No verdict.")]);
    expect([javaIn(TMPDIR), readdirSync(TMPDIR)]).toEqual([[], []]);
  },
);

test.skipIf(!existsSync("/proc/self"))("Java does not outlive a SIGKILL", async () => {
  const TMPDIR = scratchFolder();
  const args = ["tlc", counterModel({ Up: "[x + 1]" }), "--max-states", "2000000000"];
  const run = stdform(args, { env: { TMPDIR } });
  onTestFinished(() => javaIn(TMPDIR).forEach((pid) => process.kill(Number(pid), "SIGKILL")));
  await eventually(() => expect(javaIn(TMPDIR)).toHaveLength(1));
  run.kill("SIGKILL");
  await eventually(() => expect(javaIn(TMPDIR)).toEqual([]));
});

test.skipIf(process.platform === "win32")(
  "Isabelle's processes do not outlive a SIGKILL",
  async () => {
    const folder = scratchFolder();
    const [tool, log] = ["isabelle", "log"].map((name) => path.join(folder, name));
    // Like Isabelle's script, it leaves the work to a child.
    const work = `trap "echo interrupted >>${log}; exit" INT; echo started >>${log}; sleep 300`;
    writeFileSync(tool, `#!/bin/sh\nsh -c '${work}'\nexit 1\n`, { mode: 0o755 });
    const run = stdform(["doctor", "--isabelle", tool]);
    await eventually(() => expect(readFileSync(log, "utf8")).toContain("started"));
    run.kill("SIGKILL");
    await eventually(() => expect(readFileSync(log, "utf8")).toContain("interrupted"));
  },
);

test.each([
  ["tlc", "missing", "there is no such folder"],
  ["explore --memory 64K", "model.ts", "not a directory"],
])("%s says what is wrong with a TMPDIR of %s", async (command, name, cause) => {
  const model = counterModel({ Up: "[x + 1]" });
  const env = { TMPDIR: path.join(model, "..", name) };
  const { exitCode, stdout, stderr } = await stdform([...command.split(" "), model], { env });
  expect([exitCode, stderr]).toEqual([3, expect.not.stringContaining("stdform itself failed")]);
  expect(stdout).toMatch(new RegExp(`cannot make a temporary folder in .*${cause}.*set TMPDIR`));
});

test.skipIf(!existsSync("/proc/self"))(
  "Ctrl-Z pauses a search between two slices of its work",
  async () => {
    const folder = scratchFolder();
    const limits = ["--checkpoint", folder, "--checkpoint-seconds", "0.1"];
    const run = stdform(["explore", counterModel({ Up: "[x + 1]" }), ...limits]);
    onTestFinished(() => void run.kill("SIGKILL"));
    const status = () => readFileSync(`/proc/${run.pid}/status`, "utf8");
    await eventually(() => expect(existsSync(path.join(folder, "states/links"))).toBe(true));
    const caught = BigInt(`0x${/SigCgt:\s*(\w+)/.exec(status())[1]}`);
    expect((caught >> BigInt(constants.signals.SIGTSTP - 1)) & 1n).toBe(1n);
    run.kill("SIGTSTP");
    await eventually(() => expect(status()).toMatch(/State:\s*T/));
    run.kill("SIGCONT");
    run.kill("SIGTERM");
    expect(await run).toMatchObject({
      exitCode: 3,
      stdout: expect.stringContaining("interrupted"),
    });
  },
);

test("--watch runs again on each save of any of the model's files, and survives a fault", async () => {
  const model = writeModel({
    "model.ts": `import { defineModel, type Steps } from "stdform";
      import { TOP } from "./top.js";
      interface State { readonly x: number }
      export default defineModel<State>({ name: "M", *init(): Steps<State> { yield { x: 1 }; },
        rules: { *Up(s): Steps<State> { if (s.x < TOP) yield { x: s.x + 1 }; } } });`,
    "top.ts": "export const TOP = 5;",
  });
  const top = path.join(model, "../top.ts");
  const run = stdform(["check", model, "--watch"]);
  let said = "";
  for (const stream of [run.stdout, run.stderr]) stream.on("data", (chunk) => (said += chunk));
  try {
    await eventually(() => expect(said).toContain("✓ 5 states"));
    editFile(top, "5", "");
    await eventually(() => expect(said).toMatch(/top.ts:1:\d+: Expression expected/));
    editFile(top, ";", "77;");
    await eventually(() => expect(said).toContain("✓ 77 states"));
    expect(readFileSync(path.join(model, "../generated/M.tla"), "utf8")).toContain("77");
  } finally {
    run.kill("SIGINT");
  }
  expect((await run).exitCode).toBe(0);
});
