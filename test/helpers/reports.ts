import { readFileSync } from "node:fs";
import path from "node:path";
import { Ajv } from "ajv";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { expect } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { writeModel } from "./models.js";

export function expectFitsSchema(name: "report" | "trace", json: unknown) {
  const schema = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, `schema/${name}.schema.json`)));
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  expect(validate(json), JSON.stringify(validate.errors)).toBe(true);
}

/** The test cases of a JUnit file, which must be well-formed. */
export function junitCases(xml: string) {
  expect(XMLValidator.validate(xml)).toBe(true);
  const options = { ignoreAttributes: false, attributeNamePrefix: "", htmlEntities: true };
  const { testsuites } = new XMLParser(options).parse(xml);
  return testsuites.testsuite.flatMap((suite) => suite.testcase ?? []);
}

/** Text that means something in HTML, XML, Markdown, DOT or a workflow command. */
export const MARKUP = '</script><img src=x onerror="x()">]]>&amp;|```[a](b)\\N",%0A ##[error]x';
export const CONTROLS = "\n::error::forged\r\u001b[2J\u0000";

/** A model that fails, with that text in its name, a rule, a property, a value and its chart. */
export function hostileModel() {
  const text = JSON.stringify(MARKUP + CONTROLS);
  return writeModel(`import { defineModel, type Steps } from "stdform";
interface State { readonly said: string }
export default defineModel<State>({
  name: ${text},
  *init(): Steps<State> { yield { said: "" }; },
  rules: {
    /** ${MARKUP} */
    ${text}: function* (): Steps<State> { yield { said: ${text} }; },
  },
  properties: { ${text}: (s) => s.said === "" },
  chart: ({ after }) => [{ kind: "send", from: ${text}, to: 1, label: after.said }],
});`);
}
