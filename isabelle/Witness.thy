section \<open>The theorems are not vacuous\<close>

theory Witness
  imports Finite_Runs
begin

context Consensus
begin

text \<open>Whatever the parameters, there is an initial state, and every state can go on to ok.\<close>

lemma ok_ahead: "reachable s \<Longrightarrow> \<exists>s'. reachable s' \<and> wj s' = 0"
proof (induction s rule: measure_induct_rule [of work])
  case (less s)
  show ?case
  proof (cases "wj s = 0")
    case False
    then obtain r s' where "step s r s'"
      using progress less.prems unfolding can_proceed_def by blast
    with less show ?thesis
      by (blast intro: reachable_step move_lowers_work step_is_move)
  qed (use less.prems in blast)
qed

theorem ok_reachable: "\<exists>s. reachable s \<and> wj s = 0"
  using init_exists [of 1] someAgent reachable_init ok_ahead by (metis atLeastAtMost_iff order_refl)

text \<open>From \<open>s\<close>, the given rules in turn can lead to a state with \<open>P\<close>.\<close>

primrec leads :: "State \<Rightarrow> rule list \<Rightarrow> (State \<Rightarrow> bool) \<Rightarrow> bool" where
  "leads s [] P \<longleftrightarrow> P s"
| "leads s (r # rs) P \<longleftrightarrow> (\<exists>s'. step s r s' \<and> leads s' rs P)"

declare leads.simps(2) [simp del]

lemma leads_step: "\<lbrakk>step s r s'; leads s' rs P\<rbrakk> \<Longrightarrow> leads s (r # rs) P"
  by (auto simp: leads.simps)

end

text \<open>Two agents, who propose 7 and 9, and of whom one may crash.\<close>

interpretation two: Consensus 2 1 "[7, 9]"
  by unfold_locales auto

text \<open>
  Agent 2 crashes at once. Agent 1 hears itself and suspects agent 2, in each phase, and decides.
  The wrapper reads that decision, passes over agent 2, and says ok.
\<close>

theorem run_to_ok:
  "\<exists>s. two.init s \<and> two.leads s [SR7, SR1, SR6, SR8, SR11, W2, W1, OK] (\<lambda>s. wj s = 0)"
proof -
  obtain s where s: "two.init s" and "ti s = 1"
    using two.init_exists [of 1] by auto
  obtain c where c: "c \<in> in1 s" "Collector1_agent c = 1"
    using two.init_others(4) [OF s] imageE [of 1 Collector1_agent "in1 s"] by force
  define m where
    "m = \<lparr>Message1_from = 1, Message1_to = 1, Message1_round = 1,
      Message1_delta = two.firstDelta 1\<rparr>"
  note [simp] = \<open>ti s = 1\<close> c m_def two.init_others [OF s] two.init_messages [OF s]
    two.init_collector1 [OF s c(1), simplified]
    two.awaits1_def two.awaits2_def two.maySuspect_def two.lastRound_def two.carried_def
  let ?c1 = "c\<lparr>Collector1_M := two.record1 c (Some (two.firstDelta 1)), Collector1_next := 2\<rparr>"
  let ?V = "two.updatek 1 (two.record1 ?c1 None) (two.firstKnowledge 1)"
  let ?m2 = "\<lparr>Message2_from = 1, Message2_to = 1, Message2_V = ?V\<rparr>"
  let ?c2 = "\<lparr>Collector2_agent = 1, Collector2_V = ?V, Collector2_M1 = two.record1 ?c1 None,
    Collector2_M2 = {}, Collector2_next = 1\<rparr>"
  let ?c3 = "?c2\<lparr>Collector2_M2 := two.record2 ?c2 (Some ?V), Collector2_next := 2\<rparr>"
  let ?d = "\<lparr>Decision_agent = 1,
    Decision_value = two.getfst (two.correct (two.record2 ?c3 None) ?V)\<rparr>"
  have "two.leads s [SR7, SR1, SR6, SR8, SR11, W2, W1, OK] (\<lambda>s. wj s = 0)"
    by (rule two.leads_step [OF two.SR7 [where p = 2]]; simp;
       rule two.leads_step [OF two.SR1 [where c = c and m = m]]; simp;
       rule two.leads_step [OF two.SR6 [where c = ?c1, OF _ _ _ _ refl refl]]; simp;
       rule two.leads_step [OF two.SR8 [where c = ?c2 and m = ?m2]]; simp;
       rule two.leads_step [OF two.SR11 [where c = ?c3]]; simp;
       rule two.leads_step [OF two.W2 [where d = ?d]]; simp;
       rule two.leads_step [OF two.W1]; simp;
       rule two.leads_step [OF two.OK]; simp)
  with s show ?thesis by blast
qed

end
