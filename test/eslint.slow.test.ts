import path from "node:path";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import stdform from "../src/eslint/plugin.js";
import { generate } from "../src/index.js";
import { editFile, writeModel } from "./helpers/models.js";

const modelWith = (next, before = "") => `import { defineModel } from "stdform";
${before}
export default defineModel<{ n: number }>({
  name: "Counter",
  *init() { yield { n: 0 }; },
  rules: { *Next(s) { yield { n: ${next} }; } },
});
`;

function linterFor(file, options) {
  const rules = options ? { "stdform/subset": ["error", options] } : {};
  const overrideConfig = [tseslint.configs.base, stdform.configs.recommended, { rules }];
  return new ESLint({ cwd: path.dirname(file), overrideConfigFile: true, overrideConfig });
}

async function lint(file, { text, options } = {}) {
  const linter = linterFor(file, options);
  const [{ messages }] = await (text
    ? linter.lintText(text, { filePath: file })
    : linter.lintFiles(file));
  return messages;
}

test("reports the compiler's own diagnostics, each at its token", async () => {
  const file = writeModel(modelWith("s.n / 2 + Math.random()"));
  const { diagnostics } = await generate(file).catch((error) => error);
  expect(diagnostics.map(({ code }) => code)).toEqual(["fraction", "unsupported"]);
  const messages = await lint(file);
  expect(messages).toMatchObject(
    diagnostics.map(({ line, column, message, code, hint }) => ({
      ruleId: "stdform/subset",
      line,
      column,
      message: `${message} [${code}]. ${hint}`,
    })),
  );
  expect(messages.map(({ column, endColumn }) => endColumn - column)).toEqual([1, 4]);
});

test("reads the editor's text, saved or not, with any line ends", async () => {
  const file = writeModel(modelWith("s.n + 1"));
  expect(await lint(file)).toEqual([]);
  const text = modelWith("s.n / 2", '// "{{ text }}" é😀');
  const [expected] = await lint(file, { text });
  expect(expected).toMatchObject({ line: 6, column: 38 });
  expect(await lint(file, { text: `\ufeff${text.replaceAll("\n", "\r\n")}` })).toEqual([expected]);
  expect(await lint(path.join(path.dirname(file), "new.ts"), { text })).toEqual([expected]);
  expect(await lint(file)).toEqual([]);
});

test("shows a helper's refusal at the import, and in the helper if its model is listed", async () => {
  const file = writeModel({
    "model.ts": modelWith("half(s.n)", 'import { half } from "./index.js";'),
    "index.ts": 'export * from "./maths.js";',
    "maths.ts":
      "export const third = (n: number) => n / 3;\nexport const half = (n: number) => n / 2;",
  });
  const helper = path.join(path.dirname(file), "maths.ts");
  expect(await lint(file)).toMatchObject([
    { line: 2, message: expect.stringMatching(/^maths\.ts:2:38: \/ can give a fraction/) },
  ]);
  expect(await lint(helper)).toEqual([]);
  const options = { models: ["model.ts", "./model.ts"] };
  expect(await lint(helper, { options })).toMatchObject([{ line: 2, column: 38 }]);

  editFile(helper, "n / 2", "Math.floor(n / 2)");
  expect([await lint(file), await lint(helper, { options })]).toEqual([[], []]);
});

test("does not run the model", async () => {
  const file = writeModel({
    "model.ts": modelWith("LIMITS.step", 'import { LIMITS } from "./limits.js";'),
    "limits.ts": "export const LIMITS = { step: 1 };\nwhile (true) LIMITS.step++;",
  });
  expect(await lint(file)).toMatchObject([{ message: expect.stringContaining("[mutation]") }]);
});

test("reports a refusal that has no diagnostic, and a listed model that is not there", async () => {
  const file = writeModel({
    "model.ts": modelWith("LIMITS.step", 'import { LIMITS } from "./limits.js";'),
    "limits.ts": 'import app from "server";\nexport const LIMITS = { step: 1 };\napp.use(LIMITS);',
  });
  expect(await lint(file)).toMatchObject([{ message: expect.stringContaining("limits.ts:3") }]);
  expect(await lint(file, { options: { models: ["gone.ts"] } })).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining("gone.ts") }),
  );
});
