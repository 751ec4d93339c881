import { readdirSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { crosscheckInIsabelle } from "../../helpers/isabelle-graphs.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { example, writeModel } from "../../helpers/models.js";
import { premiseModel } from "../../helpers/premise-models.js";

const modelsIn = (folder: string) =>
  readdirSync(path.join(PACKAGE_ROOT, folder))
    .filter((name) => name.endsWith(".ts"))
    .map((name) => path.join(PACKAGE_ROOT, folder, name));

const FILES = [
  ...modelsIn("test/fixtures/isabelle"),
  ...modelsIn("test/fixtures/subset"),
  ...modelsIn("test/fixtures/natural"),
  path.join(PACKAGE_ROOT, "test/fixtures/real-code/services/queue.bounded.ts"),
  ...readdirSync(path.join(PACKAGE_ROOT, "examples")).map(example),
];

describeWithIsabelle("Isabelle on every model", (isabelle) => {
  let results: Awaited<ReturnType<typeof crosscheckInIsabelle>>;
  beforeAll(async () => {
    const cases = [...FILES, writeModel(premiseModel(1, 25))].map((file) => ({ file }));
    results = await crosscheckInIsabelle(cases, { isabelle });
  });

  test.each(FILES.map((file) => [path.relative(PACKAGE_ROOT, file), file]))(
    "builds %s, and finds the explorer's graph",
    (_, file) => {
      const own = results.filter((result) => result.file === file);
      expect(own.length).toBeGreaterThan(0);
      for (const { differences, states, otherStates, broken } of own) {
        expect(differences).toEqual([]);
        expect(otherStates).toBe(states);
        expect(broken.filter((property) => property.includes("only in Isabelle"))).toEqual([]);
      }
    },
  );

  test("takes rules whose premises repeat and contradict each other", () => {
    expect(results.at(-1)).toMatchObject({ otherStates: 96, differences: [] });
  });

  test("finds the invariant that Die Hard breaks", () => {
    expect(results.find(({ file }) => file === example("die-hard"))?.broken).toEqual(["Unsolved"]);
  });

  test("checks a state outside the constraint against the invariants", () => {
    expect(results.find(({ file }) => file.endsWith("shapes.ts"))?.broken).toEqual(["Small"]);
  });
});
