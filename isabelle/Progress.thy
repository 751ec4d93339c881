section \<open>Until ok, something but a crash can happen\<close>

theory Progress
  imports Delivery Safety
begin

context Consensus
begin

definition can_proceed :: "State \<Rightarrow> bool" where
  "can_proceed s \<longleftrightarrow> (\<exists>r s'. r \<noteq> SR7 \<and> step s r s')"

lemma can_proceedI: "\<lbrakk>\<exists>r \<in> R. \<exists>s'. step s r s'; SR7 \<notin> R\<rbrakk> \<Longrightarrow> can_proceed s"
  unfolding can_proceed_def by metis

text \<open>An agent in the least round can suspect its sender, or else that sender is live and has sent.\<close>

lemma phase1_proceeds:
  assumes s: "reachable s" and "in1 s \<noteq> {}"
  shows "can_proceed s"
proof -
  obtain c where c: "c \<in> in1 s" and least: "\<forall>c' \<in> in1 s. Collector1_round c \<le> Collector1_round c'"
    using ex_min_if_finite [of "Collector1_round ` in1 s"] collectors_finite [OF s] assms(2)
    by (auto simp: not_less)
  let ?q = "Collector1_agent c" and ?p = "Collector1_next c" and ?k = "Collector1_round c"
  have place: "?p < n \<or> ?p = n \<and> ?k < lastRound \<or> ?p = n \<and> ?k = lastRound"
    using collector1_bounds [OF s c] by (auto simp: lastRound_def)
  show ?thesis
  proof (cases "maySuspect s ?q ?p")
    case True
    with place have "\<exists>r \<in> {SR4, SR5, SR6}. \<exists>s'. step s r s'"
      using step.SR4 [OF c] step.SR5 [OF c _ _ _ refl refl refl] step.SR6 [OF c _ _ _ refl refl]
      by blast
    then show ?thesis by (rule can_proceedI) simp
  next
    case False
    then have "?p \<in> live s"
      using ImmortalLives_holds [OF s] collector1_bounds(1) [OF s c]
      by (auto simp: maySuspect_def ImmortalLives_def)
    then have "in_transit1 s ?p ?q ?k"
      using c least collector1_bounds(3) [OF s c]
      by (intro phase1_delivery [OF s]) (auto simp: entered_def expects1_def)
    then obtain m where "m \<in> out1 s" and "awaits1 c m"
      by (auto simp: in_transit1_def awaits1_def)
    with place have "\<exists>r \<in> {SR1, SR2, SR3}. \<exists>s'. step s r s'"
      using step.SR1 [OF c, of m] step.SR2 [OF c _ _ _ _ refl refl refl, of m]
        step.SR3 [OF c _ _ _ _ refl refl, of m]
      by blast
    then show ?thesis by (rule can_proceedI) simp
  qed
qed

lemma phase2_proceeds:
  assumes s: "reachable s" and "in1 s = {}" and c: "c \<in> in2 s"
  shows "can_proceed s"
proof -
  let ?q = "Collector2_agent c" and ?p = "Collector2_next c"
  have place: "?p < n \<or> ?p = n"
    using collector2_bounds [OF s c] by auto
  show ?thesis
  proof (cases "maySuspect s ?q ?p")
    case True
    with place have "\<exists>r \<in> {SR10, SR11}. \<exists>s'. step s r s'"
      using step.SR10 [OF c] step.SR11 [OF c] by blast
    then show ?thesis by (rule can_proceedI) simp
  next
    case False
    then have "?p \<in> live s"
      using ImmortalLives_holds [OF s] collector2_bounds(1) [OF s c]
      by (auto simp: maySuspect_def ImmortalLives_def)
    then have "in_transit2 s ?p ?q"
      using assms by (intro phase2_delivery) (auto simp: expects2_def)
    then obtain m where "m \<in> out2 s" and "awaits2 c m"
      by (auto simp: in_transit2_def awaits2_def)
    with place have "\<exists>r \<in> {SR8, SR9}. \<exists>s'. step s r s'"
      using step.SR8 [OF c, of m] step.SR9 [OF c, of m] by blast
    then show ?thesis by (rule can_proceedI) simp
  qed
qed

lemma wrapper_proceeds:
  assumes s: "reachable s" and idle: "in1 s = {}" "in2 s = {}" and "wj s \<noteq> 0"
  shows "can_proceed s"
proof -
  note running = wrapper_running [OF s]
  consider (past) "wj s = n + 1"
    | (crashed) "1 \<le> wj s" "wj s \<le> n" "wj s \<notin> live s"
    | (decided) d where "d \<in> out3 s" "Decision_agent d = wj s"
    using wrapper_in_range [OF s] decision_delivery [OF s _ running, of "wj s"] assms by force
  then have "\<exists>r \<in> {OK, W1, W2, W3}. \<exists>s'. step s r s'"
    by cases (use running in \<open>blast intro: step.OK step.W1 step.W2 step.W3\<close>)+
  then show ?thesis by (rule can_proceedI) simp
qed

theorem progress: "\<lbrakk>reachable s; wj s \<noteq> 0\<rbrakk> \<Longrightarrow> can_proceed s"
  using phase1_proceeds phase2_proceeds wrapper_proceeds by blast

end

end
