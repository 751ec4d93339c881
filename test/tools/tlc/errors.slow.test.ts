import { writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { tlaModule } from "../../../src/compiler/targets/tla/module.js";
import { NoVerdictError } from "../../../src/support/errors.js";
import { compareSuccessors } from "../../../src/tools/tlc/compare-successors.js";
import { streamTlcGraph } from "../../../src/tools/tlc/graph.js";
import { runTlc } from "../../../src/tools/tlc/run.js";
import { scratchFolder } from "../../helpers/models.js";
import { favourStartUp, prepare, tlc } from "../../helpers/tlc.js";
import { FAULTY, lineOf } from "./faulty.js";

favourStartUp();

const faulty = (fault, choice = {}) => prepare(FAULTY, { parameters: { fault }, ...choice });

async function messageOf(promise) {
  const error = await promise.then(
    () => null,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(NoVerdictError);
  return error.message;
}

function expectFault(message, fault, text) {
  const [, line, rest] = /faulty\.ts:(\d+):\d+: (.*)/.exec(message) ?? [null, null, message];
  expect(rest).toBe(`TLC could not evaluate ${text}`);
  expect(Number(line)).toBe(lineOf(fault));
}

const OVERFLOW = "TLC's integers have 32 bits, and 2 * 2000000000 is outside that range";
const PAST_END = "index 2 is outside an array of 2";

describe("an error inside TLC is told in the model's terms:", () => {
  test.each([
    ["overflow", `rule Step: ${OVERFLOW}`],
    ["index", `rule Step: ${PAST_END}`],
    ["replace", `rule Step: ${PAST_END}`],
    ...["map", "filter", "reduce", "sum"].map((fault) => [fault, "rule Step: division by zero"]),
    ["key", 'rule Step: the map has no key "café"'],
    ["zero", "rule Step: division by zero"],
    ["only", "rule Step: only() of a set that has not exactly one element"],
    ["null", "rule Step: a value is null where the model needs one that is not"],
    ["throw", 'rule Step: no "way" on'],
    ["helper", `pick, called by rule Step: ${PAST_END}`],
    ["generator", "onward, called by rule Step: max() of an empty set"],
    ["init", `init: ${PAST_END}`],
    ["assumption", `assumption Sane: ${OVERFLOW}`],
    ["constraint", `the constraint: ${PAST_END}`],
    ["invariant", `property Safe: ${PAST_END}`],
    ["initially", "property Safe: index -1 is outside an array of 2"],
    ["unless", `property Moves: ${PAST_END}`],
    ["goal", `property Arrives: ${PAST_END}`],
    // TLC may go on to report success after this one (its issue 1440).
    ["trigger", "property Arrives: division by zero"],
  ])("%s", async (fault, text) => {
    const { ir, instance } = faulty(fault);
    expectFault(await messageOf(runTlc(ir, instance, { tlc }, { workers: 2 })), fault, text);
  });

  test("on an array that the step has built", async () => {
    const { ir, instance } = faulty("built");
    const message = await messageOf(runTlc(ir, instance, { tlc }));
    expectFault(message, "helper", `pick, called by rule Step: ${PAST_END}`);
  });

  test("view", async () => {
    const { ir, instance } = faulty("view", { view: true, properties: ["Safe"] });
    expectFault(await messageOf(runTlc(ir, instance, { tlc })), "view", `the view: ${PAST_END}`);
  });

  test.each(["index", "invariant"])("with the state, for an %s", async (fault) => {
    const { ir, instance } = faulty(fault);
    expect(await messageOf(runTlc(ir, instance, { tlc }))).toMatch(
      /\n {2}in the state\n {4}x = 2\n {4}items = \[5, 6\]\n/,
    );
  });

  test("in a cross-check", async () => {
    const { ir, instance } = faulty("overflow");
    const stream = streamTlcGraph(ir, instance, { tlc }, { state() {}, edge() {} });
    expectFault(await messageOf(stream), "overflow", `rule Step: ${OVERFLOW}`);
  });

  test("before a sampled state that is too large for TLC", async () => {
    const { ir, instance } = faulty("overflow");
    const confirm = (...xs) =>
      compareSuccessors(
        ir,
        instance,
        { tlc },
        xs.map((x) => ({ state: { x, items: [5, 6], spare: null }, successors: [] })),
      );
    expectFault(await messageOf(confirm(2, 4000000001)), "overflow", `rule Step: ${OVERFLOW}`);
    expect(await messageOf(confirm(0, 4000000001))).toMatch(/4000000001 is too large/);
  });

  test("among sampled states", async () => {
    const { ir, instance } = faulty("map");
    const samples = [{ state: { x: 2, items: [5, 6], spare: null }, successors: [] }];
    const confirmed = compareSuccessors(ir, instance, { tlc }, samples);
    expectFault(await messageOf(confirmed), "map", "rule Step: division by zero");
  });
});

test("an error in a given module keeps that module's lines", async () => {
  const { ir, instance } = faulty("overflow");
  const spec = path.join(scratchFolder(), "Faulty.tla");
  const text = tlaModule(ir).text.replace("\n", "\n\n\n");
  writeFileSync(spec, text);
  const line = text.split("\n").findIndex((candidate) => candidate.includes("x * 2000000000")) + 1;
  const message = await messageOf(runTlc(ir, instance, { tlc, spec }));
  expect(message).toMatch(new RegExp(`32 bits[^]*Line ${line}, column \\d+ .* in Faulty`));
  expect(message).not.toContain("faulty.ts");
});
