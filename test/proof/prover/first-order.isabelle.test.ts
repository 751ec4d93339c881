/** The method `first_order` gives each instance its turn, and an attempt at it always ends. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { modelText } from "../../../bench/faults.js";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { writeFiles } from "../../../src/support/files.js";
import { proverImage } from "../../../src/tools/isabelle/heap-image.js";
import { withKeptIsabelle } from "../../../src/tools/isabelle/kept/kept.js";
import { compileModel } from "../../helpers/compile.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile, scratchFolder, writeModel } from "../../helpers/models.js";
import { counterModel } from "../../tools/isabelle/prove/project.js";
import { prove } from "./models.js";

/** The goal is false, but only in infinite models, so the search for a proof has no end. */
const LOST_INTERRUPT = String.raw`theory Lost imports Stdform_Prover begin
ML \<open>
  val goal = @{cprop "r 0 ==> ALL x :: int. r x --> (EX y. r y & x < y) ==> False"};
  val tac = Stdform_First_Order.tac @{context} {each_path = fn f => f (), tell = K ()};
  val note = File.append (Resources.master_directory @{theory} + Path.basic "events");
  fun spin () : unit = (ignore (Time.now ()); spin ());
  val result = Stdform_Deadline.within 0.3 (fn () =>
   (ignore (Exn.capture_body spin);
    note "swallowed, ";
    Seq.pull (tac 1 (Goal.init goal)) before note "returned, "));
  note (if is_none result then "gave up" else "proved");
\<close>
end`;

const SOME_MAJORITY = `properties: {
  SomeMajority: (s, params) => s.decided.isEmpty() || allValues(params).some((value) =>
    2 * s.votes.filter((vote) => vote.value === value).map((vote) => vote.node).size > params.n) }`;

describeWithIsabelle("first_order", (isabelle) => {
  test("gives up even if the interrupt of its timeout was lost", async () => {
    const output = compileIsabelle(compileModel(counterModel(["Bounded"])));
    const parent = await proverImage(isabelle, output, "HOL", {});
    const directory = scratchFolder();
    writeFiles(directory, [{ path: "Lost.thy", text: LOST_INTERRUPT }]);
    const load = { parent, directory, files: ["Lost.thy"] };
    expect(await withKeptIsabelle((kept) => kept.load(isabelle, load, {}))).toMatchObject({
      ok: true,
    });
    expect(readFileSync(path.join(directory, "events"), "utf8")).toBe("swallowed, gave up");
  });

  test("tries a value that only a count mentions, although laws of sizes still apply", async () => {
    const model = writeModel(modelText("toy-consensus-epr", false));
    editFile(model, "properties: { Agreement }", SOME_MAJORITY);
    expect(await prove(model)).toMatchObject({ exitCode: 0, statuses: { SomeMajority: "proved" } });
  });
});
