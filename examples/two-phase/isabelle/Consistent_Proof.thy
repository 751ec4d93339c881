theory Consistent_Proof
  imports "../generated/TwoPhase"
begin

context TwoPhase
begin

text \<open>
  Consistent is not inductive by itself. What is missing: a decision is sent only by a coordinator
  that has taken it, a manager that has promised aborts only when told to, and a commit needs the
  promises of all.
\<close>
definition coherent :: "State \<Rightarrow> bool" where
  "coherent s \<longleftrightarrow>
     keys (managers s) = allManagers \<and>
     (Commit \<in> sent s \<longrightarrow> coordinator s = DecidedCommit \<and> allManagers \<subseteq> votes s) \<and>
     (Abort \<in> sent s \<longrightarrow> coordinator s = DecidedAbort) \<and>
     (\<forall>m \<in> votes s. Message_Prepared m \<in> sent s) \<and>
     (\<forall>m \<in> allManagers.
        (managers s $ m = Committed \<longrightarrow> Commit \<in> sent s) \<and>
        (Message_Prepared m \<in> sent s \<longrightarrow> managers s $ m \<noteq> Working) \<and>
        (Message_Prepared m \<in> sent s \<and> managers s $ m = Aborted \<longrightarrow>
           Abort \<in> sent s))"

lemma reachable_coherent: "reachable s \<Longrightarrow> coherent s"
proof (induction rule: reachable_induct)
  case (init s)
  then show ?case by (auto simp: init_def coherent_def)
next
  case (Prepare s m)
  then show ?case by (auto simp: coherent_def)
next
  case (GiveUp s m)
  then show ?case by (auto simp: coherent_def)
next
  case (CollectVote s m)
  then show ?case by (auto simp: coherent_def)
next
  case (DecideCommit s)
  then show ?case by (auto simp: coherent_def)
next
  case (DecideAbort s)
  then show ?case by (auto simp: coherent_def)
next
  case (LearnCommit s m)
  then show ?case by (auto simp: coherent_def)
next
  case (LearnAbort s m)
  then show ?case by (auto simp: coherent_def)
qed

theorem Consistent_holds: "reachable s \<Longrightarrow> Consistent s"
  by (drule reachable_coherent) (fastforce simp: coherent_def Consistent_def)

end

end
