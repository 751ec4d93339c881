import { existsSync, readdirSync, readFileSync } from "node:fs";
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
