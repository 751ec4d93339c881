import { isAscii } from "node:buffer";
import { readFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { BIN } from "../helpers/cli.js";
import { example, scratchFolder } from "../helpers/models.js";

/** Lists whether V8 has refused each script's bytecode. */
const SPY = `import vm from "node:vm";
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      if (options?.cachedData) console.error(this.cachedDataRejected ? "refused" : "taken");
    }
  };`;

async function uses(...flags: string[]) {
  const { stdout, stderr } = await execa(
    process.execPath,
    [
      ...flags,
      "--import",
      `data:text/javascript,${encodeURIComponent(SPY)}`,
      BIN,
      "explore",
      example("two-phase"),
      "--json",
    ],
    { env: { STDFORM_CACHE: scratchFolder(), NODE_OPTIONS: "" } },
  );
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, states: 288 });
  return stderr.split("\n").filter((line) => /^(taken|refused)$/.test(line));
}

test("the command line and TypeScript start from the bytecode of the build", async () => {
  expect(await uses()).toEqual(Array(4).fill("taken"));
});

test("the packed command line is ASCII, which Node reads fastest", () => {
  expect(isAscii(readFileSync(path.join(BIN, "../../dist/packed/main.js")))).toBe(true);
});

test("bytecode that V8 refuses changes no result", async () => {
  expect(await uses("--stack-size=900")).toEqual(Array(4).fill("refused"));
});
