import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { NoVerdictError, UsageError } from "../../../src/support/errors.js";
import { streamTlcGraph } from "../../../src/tools/tlc/graph.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { scratchFolder, writeModel } from "../../helpers/models.js";
import { favourStartUp, prepare, tlc } from "../../helpers/tlc.js";

favourStartUp();

const file = writeModel(`
import { defineModel, range, type SetOf, type Steps } from "stdform";
interface S { readonly x: number; readonly big: SetOf<number> }
interface P { readonly mode: "ends" | "endless" | "overflows" | "partial" | "swells" }
function* Step(s: S, { mode }: P): Steps<S> {
  if (mode === "endless" || s.x < 3) yield { ...s, x: s.x + 1 };
  else if (mode === "overflows") yield { ...s, x: s.x * 1000 };
  else if (mode === "partial") yield { ...s, x: s.big.min() };
  else if (mode === "swells") yield { ...s, big: range(1, 999999).map((i) => i + s.x) };
}
export default defineModel<S, P>({
  name: "Count",
  parameters: { mode: "ends" },
  init: function* (): Steps<S> { yield { x: 0, big: range(1, 0) }; },
  rules: { Step },
  properties: { Natural: (s) => s.x >= 0 },
});`);

const run = (mode, control = {}, options = { tlc }) => {
  const { ir, instance } = prepare(file, { parameters: { mode } });
  return runTlc(ir, instance, options, { workers: 1, ...control });
};
const stream = (mode, onState, control = {}, options = { tlc }) => {
  const { ir, instance } = prepare(file, { parameters: { mode } });
  return streamTlcGraph(ir, instance, options, { state: onState, edge() {} }, control);
};

let tools;
let temporary;
/** Real TLC behind a shell script, which notes its process id and may tamper with its output. */
function wrapped(command = 'exec "$JAVA" "$@"') {
  const java = path.join(tools, "java");
  writeFileSync(java, `#!/bin/sh\nJAVA='${tlc.java}'\necho $$ > "$0.pid"\n${command}\n`, {
    mode: 0o755,
  });
  return { tlc: { ...tlc, java } };
}
const javaPid = () => Number(readFileSync(path.join(tools, "java.pid"), "utf8"));

beforeEach(() => {
  [tools, temporary] = [scratchFolder(), scratchFolder()];
  vi.stubEnv("TMPDIR", temporary);
});
afterEach(() => {
  vi.unstubAllEnvs();
  expect(readdirSync(temporary)).toEqual([]);
  if (existsSync(path.join(tools, "java.pid")))
    expect(() => process.kill(javaPid(), 0)).toThrow("ESRCH");
});

async function expectNoVerdict(promise, message) {
  await expect(promise).rejects.toThrow(NoVerdictError);
  await expect(promise).rejects.toThrow(message);
}

describe("a large graph", () => {
  const statesBy = async (command) => {
    const states = [];
    await stream(
      "ends",
      (_, state) => states.push(state.x),
      {},
      { ...wrapped(command), isLarge: true },
    );
    return states;
  };

  test("does not come through TLC's own DOT", async () => {
    expect(await statesBy('case "$*" in *-dump*) exit 9;; esac; exec "$JAVA" "$@"')).toEqual([
      0, 1, 2, 3,
    ]);
  });

  test("does, if Java has no compiler", async () => {
    const modules = "java.se,jdk.unsupported,jdk.management";
    expect(await statesBy(`exec "$JAVA" --limit-modules ${modules} "$@"`)).toEqual([0, 1, 2, 3]);
  });

  test("has no verdict if it does not arrive", async () => {
    const lose = 'for a; do shift; case $a in *.dot) a=lost.dot;; esac; set -- "$@" "$a"; done';
    await expectNoVerdict(statesBy(`${lose}; exec "$JAVA" "$@"`), /cut short: it has 0 of the 4/);
  });
});

describe("there is no verdict, and no process or folder is left,", () => {
  test("when TLC is killed in the middle of its graph", async () => {
    let states = 0;
    const kill = () => ++states === 100 && process.kill(javaPid(), "SIGKILL");
    await expectNoVerdict(stream("endless", kill, {}, wrapped()), /killed by SIGKILL/);
  });

  test("when the run is stopped", async () => {
    const stop = new AbortController();
    const promise = stream("endless", () => stop.abort(), { signal: stop.signal }, wrapped());
    await expectNoVerdict(promise, /interrupted/);
  });

  test("when TLC's output is cut short, though it exits with 0", async () => {
    const options = wrapped(`"$JAVA" "$@" | sed '/STARTMSG 2199/,$d'`);
    await expectNoVerdict(run("ends", {}, options), /ended before it had finished/);
  });

  test("when TLC reports success, but its graph does not arrive", async () => {
    const options = wrapped(
      'for a; do shift; case $a in *.dot) a=lost.dot;; esac; set -- "$@" "$a"; done; exec "$JAVA" "$@"',
    );
    await expectNoVerdict(
      stream("ends", () => {}, {}, options),
      /cut short: it has 0 of the 4 states/,
    );
  });

  test("when Java runs out of memory", async () => {
    await expectNoVerdict(run("swells", {}, wrapped('exec "$JAVA" -Xmx24m "$@"')), /out of memory/);
  });

  test("past the limit on states, even if TLC finishes", async () => {
    await expectNoVerdict(run("ends", { maxStates: 3 }), /limit of 3 states/);
    await expectNoVerdict(run("endless", { maxStates: 50 }), /limit of 50 states/);
    expect(await run("ends", { maxStates: 4 })).toMatchObject({ states: 4, violation: null });
    await expectNoVerdict(
      stream("endless", () => {}, { maxStates: 50 }, wrapped()),
      /limit of 50/,
    );
  });

  test("when an integer overflows", async () => {
    await expectNoVerdict(run("overflows"), /32 bits/);
  });

  test("when an operation has no value", async () => {
    await expectNoVerdict(
      run("partial"),
      /model\.ts:8:\d+: TLC could not evaluate rule Step: min\(\) of an empty set/,
    );
  });

  test("when a given module does not parse", async () => {
    const spec = path.join(tools, "Count.tla");
    writeFileSync(spec, "---- MODULE Count ----\nInit == (\n====\n");
    await expectNoVerdict(run("ends", {}, { tlc, spec }), /Parse Error/);
    writeFileSync(spec, "hello");
    await expect(run("ends", {}, { tlc, spec })).rejects.toThrow(UsageError);
  });
});
