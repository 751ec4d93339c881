theory NoDeadlock_Proof
  imports MutualExclusion_Proof
begin

context Peterson
begin

text \<open>A rule that can be taken while p wants the lock and does not have it.\<close>
definition helper :: "int \<Rightarrow> State \<Rightarrow> rule" where
  "helper p s =
     (if place s $ p = Flagged \<or> place s $ other p = Flagged then GiveWay
      else if place s $ other p = Critical then Leave
      else Enter)"

lemma helper_enabled:
  assumes "orderly s" and p: "p \<in> PROCESSES" and "place s $ p \<in> {Flagged, Waiting}"
  shows "\<exists>t. step s (helper p s) t \<and> t \<noteq> s"
proof -
  have q: "other p \<in> PROCESSES" using p by (auto simp: PROCESSES_def other_def)
  have "\<exists>x \<in> PROCESSES.
      helper p s = GiveWay \<and> place s $ x = Flagged \<or>
      helper p s = Leave \<and> place s $ x = Critical \<or>
      helper p s = Enter \<and> place s $ x = Waiting \<and> (\<not> flag s $ other x \<or> turn s = x)"
    using assms by (cases "place s $ other p") (auto simp: helper_def orderly_defs)
  then obtain t where t: "step s (helper p s) t"
    by (metis step.GiveWay step.Leave step.Enter)
  then have "\<exists>x. place t $ x \<noteq> place s $ x" by cases auto
  with t show ?thesis by blast
qed

theorem NoDeadlock_holds: "NoDeadlock"
  unfolding NoDeadlock_def
proof (intro allI impI)
  fix s
  assume "reachable s"
  have first: "0 \<in> PROCESSES" by (simp add: PROCESSES_def)
  consider "place s $ 0 = Idle" | "place s $ 0 = Critical" | "place s $ 0 \<in> {Flagged, Waiting}"
    by (cases "place s $ 0") auto
  then show "\<exists>r s'. step s r s'"
  proof cases
    case 1
    then show ?thesis using step.Request [OF first] by blast
  next
    case 2
    then show ?thesis using step.Leave [OF first] by blast
  next
    case 3
    from helper_enabled [OF reachable_orderly [OF \<open>reachable s\<close>] first this]
    show ?thesis by blast
  qed
qed

end

end
