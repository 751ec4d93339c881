import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { scratchFolder } from "../helpers/models.js";

test("a change to stdform's code in any folder, even a new one, empties the cache", async () => {
  const cwd = scratchFolder();
  for (const part of ["package.json", "dist/support", "src/runtime"])
    cpSync(path.join(PACKAGE_ROOT, part), path.join(cwd, part), { recursive: true });
  symlinkSync(path.join(PACKAGE_ROOT, "node_modules"), path.join(cwd, "node_modules"));
  const script = `import { readCached, writeCached } from "./dist/support/cache.js";
    console.log(readCached(["key"]) ?? "miss");
    writeCached(["key"], "hit");`;
  const env = { STDFORM_CACHE: scratchFolder() };
  const look = async (): Promise<string> =>
    (await execa(process.execPath, ["--input-type=module", "-e", script], { cwd, env })).stdout;
  expect([await look(), await look()]).toEqual(["miss", "hit"]);
  for (const file of ["dist/compiler/analysis/a.js", "dist/new/a.js", "src/runtime/a.ts"]) {
    mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    writeFileSync(path.join(cwd, file), "export {};");
    expect(await look()).toBe("miss");
  }
});
