/** Proofs that were stored with a release, found or written, still hold unedited. */
import { expect, test } from "vitest";
import { stdformJson } from "../helpers/cli.js";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { upgradedProject } from "./project.js";

const statuses = ({ theorems }) =>
  Object.fromEntries(theorems.map(({ name, status }) => [name, status]));

describeWithIsabelle("the proofs of a release", () => {
  test("0.1: the written proof is still proved", async () => {
    const cwd = upgradedProject("0.1");
    const { exitCode, json } = await stdformJson(["prove", "model.ts"], { cwd });
    expect(json.theorems).toMatchObject([{ name: "Consistent", status: "proved" }]);
    expect(exitCode).toBe(0);
  });

  const PROVED = "OnePerTerm HolderGranted Square Started Kept Forward Moves".split(" ");
  const expected = {
    ...Object.fromEntries(PROVED.map((name) => [name, "proved"])),
    GrantsExcludeTermAbove: "proved",
    Freed: "unproved",
    Renewed: "unproved",
  };

  test("0.2: `check` replays them, and searches for nothing", async () => {
    const cwd = upgradedProject("0.2");
    expect((await stdformJson(["generate", "model.ts"], { cwd })).exitCode).toBe(0);
    const args = ["check", "model.ts", "--skip", "tlc", "--require", "isabelle"];
    expect(statuses((await stdformJson(args, { cwd })).json)).toMatchObject(expected);
  });

  test("0.2: `prove` keeps them", async () => {
    const { json } = await stdformJson(["prove", "model.ts"], { cwd: upgradedProject("0.2") });
    expect(statuses(json)).toMatchObject(expected);
    expect(json.neverThrows).toMatchObject({ status: "proved" });
  });
});
