import path from "node:path";
import { expect, test } from "vitest";
import * as stdform from "../../../src/index.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";

const file = path.join(PACKAGE_ROOT, "test/fixtures/real-code/refused/uncalled-method.ts");
const COMMANDS = ["check", "explore", "simulate", "tlc", "generate", "induct", "infer", "prove"];

test.each(COMMANDS)("%s names a mistake as the lint does, and only once", async (command) => {
  await expect(stdform[command](file)).rejects.toMatchObject({
    diagnostics: [{ line: 8, column: 22, hint: "Write isEmpty()." }],
  });
});
