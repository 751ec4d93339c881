import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { stdformJson } from "../../helpers/cli.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile } from "../../helpers/models.js";
import { copyOf, prove } from "./models.js";

describeWithIsabelle("the examples", () => {
  test.each([
    ["two-phase", "Consistent"],
    ["election", "OneLeader"],
    ["paxos", "OneChosen"],
    ["peterson", "MutualExclusion,NoDeadlock"],
  ])("%s has %s proved from its lemmas alone", async (name, properties) => {
    const result = await prove(copyOf(name, false), "--properties", properties);
    expect(result.statuses).toEqual(
      Object.fromEntries(properties.split(",").map((one) => [one, "proved"])),
    );
    expect(result).toMatchObject({ exitCode: 0, neverThrows: { status: "proved" } });
  });

  test.each([
    ["two-phase", "TwoPhase"],
    ["election", "Election"],
    ["job-queue", "JobQueue"],
    ["paxos", "Paxos"],
    ["peterson", "Peterson"],
  ])("%s replays its stored proofs, without a search or smt", async (name, theory) => {
    const model = copyOf(name, true);
    const file = path.join(path.dirname(model), `isabelle/auto/${theory}_Cells.thy`);
    const before = readFileSync(file, "utf8");
    expect(await prove(model)).toMatchObject({ exitCode: 0, automatic: { open: 0, searched: 0 } });
    expect(readFileSync(file, "utf8")).toBe(before);
    expect(before).not.toMatch(/\bsmt\b/);
  });

  const raftProof = () => path.join(path.dirname(copyOf("raft", true)), "proof.ts");

  test("raft replays its stored proofs, without a search", async () => {
    expect(await prove(raftProof())).toMatchObject({
      exitCode: 0,
      statuses: { ElectionSafety: "proved", LogMatching: "proved" },
      automatic: { open: 0, searched: 0 },
    });
  });

  test("raft's proofs give no LogMatching if a follower ignores the term of the entry before", async () => {
    const proof = raftProof();
    const check = " || termAt(server.log, body.after) !== body.afterTerm";
    editFile(path.join(path.dirname(proof), "model.ts"), check, "");
    const { json } = await stdformJson(["check", proof, "--skip", "tlc"]);
    const proofOf = (wanted) => json.verdicts.find(({ name }) => name === wanted).proof;
    expect([proofOf("ElectionSafety"), proofOf("LogMatching")]).toEqual(["proved", "unproved"]);
  });
});
