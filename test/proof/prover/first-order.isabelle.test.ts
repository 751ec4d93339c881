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

/** The list has no part in the proof, which needs four witnesses, each from the one before. */
const BESIDE_A_LIST = String.raw`theory Beside imports Stdform_Prover begin
ML \<open>
  val goal = @{cprop "int (length (xs :: int list)) = n ==> 1 <= n ==> ALL v : set xs. 0 < v ==>
    (a :: int) : A ==> ALL x : A. EX y : B. r x y ==> ALL x : B. EX y : C. r x y ==>
    ALL x : C. EX y : D. r x y ==> ALL x : D. EX y : E. r x y ==> ALL x y. y : E --> ~ r x y ==> False"};
  val tac = Stdform_First_Order.tac @{context} {each_path = fn f => f (), tell = K ()};
  val SOME _ = Stdform_Deadline.within 30.0 (fn () => Seq.pull (tac 1 (Goal.init goal)));
\<close>
end`;

const SOME_MAJORITY = `properties: {
  SomeMajority: (s, params) => s.decided.isEmpty() || allValues(params).some((value) =>
    2 * s.votes.filter((vote) => vote.value === value).map((vote) => vote.node).size > params.n) }`;

/** A rule chooses c, and then binds x and y. Only the choice may be left for the search. */
const BINDINGS = String.raw`theory Bindings imports Stdform_Prover begin
ML \<open>
  val claim = @{cterm "Stdform_Laws.enabled (%t :: int. EX (c :: int) (x :: int) y.
    c : A & x = f c & p x & y = g x & t = y)"};
  val guards = Thm.term_of (Thm.rhs_of (Stdform_Normal.unfold @{context} [] claim));
  val true = guards aconv @{term "~ (ALL c :: int. c : A --> p (f c :: int) --> False)"};
\<close>
end`;

/** `xs.findIndex((r) => key(r) === c)`, as it is compiled. */
const position = (xs: string) => `(foldl (%found i. if found >= 0 then found
  else if key (seq_at (${xs}) i) = (c :: int) then i else -1) (-1 :: int) [0..int (length (${xs})) - 1])`;
const OLD = position("xs");
const without = (key: string) => position(`filter (%r. key r ~= ${key}) xs`);

const POSITIONS = [
  `${position("xs @ ys")} = ${OLD}`,
  `key (seq_at xs 0) ~= c ==> ${position("seq_drop xs 1")} = ${OLD} - 1`,
  `0 <= j ==> j < ${OLD} ==> ${position("seq_take xs j @ seq_drop xs (j + 1)")} < ${OLD}`,
  `d ~= c ==> 0 <= ${without("d")} & ${without("d")} <= ${OLD}`,
  `0 <= j ==> j < ${OLD} ==> ${without("key (seq_at xs j)")} < ${OLD}`,
  `seq_at (filter (%r. key r = c) xs) 0 = seq_at xs ${OLD}`,
  "p (seq_at xs 0) ==> seq_at (filter p xs) 0 = seq_at xs 0",
].map((goal) => `EX r : set xs. key r = (c :: int) ==> ${goal}`);

const EXTREMES = [
  "finite A ==> a : A ==> p a ==> EX x : A. p x & ~ (EX y : A. p y & (key y :: int) < key x)",
  "a : set xs ==> EX x : set xs. ALL y : set xs. y = x | y < (x :: int)",
];

const TOTALS = [
  "ALL x : R. ~ p (f x) ==> int (card {x : A Un f ` R. p x}) = int (card {x : A. p x})",
  "finite A ==> a : A ==> ~ p a ==> ALL x : A. (0 :: int) < w x ==> sum w {x : A. p x} < sum w A",
];

const proving = (goals: readonly string[]) => `theory Goals imports Stdform_Prover begin
${goals.map((goal) => `lemma "${goal}" by first_order`).join("\n")}
end`;

describeWithIsabelle("first_order", (isabelle) => {
  /** Loads a theory on top of the prover, and gives its folder. */
  async function load(file: string, text: string) {
    const output = compileIsabelle(compileModel(counterModel(["Bounded"])));
    const parent = await proverImage(isabelle, output, "HOL", {});
    const directory = scratchFolder();
    writeFiles(directory, [{ path: file, text }]);
    const job = { parent, directory, files: [file] };
    expect(await withKeptIsabelle((kept) => kept.load(isabelle, job, {}))).toMatchObject({
      ok: true,
    });
    return directory;
  }

  test("gives up even if the interrupt of its timeout was lost", async () => {
    const directory = await load("Lost.thy", LOST_INTERRUPT);
    expect(readFileSync(path.join(directory, "events"), "utf8")).toBe("swallowed, gave up");
  });

  test("finds a deep proof, although the laws of lists never run out of witnesses", async () => {
    await load("Beside.thy", BESIDE_A_LIST);
  });

  test("tries a value that only a count mentions, although laws of sizes still apply", async () => {
    const model = writeModel(modelText("toy-consensus-epr", false));
    editFile(model, "properties: { Agreement }", SOME_MAJORITY);
    expect(await prove(model)).toMatchObject({ exitCode: 0, statuses: { SomeMajority: "proved" } });
  });

  test.each([
    ["follows a position in a queue of records", POSITIONS],
    ["finds a member that no other beats", EXTREMES],
    ["follows a count or a sum when many members come or go", TOTALS],
  ])("%s", async (_, goals) => {
    await load("Goals.thy", proving(goals));
  });

  test("inlines the bindings of a rule that is to be enabled", async () => {
    await load("Bindings.thy", BINDINGS);
  });
});
