import { readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../../src/bundle.js";
import { irOf } from "../../../src/compiler/compiled.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { scheduled } from "../../../src/proof/liveness/schedule.js";
import { readCells } from "../../../src/proof/prover/cells.js";
import { Discharge } from "../../../src/proof/prover/discharge.js";
import { ProofFolder } from "../../../src/proof/prover/folder.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { PACKAGE_ROOT } from "../../../src/support/paths.js";
import { readProofFolder, theoriesOf } from "../../../src/tools/isabelle/user-proofs.js";

const RANKED = path.join(PACKAGE_ROOT, "proofs/termination");
const OTHER_WRITTEN = ["Validity", "ImmortalLives", "CrashesWithinBudget", "OwnersLive"];

/** The commands of a model's theory, without its prose. */
async function commandsOf(file: string) {
  const { files } = compileIsabelle(await irOf(loadModel(file), {}));
  const { text } = files.find((one) => one.path === "Consensus.thy");
  return text.replace(/^text \\<open>[^]*?\\<close>\n/gm, "").split(/\n{2,}/);
}

test("the ranked model has the bundled one's types, assumptions, steps and Termination", async () => {
  const bundled = await commandsOf(BUNDLED_MODEL);
  expect(bundled).toContainEqual(expect.stringMatching(/^definition Termination ::/));
  expect(await commandsOf(path.join(RANKED, "model.ts"))).toEqual(expect.arrayContaining(bundled));
});

test("its written theories are the bundled proof of Agreement, and no more", () => {
  const proofs = path.join(RANKED, "isabelle");
  const written = theoriesOf(readProofFolder(proofs)).filter(
    (one) => !one.path.startsWith("auto/"),
  );
  expect(written.map(({ name }) => name).join(" ")).toBe(
    "Collectors Failures History Ledger Moves Safety Vectors",
  );
  for (const { path: file } of written)
    expect(realpathSync(path.join(proofs, file))).toBe(
      realpathSync(path.join(PACKAGE_ROOT, "isabelle", file)),
    );
});

test("the cells behind Termination are automatic, and assume no written theorem but Agreement", () => {
  const file = path.join(RANKED, "isabelle/auto/Consensus_Cells.thy");
  const cells = readCells(readFileSync(file, "utf8"), file);
  expect(cells.get("Termination_progress")?.proof?.uses).toContain("Agreement");
  for (const [cell, { proof }] of cells) {
    if (cell.endsWith("_never_throws")) continue;
    expect(proof?.method).toEqual(expect.any(String));
    expect(proof?.uses.filter((name) => OTHER_WRITTEN.includes(name))).toEqual([]);
  }
});

test("its stored proofs fit it, with no search and no Isabelle", async () => {
  const model = loadModel(path.join(RANKED, "model.ts"));
  const folder = new ProofFolder(path.join(RANKED, "isabelle"), model.definition.name);
  const ir = await scheduled(model, await irOf(model, {}), {});
  const output = compileIsabelle(ir);
  const { plan, proofs } = new Discharge({ model, ir, output, folder, searches: false });
  expect(plan.proved(proofs).map(({ name }) => name)).toContain("Termination");
  expect(plan.grid.text).toBe(folder.storedGrid(plan.grid));
});
