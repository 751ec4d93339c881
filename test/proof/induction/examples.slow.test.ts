import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { induct } from "../../../src/index.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { example, writeModel } from "../../helpers/models.js";

describe.each(["two-phase", "peterson", "election", "paxos"])("the lemmas of %s", (name) => {
  const lemmas = Object.keys(loadModel(example(name)).definition.lemmas);

  test("leave no counterexample, and the solver takes every cell", async () => {
    const { exitCode, cells } = await induct(example(name));
    expect(cells.filter(({ status, varied }) => status !== "none-found" || varied)).toEqual([]);
    expect(exitCode).toBe(0);
  });

  test.each(lemmas)("need %s", async (lemma) => {
    const rest = lemmas.filter((other) => other !== lemma).join(", ");
    const source = readFileSync(example(name), "utf8").replace(
      /lemmas: \{[^}]*\}/,
      `lemmas: { ${rest} }`,
    );
    expect((await induct(writeModel(source))).exitCode).toBe(1);
  });
});
