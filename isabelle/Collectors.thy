section \<open>Each agent has at most one collector\<close>

theory Collectors
  imports Failures
begin

context Consensus
begin

lemma collectors_finite: "reachable s \<Longrightarrow> finite (in1 s) \<and> finite (in2 s)"
proof (induction rule: reachable_moves)
  case (init s)
  have "finite {p \<in> agents. P p}" and "finite (agents - A)" for P A
    by (simp_all add: agents_def del: atLeastAtMost_iff)
  with init show ?case by (auto simp: init_def Let_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
    by cases (use move.IH in simp_all)
qed

lemma collectors_in_range:
  "reachable s \<Longrightarrow>
    (\<forall>c \<in> in1 s. Collector1_round c \<in> {1..<n} \<and> Collector1_next c \<in> {1..n}) \<and>
    (\<forall>c \<in> in2 s. Collector2_next c \<in> {1..n})"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case using someAgent by (auto simp: init_def Let_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
    by cases (use move.IH someAgent in auto)
qed

lemma collector1_bounds:
  assumes "reachable s" and "c \<in> in1 s"
  shows "Collector1_agent c \<in> live s" "Collector1_agent c \<in> {1..n}"
    and "Collector1_round c \<in> {1..<n}" "Collector1_next c \<in> {1..n}"
  using assms collectors_in_range OwnersLive_holds live_agents unfolding OwnersLive_def by blast+

lemma collector2_bounds:
  assumes "reachable s" and "c \<in> in2 s"
  shows "Collector2_agent c \<in> live s" "Collector2_agent c \<in> {1..n}" "Collector2_next c \<in> {1..n}"
  using assms collectors_in_range OwnersLive_holds live_agents unfolding OwnersLive_def by blast+

lemma collectors_unique:
  "reachable s \<Longrightarrow>
    inj_on Collector1_agent (in1 s) \<and> inj_on Collector2_agent (in2 s) \<and>
    (\<forall>c \<in> in1 s. \<forall>c' \<in> in2 s. Collector1_agent c \<noteq> Collector2_agent c')"
proof (induction rule: reachable_moves)
  case (init s)
  then show ?case by (auto simp: init_def Let_def inj_on_def)
next
  case (move s s')
  from \<open>move s s'\<close> show ?case
    by cases (use move.IH in \<open>auto intro: inj_on_subset dest: inj_onD\<close>)
qed

lemma same_collector1:
  "\<lbrakk>reachable s; c \<in> in1 s; c' \<in> in1 s\<rbrakk> \<Longrightarrow> Collector1_agent c' = Collector1_agent c \<longleftrightarrow> c' = c"
  using collectors_unique by (blast dest: inj_onD)

lemma same_collector2:
  "\<lbrakk>reachable s; c \<in> in2 s; c' \<in> in2 s\<rbrakk> \<Longrightarrow> Collector2_agent c' = Collector2_agent c \<longleftrightarrow> c' = c"
  using collectors_unique by (blast dest: inj_onD)

lemma one_phase:
  "\<lbrakk>reachable s; c \<in> in1 s; c' \<in> in2 s\<rbrakk> \<Longrightarrow> Collector2_agent c' \<noteq> Collector1_agent c"
  using collectors_unique by metis

end

end
