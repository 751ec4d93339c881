import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { prove } from "../../../src/index.js";
import { describeWithIsabelle } from "../../helpers/isabelle.js";
import { editFile } from "../../helpers/models.js";
import { cellsModel } from "../../helpers/refinement-models.js";

const PROOF = String.raw`theory Each_Proof imports "../generated/Cells" begin context Cells begin
lemma set_for_good:
  assumes run: "behaviour run" and fair: "weakly_fair (Put i) run" and i: "i \<in> {1..n}"
  shows "\<exists>k. \<forall>j \<ge> k. i \<in> State_done (run j)"
proof -
  have can: "\<exists>t. step s (Put i) t \<and> t \<noteq> s" if "i \<notin> State_done s" for s
    using i that by (cases s) (auto simp: step.simps)
  have does: "i \<in> State_done t" if "step s (Put i) t" for s t
    using that by (auto simp: step.simps)
  obtain k where k: "i \<in> State_done (run k)"
    using fair can does unfolding weakly_fair_def weak_fairness_def by blast
  have "i \<in> State_done (run j)" if "k \<le> j" for j
    using that
  proof (induction rule: dec_induct)
    case (step m)
    have "run (Suc m) = run m \<or> (\<exists>r. step (run m) r (run (Suc m)))"
      using run unfolding behaviour_def stuttering_run_def by blast
    with step.IH show ?case by (auto simp: local.step.simps)
  qed (fact k)
  then show ?thesis by blast
qed

lemma fair_if_disabled:
  assumes "\<forall>j \<ge> k. \<forall>t. \<not> A (image' j) t"
  shows "weak_fairness A image'" and "strong__fairness A image'"
  unfolding weak_fairness_def strong__fairness_def
  using assms by (meson nat_le_linear order_refl)+

theorem Each_holds: "Each"
  unfolding Each_def
  apply (rule conjI)
  subgoal using HasValues by (simp add: Each.assumptions__hold_def)
  apply (rule conjI)
  subgoal by (simp add: init_def Each.init_def Each_state_def)
  apply (rule conjI)
  subgoal using HasValues by (auto simp: step.simps Each.step.simps Each.isFree_def Each_state_def)
  apply (intro allI impI ballI, elim conjE)
  subgoal premises given for run i
  proof -
    obtain k where "\<forall>j \<ge> k. i \<in> State_done (run j)"
      using set_for_good [of run i] given by blast
    then show ?thesis
      by (intro conjI allI fair_if_disabled [of k])
        (simp_all add: Each.step.simps Each.isFree_def Each_state_def)
  qed
  done
end end
`;

describeWithIsabelle("prove, on refines under forAll", () => {
  test("proves its steps, also under two quantifiers", async () => {
    const model = cellsModel();
    editFile(
      model,
      "properties: {",
      `properties: { Both: forAll(({ n }) => range(1, n), (i) => forAll(() => range(1, i), (j) =>
        refines(Once, { state: (s: State) => ({ value: s.done.has(i) && s.done.has(j) ? 1 : null }) }))),`,
    );
    const theorems = [{ status: "proved" }, { status: "proved" }];
    expect(await prove(model)).toMatchObject({ exitCode: 0, theorems });
  });

  test("proves one with fairness by a written proof", async () => {
    const given = 'fair: [["Put"], "Put"], strong: [["Put"]]';
    const model = cellsModel(`${given}, implies: { fair: ["Put"], strong: [["Put"]] }`);
    const open = { exitCode: 3, theorems: [{ status: "unproved" }] };
    const first = await prove(model);
    expect(first).toMatchObject({ ...open, neverThrows: { status: "proved" } });
    expect(first.theorems[0].detail).toMatch(/^`implies` needs a written proof: finish Each_holds/);
    const starter = path.join(path.dirname(model), "isabelle/Each_Proof.thy");
    expect(readFileSync(starter, "utf8")).toContain("oops");
    writeFileSync(starter, PROOF);
    const { theorems, exitCode } = await prove(model);
    expect([theorems, exitCode]).toEqual([[{ name: "Each", status: "proved" }], 0]);
  });
});
