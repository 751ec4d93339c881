theory FirstIsServed_Proof
  imports NoDeadlock_Proof
begin

context Peterson
begin

text \<open>Bounds the steps that can be taken before p enters: the other overtakes it once at most.\<close>
definition distance :: "int \<Rightarrow> State \<Rightarrow> nat" where
  "distance p s =
     (if place s $ p = Flagged then 5 else 0) +
     (case place s $ other p of
        Waiting \<Rightarrow> if turn s = p then 0 else 4
      | Critical \<Rightarrow> 3
      | Idle \<Rightarrow> 2
      | Flagged \<Rightarrow> 1)"

lemma step_nears:
  assumes "step s r t" "orderly s" "p \<in> PROCESSES"
    and "place s $ p \<in> {Flagged, Waiting}" "place t $ p \<noteq> Critical"
  shows "place t $ p \<in> {Flagged, Waiting} \<and> distance p t < distance p s"
proof -
  have "flag s $ p \<longleftrightarrow> place s $ p \<noteq> Idle"
    using assms(2, 3) unfolding orderly_def by blast
  moreover have "p = 0 \<or> p = 1" using assms(3) by (simp add: PROCESSES_def)
  ultimately show ?thesis
    using assms(1, 4, 5)
    by (elim disjE step.cases; simp only: PROCESSES_def insert_iff empty_iff simp_thms;
        elim disjE; simp add: other_def distance_def split: Place.split)
qed

lemma served:
  assumes "behaviour run" "\<forall>r \<in> {GiveWay, Enter, Leave}. weakly_fair r run"
    and p: "p \<in> PROCESSES"
  shows "leads_to (\<lambda>s. flag s $ p) (\<lambda>s. place s $ p = Critical) run"
  using assms(1, 2) [unfolded behaviour_def weakly_fair_def]
    reachable_orderly [OF behaviour_reachable [OF assms(1)]]
proof (induction rule: leads_to_by_rank [where I = orderly and rank = "distance p"
      and helper = "helper p" and waiting = "\<lambda>s. place s $ p \<in> {Flagged, Waiting}"])
  case (start s)
  then show ?case using p by (cases "place s $ p") (auto simp: orderly_def)
next
  case (enabled s)
  then show ?case using helper_enabled [OF _ p, of s] by (auto simp: helper_def)
next
  case (step s r t)
  then show ?case using step_nears [of s r t p] p by simp
qed

theorem FirstIsServed_holds: "FirstIsServed"
  unfolding FirstIsServed_def by (intro allI impI served) (simp_all add: PROCESSES_def)

end

end
