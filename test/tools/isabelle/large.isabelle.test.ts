import { expect, test } from "vitest";
import { inputOf } from "../../../src/bundle.js";
import { compileModel } from "../../helpers/compile.js";
import { writeFiles } from "../../../src/support/files.js";
import { proveModel } from "./drivers.js";
import { crosscheckInIsabelle } from "../../helpers/isabelle-graphs.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { largeModel } from "../../helpers/large-models.js";
import { writeModel } from "../../helpers/models.js";
import { useScratchCache } from "./prove/project.js";

const SOURCE = largeModel({ rules: 70, literals: 65, variants: 61 });

const PROOFS = String.raw`theory Mine imports "../generated/Large" begin

lemma "P0 ~= P64" "R69 ~= R1" "K1 n ~= K4 n" "(K2 m a = K2 n b) = (m = n & a = b)" by simp_all
lemma "is_K1 (K1 n)" "~ is_K1 K0" "Note_value (K5 n b) = n" by simp_all
lemma "is_K1 x ==> K1 (Note_value x) = x" "is_K0 x ==> x = K0" "is_K1 x ==> ~ is_K2 x" by auto
lemma "(case x of P3 => 1 | _ => 2) > (0 :: int)" by (simp split: Place.split)
lemma "(case x of K1 n => n > 0 | _ => False) ==> is_K1 x" by (simp split: Note.split_asm)
lemma "x = P1 | (case x of P1 => False | _ => True)" by (cases x) simp_all
lemma "x = R1 | (case x of R1 => False | _ => True)" by (induction x) simp_all

fun weight :: "Note => int" where "weight (K1 n) = n" | "weight _ = 0"
lemma "weight (K1 2) + weight K0 = 2" by simp

context Large begin

lemma "step s R3 t ==> at t = 4" by (auto elim: step.cases)
lemma "step s R3 t = (t = s(|at := 4|))" by (simp add: step.simps)
lemma "EX t. step s R3 t" by (blast intro: step.R3)
lemma assumes "step s R0 t" shows "at t = 1"
  using assms
proof cases
  case (R0 n)
  then show ?thesis by simp
qed

theorem InRange_holds: "reachable s ==> InRange s"
  by (induction rule: reachable_induct) (auto simp: init_def InRange_def split: if_splits)

end

end
`;

describeWithIsabelle("a model with many rules, literals and variants", (isabelle) => {
  useScratchCache();

  test("has the explorer's graph", async () => {
    const [result] = await crosscheckInIsabelle([{ file: writeModel(SOURCE) }], { isabelle });
    expect(result).toMatchObject({ differences: [], broken: [], otherStates: result.states });
    expect(result.states).toBeGreaterThan(70);
  });

  test("takes the usual proofs, and passes the audit", async () => {
    const model = writeModel(SOURCE);
    const { project } = inputOf(model);
    writeFiles(project.proofs, [{ path: "Mine.thy", text: PROOFS }]);
    const { errors, theorems } = await proveModel(compileModel(model), { ...project, isabelle });
    expect(errors).toEqual([]);
    expect(theorems).toMatchObject([{ status: "proved" }]);
  });
});
