section \<open>Validity and Agreement\<close>

theory Safety
  imports History
begin

context Consensus
begin

lemma one_proposal_decided:
  assumes "reachable s"
  obtains j where "j \<in> {1..n}" and "decided s \<subseteq> {Some (proposal j)}"
proof -
  obtain L where L: "explains L s"
    using reachable_explained [OF assms] ..
  then interpret sound_ledger n "ti s" L
    by (simp add: explains_def)
  have "Min (learned L (ti s)) \<in> learned L (ti s)"
    using own [OF immortal_agent [OF assms]] finite_subset [OF learned_agents]
    by (intro Min_in) auto
  moreover have "decided s \<subseteq> {Some (proposal (Min (learned L (ti s))))}"
    using L by (auto simp: explains_def chosen_def decided_def Let_def)
  ultimately show thesis
    using that learned_agents by blast
qed

lemma wrapper_running: "reachable s \<Longrightarrow> wb s = 1"
  using reachable_explained by (auto simp: explains_def)

theorem Validity_holds: "reachable s \<Longrightarrow> Validity s"
proof -
  assume "reachable s"
  then obtain j where "j \<in> {1..n}" and "decided s \<subseteq> {Some (proposal j)}"
    by (rule one_proposal_decided)
  then show "Validity s"
    using proposal_in_values by (auto simp: Validity_def)
qed

theorem Agreement_holds: "reachable s \<Longrightarrow> Agreement s"
proof -
  assume s: "reachable s"
  then obtain j where "decided s \<subseteq> {Some (proposal j)}"
    using one_proposal_decided by metis
  then have "card (decided s) \<le> card {Some (proposal j)}"
    by (intro card_mono) simp_all
  then show "Agreement s"
    using wrapper_running [OF s] by (simp add: Agreement_def)
qed

end

end
