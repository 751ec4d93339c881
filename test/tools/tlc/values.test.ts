import fc from "fast-check";
import { expect, test } from "vitest";
import type { Type } from "../../../src/compiler/ir/types.js";
import { render } from "../../../src/compiler/targets/shared/layout.js";
import { tlaModule } from "../../../src/compiler/targets/tla/module.js";
import { unescapeText, escapeText } from "../../../src/compiler/targets/tla/text.js";
import { printValue } from "../../../src/compiler/targets/tla/values.js";
import {
  allMaps,
  mapFrom,
  mapOf,
  range,
  setFrom,
  setOf,
} from "../../../src/runtime/collections.js";
import { canonical } from "../../../src/runtime/intern.js";
import { NoVerdictError } from "../../../src/support/errors.js";
import { streamTlcGraph } from "../../../src/tools/tlc/graph.js";
import { ValueReader } from "../../../src/tools/tlc/values.js";
import { tlc } from "../../helpers/tlc.js";

const SEED = { seed: 2014 };
const span = { file: "model.ts", line: 1, column: 1, endLine: 1 };
const [INT, BOOL, STRING] = ["int", "bool", "string"].map((kind) => ({ kind }));

const PIECES = [
  '"',
  "\\",
  "\n",
  "/\\ ",
  "[",
  "]",
  "{",
  "}",
  "<<",
  ">>",
  " |-> ",
  " :> ",
  " @@ ",
  ", ",
];
const text = fc.oneof(
  fc.string({
    unit: fc.constantFrom(
      ...PIECES,
      "(*",
      "{U+0041}",
      "Null",
      "a",
      "WF_",
      "é",
      "ā",
      "\x01",
      "😀",
      "\ud800",
    ),
    maxLength: 30,
    size: "medium",
  }),
  fc.constantFrom("a", "b", "Null", "x1", "1", ""),
);

const fields = (type, minLength) =>
  fc
    .uniqueArray(fc.tuple(fc.constantFrom("a", "IF", "größe", "WF_x", "$", "_", "Null"), type), {
      minLength,
      maxLength: 3,
      selector: ([name]) => name,
    })
    .map((pairs) => pairs.map(([name, type]) => ({ name, type, span })));

const { anyType } = fc.letrec((tie) => {
  const type = tie("anyType");
  return {
    anyType: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(INT, BOOL, STRING),
      type.map((of) => (of.kind === "option" ? of : { kind: "option", of })),
      fc.record({ kind: fc.constantFrom("set", "seq"), of: type }),
      fc.record({ kind: fc.constant("map"), key: type, value: type }),
      fc.record({
        kind: fc.constant("tuple"),
        items: fc.array(type, { minLength: 2, maxLength: 3 }),
      }),
      fields(type, 1).map((fields) => ({ kind: "record", name: "R", span, fields })),
      fc.tuple(fields(type, 0), fields(type, 0)).map(([one, other]) => ({
        kind: "union",
        name: "U",
        span,
        discriminant: "kind",
        variants: [
          { tag: "one", fields: one },
          { tag: 'o"ther', fields: other },
        ],
      })),
    ),
  };
});

function valueOfType(type) {
  const several = (item) => fc.array(item, { maxLength: 3 });
  const record = (fields, start = {}) =>
    fc.tuple(...fields.map((field) => valueOfType(field.type))).map((values) => ({
      ...start,
      ...Object.fromEntries(fields.map(({ name }, i) => [name, values[i]])),
    }));
  return {
    bool: () => fc.boolean(),
    int: () => fc.oneof(fc.integer({ min: 1, max: 2 }), fc.integer({ min: -(2 ** 31) + 1 })),
    string: () => text,
    option: () => fc.option(valueOfType(type.of), { freq: 3 }),
    set: () => several(valueOfType(type.of)).map(setFrom),
    seq: () => several(valueOfType(type.of)),
    map: () => several(fc.tuple(valueOfType(type.key), valueOfType(type.value))).map(mapFrom),
    tuple: () => fc.tuple(...type.items.map(valueOfType)),
    record: () => record(type.fields),
    union: () => fc.oneof(...type.variants.map(({ tag, fields }) => record(fields, { kind: tag }))),
  }[type.kind]();
}

const typedValue = anyType.chain((type) => fc.tuple(fc.constant(type), valueOfType(type)));

