import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { writeModel } from "../../helpers/models.js";

test("searches in a row give their memory back", async () => {
  const library = pathToFileURL(path.join(PACKAGE_ROOT, "dist", "index.js"));
  const program = `const { explore } = await import(${JSON.stringify(library)});
    const taken = [];
    for (let i = 0; i < 12; i++) {
      await explore(process.argv[1], { engine: "fast", workers: 1 });
      taken.push(process.memoryUsage.rss() / 2 ** 20);
    }
    console.log(taken[11] - taken[1]);`;
  const file = writeModel(`import { defineModel, range } from "stdform";
    export default defineModel<{ readonly log: readonly number[] }>({ name: "Fat",
      *init() { for (const x of range(1, 2)) yield { log: [x] }; },
      rules: { *Up({ log: [x] }) { if (x < 400) yield { log: range(x + 1, x + 50_000).sorted() }; } } });`);
  const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", program, file]);
  // Each takes about 80 MB.
  expect(Number(stdout)).toBeLessThan(400);
});
