import { cpSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, scratchFolder } from "../../helpers/models.js";
import { prove } from "./models.js";

function copyOfFixture(name: string) {
  const model = path.join(scratchFolder(), "model.ts");
  cpSync(`test/fixtures/back-end/${name}.ts`, model);
  return model;
}

describeWithIsabelle("back-end code", () => {
  test.each([
    ["wallets", ["Conserved", "FeePerPayment", "FewInFlight"]],
    ["orders", ["Unpaid", "Revenue", "UniqueIds"]],
    ["jobs", ["WithinLimit", "QueueLength"]],
    ["events", ["ViewIsCurrent", "Counted", "InOrder", "NoRepeats"]],
    ["carts", ["WantedIsRecent"]],
  ])("every cell of %s closes, those of NeverThrows too", async (name, properties) => {
    const statuses = Object.fromEntries(properties.map((one) => [one, "proved"]));
    expect(await prove(copyOfFixture(name))).toMatchObject({ exitCode: 0, statuses });
  });

  test("a sum that goes wrong only beyond the searched sizes is not proved", async () => {
    const model = copyOfFixture("wallets");
    editFile(model, "d.fees += p.fee;", "d.fees += s.sent > 5000 ? 0 : p.fee;");
    const { exitCode, statuses } = await prove(model, "--properties", "Conserved");
    expect(statuses.Conserved).not.toBe("proved");
    expect(exitCode).not.toBe(0);
  });
});
