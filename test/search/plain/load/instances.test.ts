import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../../src/bundle.js";
import { mapOf, setOf } from "../../../../src/runtime/index.js";
import { canonical } from "../../../../src/runtime/intern.js";
import { declaredInstances, resolveInstance } from "../../../../src/search/plain/load/instances.js";
import { loadModel } from "../../../../src/search/plain/load/model.js";
import { ParameterText, parseParameter } from "../../../../src/search/plain/load/parameter-text.js";
import { counterModel } from "../../../helpers/models.js";

const model = loadModel(BUNDLED_MODEL);
const typed = (texts) => ({
  parameters: Object.fromEntries(Object.entries(texts).map(([k, v]) => [k, new ParameterText(v)])),
});

test("a default follows the parameters that were given", () => {
  const { parameters, label } = resolveInstance(model, typed({ n: "3" }));
  expect([label, parameters]).toEqual(["n=3", { n: 3, budget: 2, values: [1, 2, 3] }]);
  expect(resolveInstance(model, typed({ values: "7,7" })).parameters.values).toEqual([7, 7]);
});

test("the declared instances keep their own parameters and rules", () => {
  const instances = declaredInstances(model, { parameters: undefined, rules: undefined });
  expect(instances.map(({ label }) => label)).toEqual(["n=1", "n=2", "n=3, SR1–SR7"]);
  expect(instances.map((i) => i.properties.includes("Termination"))).toEqual([true, true, false]);
});

test.each([
  ["5", [1], [5]],
  ["", [1], []],
  ["a, 2", setOf("x"), setOf("a", "2")],
  ["[1,2]", setOf(), setOf(1, 2)],
  ["12", "name", "12"],
  ["-3", null, -3],
  ["false", true, false],
  ['{"#map": [[1, null]]}', mapOf(), mapOf([1, null])],
])("reads %j in the light of its default", (text, like, value) => {
  expect(parseParameter(text, like)).toBe(canonical(value));
});

test.each([
  [typed({ n: "two" }), "wrong parameter n=two: it must be an integer"],
  [typed({ n: "2.5" }), "it must be an integer"],
  [typed({ values: "1,x" }), "each item must be an integer"],
  [typed({ values: "[1," }), "not valid JSON"],
  [typed({ n: "99999999" }), "values has no default for n=99999999"],
  [typed({ values: "0,1" }), "the assumption positiveValues fails for values=0,1"],
  [{ rules: [] }, "name at least one rule"],
  [{ properties: ["Agrement"] }, "did you mean Agreement?"],
  [{ rules: ["SR1"], properties: ["Termination"] }, "cannot be checked under some of the rules"],
])("refuses choice %#", (choice, message) => {
  expect(() => resolveInstance(model, choice)).toThrow(message);
});

test("faults in a model's own defaults and instances are the model's", () => {
  const load = (rest) => loadModel(counterModel({ Step: "[x]" }, rest));
  const circular = load("parameters: { a: (p) => p.b, b: (p) => p.a }");
  expect(() => resolveInstance(circular)).toThrow("the default of a depends on itself");
  expect(() => declaredInstances(load('instances: [{}, { rules: ["No"] }]'))).toThrow("instance 2");
  expect(() => resolveInstance(load(""), { view: true })).toThrow("Counter has no view");
});
