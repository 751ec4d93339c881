/** The prover's laws of strings. */
import { expect, test } from "vitest";
import { compileIsabelle } from "../../../src/compiler/targets/isabelle/generate.js";
import { writeFiles } from "../../../src/support/files.js";
import { proverImage } from "../../../src/tools/isabelle/heap-image.js";
import { withKeptIsabelle } from "../../../src/tools/isabelle/kept/kept.js";
import { compileModel } from "../../helpers/compile.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { scratchFolder } from "../../helpers/models.js";
import { prove } from "../prover/models.js";
import { ledger, register } from "./models.js";

const TRUE = [
  "''job_'' +++ dec i = ''job_'' +++ dec k ==> i = k",
  "''job_'' +++ dec i ~= ''worker-'' +++ dec k",
  "x = ''job_'' +++ a ==> y = ''jot'' +++ b ==> x ~= y",
  "a +++ '':credit'' = b +++ '':credit'' ==> a = b",
  "a +++ '':credit'' ~= b +++ '':debit''",
  "a +++ '':'' +++ dec n = b +++ '':'' +++ dec m ==> a = b & n = m",
  "0 <= n ==> 0 <= m ==> a +++ ''-'' +++ dec n = b +++ ''-'' +++ dec m ==> a = b & n = m",
  "dec n +++ '':'' +++ a = dec m +++ '':'' +++ b ==> a = b & n = m",
  "(''job_'' +++ dec i = ''job_1'') = (i = 1)",
  "(''job_'' +++ dec i = ''job_-120'') = (i = -120)",
  "''job_'' +++ dec i ~= ''job_01''",
  "''job_'' +++ dec i ~= ''job_''",
  "''job_'' +++ dec i ~= ''none''",
  "''job_'' +++ dec i ~= []",
  "(a +++ '':%00E9'' = ''x%0025:%00E9'') = (a = ''x%0025'')",
  "(dec n = ''0'') = (n = 0)",
  "lt a b ==> lt b c ==> lt c d ==> ~ lt d a",
  "~ lt a b ==> ~ lt b a ==> a = b",
  "~ lt a b ==> ~ lt b c ==> ~ lt a c",
  "x = ''a'' ==> y = ''b'' ==> lt x y",
  "lt x ''a'' ==> lt x ''b''",
  "lt ''z'' ''%00E9''",
  "sw (''job_'' +++ a) ''job''",
  "x = ''worker-'' +++ a ==> ~ sw x ''job''",
  "sw (a +++ b) a",
  "ew (a +++ b) b",
  "x = a +++ '':credit'' ==> ew x '':credit'' & ~ ew x '':debit''",
  "~ ew (''job_'' +++ dec i) ''x''",
  "len (''job_'' +++ dec i) > 4",
  "len (a +++ b) = len a + len b",
  "len ''a%00E9'' = 2",
  "len a = 0 ==> a = []",
  "finite A ==> x : A ==> x : set (Stdform_Text.ascending A)",
  "finite A ==> x : A ==> ~ lt x (seq_at (Stdform_Text.ascending A) 0)",
  "let xs = map (%i. ''job_'' +++ dec (i + 1)) [0..n - 1] in int (card (set xs)) = int (length xs)",
  "2 <= n ==> ''job_2'' : set (map (%i. ''job_'' +++ dec (i + 1)) [0..n - 1])",
];
const FALSE = [
  "a +++ ''-'' +++ dec n = b +++ ''-'' +++ dec m ==> n = m",
  "dec i +++ dec k = dec n +++ dec m ==> i = n",
  "a +++ '':debit'' ~= b +++ ''-re:debit''",
  "lt (dec 9) (dec 10)",
];

const claim = (isTrue: boolean) => (text: string) =>
  `val ${isTrue ? "SOME _" : "NONE"} = attempt ${isTrue ? "30.0" : "0.5"} @{cprop "${text}"};`;

const CLAIMS = String.raw`theory Claims imports Stdform_Text_Laws begin
abbreviation (input) plus_text (infixl "+++" 65) where "plus_text == Stdform_Text.join"
abbreviation (input) "dec == Stdform_Text.decimal"
abbreviation (input) "lt == Stdform_Text.below"
abbreviation (input) "sw == Stdform_Text.starts_with"
abbreviation (input) "ew == Stdform_Text.ends_with"
abbreviation (input) "len s == int (length (Stdform_Text.units s))"
ML \<open>
  val tac = Stdform_First_Order.tac @{context} {each_path = fn f => f (), tell = K ()};
  fun attempt limit goal = Stdform_Deadline.within limit (fn () => Seq.pull (tac 1 (Goal.init goal)));
  ${[...TRUE.map(claim(true)), ...FALSE.map(claim(false))].join("\n")}
\<close>
end`;

describeWithIsabelle("strings in the prover", (isabelle) => {
  test("first_order proves the true claims, and no false one", async () => {
    const parent = await proverImage(isabelle, compileIsabelle(compileModel(ledger())), "HOL", {});
    const directory = scratchFolder();
    writeFiles(directory, [{ path: "Claims.thy", text: CLAIMS }]);
    const job = { parent, directory, files: ["Claims.thy"] };
    const { ok, errors } = await withKeptIsabelle((kept) => kept.load(isabelle, job, {}));
    expect({ ok, errors }).toEqual({ ok: true, errors: [] });
  });

  test("proves a model whose keys are made by templates", async () => {
    expect(await prove(ledger(), "--infer")).toMatchObject({
      exitCode: 0,
      statuses: { DebitedFirst: "proved" },
    });
  });

  test("proves a register that breaks ties by name", async () => {
    expect(await prove(register())).toMatchObject({ exitCode: 0, statuses: { Latest: "proved" } });
  });

  test("does not prove one whose templates collide for ids that no instance has", async () => {
    const { exitCode, statuses } = await prove(ledger("-re:debit"), "--infer", "--timeout", "25");
    expect(exitCode).not.toBe(0);
    expect(statuses.DebitedFirst).not.toBe("proved");
  });
});
