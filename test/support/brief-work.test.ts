import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, expect, test, vi } from "vitest";
import { BriefWork } from "../../src/support/brief-work.js";

const flags = vi.hoisted(() => []);
vi.mock("node:v8", () => ({ setFlagsFromString: (flag) => flags.push(flag) }));
beforeEach(() => void flags.splice(0));

test("the optimiser is back on after work that throws", () => {
  const failing = () => {
    throw new Error("failed");
  };
  expect(() => new BriefWork(1000).run(failing)).toThrow("failed");
  expect(flags).toEqual(["--no-opt", "--opt"]);
});

test("it stays off until the last of overlapping pieces of work ends", async () => {
  await new BriefWork(60_000).runAsync(async () => {
    expect(new BriefWork(1000).run(() => 7)).toBe(7);
    expect(flags).toEqual(["--no-opt"]);
  });
  expect(flags).toEqual(["--no-opt", "--opt"]);
});

test("work that goes on gets the optimiser, and keeps it", async () => {
  const brief = new BriefWork(1);
  await brief.runAsync(async () => {
    await sleep(20);
    expect(flags).toEqual(["--no-opt", "--opt"]);
  });
  brief.run(() => {});
  expect(flags).toEqual(["--no-opt", "--opt"]);
});
