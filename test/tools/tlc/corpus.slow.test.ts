import { execa } from "execa";
import { readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { generateTla } from "../../../src/compiler/targets/tla/generate.js";
import { declaredInstances } from "../../../src/search/plain/load/instances.js";
import { writeFiles } from "../../../src/support/files.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { example, scratchFolder } from "../../helpers/models.js";
import { agreedResult, crosscheck, favourStartUp, prepare, tlc } from "../../helpers/tlc.js";

favourStartUp();

const fixtures = (name) => {
  const folder = path.join(PACKAGE_ROOT, "test", "fixtures", name);
  return readdirSync(folder)
    .filter((file) => file.endsWith(".ts"))
    .map((file) => path.join(folder, file));
};
const examples = readdirSync(path.join(PACKAGE_ROOT, "examples"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => example(name));
const files = [BUNDLED_MODEL, ...examples, ...["subset", "natural", "tla"].flatMap(fixtures)];

describe.each(files.map((file) => [path.relative(PACKAGE_ROOT, file), file]))("%s", (_, file) => {
  test("has the explorer's graph and verdict in TLC, also from the generated files alone", async () => {
    const { model, ir } = prepare(file);
    const [instance] = declaredInstances(model);
    expect((await crosscheck({ model, ir, instance })).differences).toEqual([]);
    const { violation, states } = await agreedResult({ model, ir, instance });

    const cwd = scratchFolder();
    const generated = generateTla(ir, [instance]);
    writeFiles(cwd, generated);
    const args = [`-Djava.io.tmpdir=${cwd}`, "-cp", tlc.jar, "tlc2.TLC", generated.at(-2).path];
    const { stdout } = await execa(tlc.java, args, { cwd, reject: false });
    if (violation)
      expect(stdout).toMatch(
        /Invariant (?!TypeOK )\w+ is violated|Temporal properties were violated|for ever/,
      );
    else
      expect(stdout.replaceAll(",", "")).toMatch(
        new RegExp(`No error has been found[^]* ${states} distinct`),
      );
  });
});

test("consensus under the view has 132 states in TLC too", async () => {
  const viewed = prepare(BUNDLED_MODEL, { view: true });
  expect(await agreedResult(viewed)).toEqual({ states: 132, depth: 12, violation: null });
  expect(await crosscheck(viewed)).toMatchObject({ otherStates: 132, differences: [] });
});
