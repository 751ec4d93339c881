import { afterEach, expect, test, vi } from "vitest";
import { conform, NoVerdictError } from "../../src/index.js";
import { counterModel } from "../helpers/models.js";

const model = counterModel({ Up: "x < 3 ? [x + 1] : []", Stay: "[x]" });
const cause = new Error("no connection");
const FAILURES = {
  throws: () => {
    throw cause;
  },
  rejects: () => Promise.reject(cause),
  hangs: () => new Promise(() => {}),
};

/** A counter whose `call` does `fail` at 2, or always if it is `start`. */
function driverWith(call, fail) {
  const open = new Set();
  const at = (name, c, result) => (name === call && c.x === 2 ? fail() : result);
  const driver = {
    start: () => (call === "start" ? fail() : [...open.add({ x: 0 })].at(-1)),
    rules: { Up: (c) => (c.x++, at("rule", c, null)), Stay: async () => {} },
    observe: (c) => at("observe", c, c),
    stop: (c) => (open.delete(c), call === "stop" && c.x >= 2 ? fail() : null),
    callTimeout: 0.01,
  };
  return { driver, open };
}

afterEach(() => vi.useRealTimers());

const cases = ["start", "rule", "observe", "stop"].flatMap((call) =>
  Object.keys(FAILURES).map((how) => [call, how]),
);

test.each(cases)("a %s that %s is a divergence, under fake timers too", async (call, how) => {
  vi.useFakeTimers();
  const { driver, open } = driverWith(call, FAILURES[how]);
  const { divergence } = await conform(model, driver);
  expect(divergence).toMatchObject({ call, kind: how === "hangs" ? how : "throws" });
  expect(divergence.trace.map(({ rule }) => rule)).toEqual(
    call === "start" ? [null] : [null, "Up", "Up"],
  );
  if (how !== "hangs") expect(divergence.cause).toBe(cause);
  expect(divergence.message).toContain(how === "hangs" ? "within 0.01 s" : "no connection");
  expect(open.size).toBe(0);
  expect(vi.getTimerCount()).toBe(0);
});

test("a system that starts too late is stopped, and a late rejection is dropped", async () => {
  const late = [];
  const wait = () => new Promise((resolve, reject) => late.push({ resolve, reject }));
  const stop = vi.fn();
  await conform(model, { ...driverWith("start", wait).driver, stop });
  late.pop().resolve("system");
  await conform(model, driverWith("rule", wait).driver);
  for (const { reject } of late) reject(cause);
  await new Promise((resolve) => setImmediate(resolve));
  expect(stop.mock.calls).toEqual([["system"]]);
});

test("a failing stop does not hide the divergence before it", async () => {
  const { driver } = driverWith("rule", FAILURES.throws);
  const stop = (c) => c.x === 2 && Promise.reject(new Error("also"));
  expect((await conform(model, { ...driver, stop })).divergence.cause).toBe(cause);
});

test("stop runs after a wrong observation", async () => {
  const { driver, open } = driverWith("observe", () => ({ y: 1 }));
  await expect(conform(model, driver)).rejects.toThrow(/after Up\(y: 2\): unknown field "y"/);
  expect(open.size).toBe(0);
});

test("a signal ends a call that waits, with no verdict", async () => {
  const abort = new AbortController();
  const { driver, open } = driverWith("rule", () => (abort.abort(), FAILURES.hangs()));
  const options = { ...driver, callTimeout: 600, signal: abort.signal };
  await expect(conform(model, options)).rejects.toThrow(NoVerdictError);
  expect(open.size).toBe(0);
});

test("the time limit ends a system that never waits, with no verdict", async () => {
  vi.useFakeTimers();
  const { driver } = driverWith("none", null);
  const endless = { maxTransitions: 1, runs: 1e9, timeout: 0.3 };
  await expect(conform(model, { ...driver, ...endless })).rejects.toThrow(/time limit/);
});
