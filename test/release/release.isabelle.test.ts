import { expect, test } from "vitest";
import { stdformJson } from "../helpers/cli.js";
import { describeWithIsabelle } from "../helpers/isabelle.js";
import { upgradedProject } from "./project.js";

describeWithIsabelle("the proof of release 0.1", () => {
  test("is still proved", async () => {
    const { exitCode, json } = await stdformJson(["prove", "model.ts"], { cwd: upgradedProject() });
    expect(json.theorems).toMatchObject([{ name: "Consistent", status: "proved" }]);
    expect(exitCode).toBe(0);
  });
});
