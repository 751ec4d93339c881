/** Holds each row of the table of operations against the interpreter and the fast engine's kernel. */
import { describe, expect, test } from "vitest";
import { attempt, Closures } from "../../../src/compiler/interpreter/closures.js";
import { op, parameter } from "../../../src/compiler/ir/build.js";
import { isPartial, OPERATIONS, preconditionOf } from "../../../src/compiler/ir/operations.js";
import { componentPatterns } from "../../../src/compiler/ir/signatures.js";
import { INT, STRING } from "../../../src/compiler/ir/types.js";
import { generateValues } from "../../../src/compiler/targets/fast/generate.js";
import { mapFrom, setFrom } from "../../../src/runtime/collections.js";
import { canonical } from "../../../src/runtime/intern.js";
import { kernelNamed } from "../../../src/search/fast/kernels.js";

const variants = ["x", "y"].map((tag) => ({ tag, fields: [] }));
const UNION = { kind: "union", name: "U", discriminant: "kind", variants };
const ENUM = { kind: "enum", name: "E", members: ["x", "y"] };
const IR = { state: {}, parameters: [], functions: [], generators: [], properties: [] };

/** Type variables are integers. A text is a string as an argument, and an enum as a result. */
function typeOf(pattern, text) {
  const [of, value] = componentPatterns(pattern).map((part) => typeOf(part, text));
  const { kind } = pattern;
  return (
    {
      any: INT,
      text,
      union: UNION,
      map: { kind, key: of, value },
      tuple: { kind, items: [of, value] },
    }[kind] ?? (of ? { kind, of } : { kind })
  );
}

function samplesOf(pattern): unknown[] {
  const [parts, values] = componentPatterns(pattern).map(samplesOf);
  const lists = parts && [[], [parts[0]], [parts[1], parts[0]], parts];
  return {
    any: () => [10, 11, 12],
    int: () => [-1, 0, 1, 2],
    bool: () => [false, true],
    text: () => ["x", "z"],
    union: () => variants.map(({ tag }) => canonical({ kind: tag })),
    option: () => [null, ...parts],
    set: () => lists.map((list) => setFrom(list)),
    seq: () => lists.map((list) => canonical(list)),
    map: () => lists.map((keys) => mapFrom(keys.map((key, i) => [key, values.at(-i)]))),
  }[pattern.kind]();
}

/** Exchanges 10 and 11 wherever the pattern has a type variable. */
function swapped(value, pattern) {
  if (value === undefined || value === null) return value;
  const parts = componentPatterns(pattern);
  if (pattern.kind === "any") return { 10: 11, 11: 10 }[value] ?? value;
  if (pattern.kind === "option") return swapped(value, parts[0]);
  if (pattern.kind === "map")
    return mapFrom([...value].map((entry) => entry.map((one, i) => swapped(one, parts[i]))));
  if (parts.length === 0) return value;
  const items = [...value].map((one, i) => swapped(one, parts[i] ?? parts[0]));
  return pattern.kind === "set" ? setFrom(items) : canonical(items);
}

describe.each(Object.entries(OPERATIONS))("%s", (name, { takes, gives }) => {
  const args = takes.map((pattern, i) => parameter(String(i), typeOf(pattern, STRING)));
  const expr = op(name, typeOf(gives, ENUM), ...args);
  const rows = takes.reduce(
    (before, pattern) => before.flatMap((row) => samplesOf(pattern).map((one) => [...row, one])),
    [[]],
  );
  const closures = new Closures(IR);
  const valueOf = (node, row) => ((closures.parameters = { ...row }), attempt(closures.of(node)));

  test("has a value just where its precondition holds", () => {
    const isDefined = rows.map((row) => valueOf(expr, row) !== undefined);
    expect(rows.map((row) => valueOf(preconditionOf(expr), row))).toEqual(isDefined);
    expect(isDefined).toContain(true);
    expect(isDefined.includes(false)).toBe(isPartial(name));
  });

  test("commutes with a permutation of its type variables' values", () => {
    for (const row of rows)
      expect(
        valueOf(
          expr,
          row.map((one, i) => swapped(one, takes[i])),
        ),
      ).toBe(swapped(valueOf(expr, row), gives));
  });

  test("is lowered to functions that the kernel has", () => {
    const { bytes } = generateValues(
      IR,
      { parameters: {} },
      { idOf: () => 1, recordHeader: () => 1 },
      [expr],
    );
    const wanted = WebAssembly.Module.imports(new WebAssembly.Module(bytes));
    const offered = WebAssembly.Module.exports(kernelNamed("heap")).map((one) => one.name);
    expect([...offered, "memory", "thread", "fail"]).toEqual(
      expect.arrayContaining(wanted.map((one) => one.name)),
    );
  });
});
