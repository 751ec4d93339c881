/** Proofs that were stored with a release, found or written, still hold unedited. */
import { expect, test } from "vitest";
import { stdformJson } from "../helpers/cli.js";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { upgradedProject } from "./project.js";

const proved = (entries, field) =>
  entries.filter((entry) => entry[field] === "proved").map(({ name }) => name);

describeWithIsabelle("the proofs of a release", () => {
  test("0.1: the written proof is still proved", async () => {
    const cwd = upgradedProject("0.1");
    const { exitCode, json } = await stdformJson(["prove", "model.ts"], { cwd });
    expect(json.theorems).toMatchObject([{ name: "Consistent", status: "proved" }]);
    expect(exitCode).toBe(0);
  });

  // Its other two properties had no proof.
  const PROVED =
    "OnePerTerm HolderGranted Square Started Kept Forward Moves GrantsExcludeTermAbove".split(" ");

  test("0.2: `check` replays them, and searches for nothing", async () => {
    const cwd = upgradedProject("0.2");
    expect((await stdformJson(["generate", "model.ts"], { cwd })).exitCode).toBe(0);
    const { json } = await stdformJson(["check", "model.ts", "--skip", "tlc"], { cwd });
    expect(proved(json.verdicts, "verdict")).toEqual(PROVED);
  });

  test("0.2: `prove` keeps them", async () => {
    const { json } = await stdformJson(["prove", "model.ts"], { cwd: upgradedProject("0.2") });
    expect(proved(json.theorems, "status")).toEqual(PROVED);
    expect(json.neverThrows).toMatchObject({ status: "proved" });
  });
});
