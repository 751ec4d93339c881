theory MutualExclusion_Proof
  imports "../generated/Peterson"
begin

context Peterson
begin

text \<open>
  A flag is up from the request to the release, and a process in the critical section has the turn
  if the other is waiting.
\<close>
definition orderly :: "State \<Rightarrow> bool" where
  "orderly s \<longleftrightarrow>
     turn s \<in> PROCESSES \<and>
     (\<forall>p \<in> PROCESSES.
        (flag s $ p \<longleftrightarrow> place s $ p \<noteq> Idle) \<and>
        (place s $ p = Critical \<longrightarrow>
           place s $ other p \<noteq> Critical \<and>
           (place s $ other p = Waiting \<longrightarrow> turn s = p)))"

lemmas orderly_defs = orderly_def PROCESSES_def other_def

lemma reachable_orderly: "reachable s \<Longrightarrow> orderly s"
proof (induction rule: reachable_induct)
  case (init s)
  then show ?case by (auto simp: init_def orderly_defs)
next
  case (Request s p)
  then show ?case by (auto simp: orderly_defs)
next
  case (GiveWay s p)
  then show ?case by (auto simp: orderly_defs)
next
  case (Enter s p)
  then show ?case by (auto simp: orderly_defs)
next
  case (Leave s p)
  then show ?case by (auto simp: orderly_defs)
qed

theorem MutualExclusion_holds: "reachable s \<Longrightarrow> MutualExclusion s"
  by (drule reachable_orderly) (auto simp: orderly_defs MutualExclusion_def)

end

end
