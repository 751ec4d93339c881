/** Bit operators, bigints and large constants in Isabelle: the graphs, and automatic proofs. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { crosscheckInIsabelle } from "../../helpers/isabelle-graphs.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { writeModel } from "../../helpers/models.js";
import { prove } from "./models.js";

const fixture = (name: string) => path.join(PACKAGE_ROOT, "test", "fixtures", `${name}.ts`);
const copyOf = (name: string) => writeModel(readFileSync(fixture(name), "utf8"));

describeWithIsabelle("integers", (isabelle) => {
  test("have the explorer's graph beyond 32 bits", async () => {
    const names = ["real-code/refused/epoch", "real-code/refused/bigint", "integers/lease"];
    const cases = names.map((name) => ({ file: fixture(name) }));
    const results = await crosscheckInIsabelle(cases, { isabelle });
    expect(results.map(({ differences }) => differences)).toEqual([[], [], []]);
    for (const { states, otherStates } of results) expect(otherStates).toBe(states);
  });

  test("as flags and masks are proved without lemmas", async () => {
    const statuses = { WritersRead: "proved", Narrow: "proved", Mirrors: "proved" };
    expect(await prove(copyOf("integers/flags"))).toMatchObject({ exitCode: 0, statuses });
  });
});