/** A model with no rules, whose one state is its parameters. */
function holding(types: Type[]) {
  let count = 0;
  const declared = [];
  const nameApart = (type) => {
    if (typeof type !== "object" || type === null) return;
    Object.values(type).forEach(nameApart);
    if (["record", "union"].includes(type.kind) && !declared.includes(type))
      declared.push(Object.assign(type, { name: `T${count++}` }));
  };
  types.forEach(nameApart);
  const fields = types.map((type, i) => ({ name: `x${i}`, type, span }));
  const state = { kind: "record", name: "State", span, fields };
  const values = fields.map(({ name, type }) => ({
    name,
    value: { kind: "parameter", name, type },
  }));
  const body = { kind: "yield", state: { kind: "record", type: state, fields: values } };
  return {
    name: "Values",
    span,
    types: [...declared, state],
    parameters: fields,
    state,
    assumptions: [],
    functions: [],
    generators: [],
    rules: [],
    properties: [],
    init: { name: "init", span, body },
    constraint: null,
    view: null,
  };
}

const read = (text, type) =>
  new ValueReader(tlaModule(holding([type])).model.names).read(text, type);

test("any text survives its spelling in plain ASCII", () => {
  fc.assert(
    fc.property(fc.oneof(text, fc.string({ unit: "binary" })), (given) => {
      expect(escapeText(given)).toMatch(/^[ !#-[\]-~]*$/);
      expect(unescapeText(escapeText(given))).toBe(given);
    }),
    SEED,
  );
});

test("a printed value reads back, also from a DOT label; a part of it is refused", () => {
  fc.assert(
    fc.property(typedValue, fc.nat(), ([type, value], cut) => {
      // TLC puts brackets around a function, and around nothing else.
      fc.pre(!JSON.stringify(type).includes('"map"'));
      const term = printValue(value, type, tlaModule(holding([type])).model);
      const printed = render(term.doc, 30).replace(/\((-\d+)\)/g, "$1");
      expect(read(printed, type)).toBe(canonical(value));
      expect(read(JSON.stringify(printed).slice(1, -1), type)).toBe(canonical(value));
      if (typeof value !== "number")
        expect(() => read(printed.slice(0, cut % printed.length), type)).toThrow(NoVerdictError);
    }),
    { ...SEED, numRuns: 300 },
  );
});

test("random values come back from real TLC as they went in", async () => {
  const samples = fc.sample(typedValue, { ...SEED, numRuns: 400 });
  const ir = holding(samples.map(([type]) => type));
  const parameters = Object.fromEntries(samples.map(([, value], i) => [`x${i}`, canonical(value)]));
  const instance = { label: "random", parameters, rules: [], properties: [], view: false };
  const states = [];
  await streamTlcGraph(
    ir,
    instance,
    { tlc },
    { state: (_, state) => states.push(state), edge() {} },
  );
  expect(states).toHaveLength(1);
  for (const [name, value] of Object.entries(parameters)) expect(states[0][name], name).toBe(value);
});

test("sets that TLC does not list are read as what they stand for", () => {
  const setOfType = (of) => ({ kind: "set", of });
  const map = { kind: "map", key: INT, value: BOOL };
  expect(read("-2..1", setOfType(INT))).toBe(range(-2, 1));
  expect(read("SUBSET 1..7", setOfType(setOfType(INT)))).toBe(range(1, 7).subsets());
  expect(read("(1..2 \\X {5})", setOfType({ kind: "tuple", items: [INT, INT] }))).toBe(
    setOf([1, 5], [2, 5]),
  );
  expect(read("[1..2 -> {TRUE}]", setOfType(map))).toBe(allMaps(range(1, 2), setOf(true)));
  expect(read("<< >>", map)).toBe(mapOf());
});

test.each([
  ["TRUE", INT],
  ["1 2", INT],
  ["Null", INT],
  ["<<1>>", { kind: "map", key: STRING, value: INT }],
  ["<<1, 2, 3>>", { kind: "tuple", items: [INT, INT] }],
  [
    "[a |-> 1, a |-> 2]",
    { kind: "record", fields: ["a", "b"].map((name) => ({ name, type: INT })) },
  ],
])("%s is refused at another type", (printed, type) => {
  expect(() => read(printed, type)).toThrow(NoVerdictError);
});
