import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { BIN, stdform, stdformJson } from "../helpers/cli.js";
import { lockModel } from "../helpers/logs.js";

const model = lockModel();
const cwd = path.dirname(model);
const [GIVE, TICK] = ['{"rule": "Give"}\n', '{"rule": "Tick"}\n'];

const start = (args: string[], options = {}) =>
  execa(process.execPath, [BIN, "validate", ...args], {
    cwd,
    reject: false,
    env: { GITHUB_ACTIONS: "" },
    ...options,
  });

test("each outcome has its exit code", async () => {
  for (const [text, code, line] of [
    [TICK, 0, null],
    [`${TICK}\n${GIVE}`, 1, 3],
    ['{"rule": "Tik"}', 2, undefined],
  ]) {
    writeFileSync(path.join(cwd, "run.jsonl"), text);
    const { exitCode, json } = await stdformJson(["validate", "run.jsonl"], { cwd });
    expect([exitCode, json.line]).toEqual([code, line]);
  }
  const args = ["-", "--hidden", "Take,Give,Tick", "--max-states", "50"];
  expect((await start(args, { input: '{"state": {"now": -1}}' })).exitCode).toBe(3);
});

test("a map gets the command's own sets", async () => {
  writeFileSync(
    path.join(cwd, "map.ts"),
    'import { setOf } from "stdform";\nexport default (who: string) => ({ state: { seen: setOf(who) } });',
  );
  expect((await start(["-", "--map", "map.ts"], { input: "b\n" })).exitCode).toBe(0);
});

test("a map that never returns stops at the time limit", async () => {
  writeFileSync(path.join(cwd, "loop.mjs"), "export default () => { for (;;); };");
  const { exitCode, stdout } = await start(["-", "--map", "loop.mjs", "--timeout", "3"], {
    input: "b\n",
  });
  expect([exitCode, stdout]).toEqual([3, expect.stringMatching(/time limit/)]);
});

test("no output replaces the log, even on standard input", async () => {
  const log = path.join(cwd, "kept.jsonl");
  writeFileSync(log, TICK);
  expect((await stdform(["validate", log, "--report", log], { cwd })).exitCode).toBe(2);
  const stdin = openSync(log, "r");
  expect((await start(["-", "--html", log], { stdin })).exitCode).toBe(2);
  closeSync(stdin);
  expect(readFileSync(log, "utf8")).toBe(TICK);
});

describe.each(["-", "fifo"])("on a pipe that stays open (%s)", (source) => {
  async function piped(text: string, args: string[] = [], whenRead = (_: unknown) => {}) {
    const fifo = path.join(cwd, "fifo");
    await execa("mkfifo", [fifo], { reject: false });
    const child = start([source, ...args]);
    const copier =
      source === "fifo" && execa("sh", ["-c", 'exec cat > "$0"', fifo], { reject: false });
    (copier || child).stdin.write(text, () => whenRead(child));
    const { exitCode } = await child;
    if (copier) copier.kill();
    await copier;
    return exitCode;
  }

  test("a failure ends the command", async () => expect(await piped(GIVE)).toBe(1));
  test("the time limit gives no verdict", async () =>
    expect(await piped(TICK, ["--timeout", "2"])).toBe(3));
  test("Ctrl-C gives no verdict", async () => {
    // A pipe holds less than this, so the command is reading when the write ends.
    const text = TICK + `${" ".repeat(999)}\n`.repeat(2000);
    expect(await piped(text, [], (child) => child.kill("SIGINT"))).toBe(3);
  });
});
